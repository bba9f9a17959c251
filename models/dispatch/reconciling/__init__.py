"""Plan against actual: which stop or loading each record is of, and what does not add up."""
