"""The dispatch board's side of the application layer. It has no web code."""
