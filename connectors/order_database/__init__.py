"""Orders pulled from the user's own database."""
