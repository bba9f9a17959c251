"""Every table's columns, declared once, and the expectations that a day must meet."""
