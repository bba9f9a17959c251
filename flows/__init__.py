"""Prefect flows and tasks: the order of the steps, retries, the schedule and backfills."""
