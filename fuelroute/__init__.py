"""Daily delivery plans for fuel tankers."""
