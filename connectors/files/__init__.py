"""One reader for every input table, whatever program saved it."""
