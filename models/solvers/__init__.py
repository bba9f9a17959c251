"""The solvers, and what they run on. Each takes a `Problem` and returns duties."""
