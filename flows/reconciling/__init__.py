"""Publishes what happened against the plans: as a command, and after a plan changes."""
