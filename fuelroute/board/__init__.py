"""The dispatch board: a web front end on flows/board."""
