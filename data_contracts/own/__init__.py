"""The user's own suites: ordinary Great Expectations JSON, run on the input tables."""
