"""From a column of cells to numbers, dates, times and text."""
