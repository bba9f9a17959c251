"""The rows that the contracts read: the user's columns, and others derived from them."""
