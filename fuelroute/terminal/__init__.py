"""What the commands show: progress, summaries and query results."""
