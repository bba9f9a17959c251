"""A lower bound on the cost of any plan, by generating trips as the columns of a linear program."""
