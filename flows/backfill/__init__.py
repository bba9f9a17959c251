"""Many days at once: one process reads and writes the workspace, and others solve."""
