"""The bounds on a run's options, for the settings, the flows and the command line alike."""

MAX_TIME_LIMIT_SECONDS = 7 * 24 * 3600
MAX_ITERATIONS = 10**12
MAX_SEED = 2**31 - 1
