"""A day, its plan, and the solvers that lead from one to the other. No I/O."""
