"""The last check before a plan is published.

It recomputes every rule and total from the day and the plan alone. It shares no logic with the
solvers, so that one mistake cannot be made on both sides.
"""
