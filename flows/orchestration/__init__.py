"""What it takes to run the steps through Prefect: a server, tasks, artifacts and blocks."""
