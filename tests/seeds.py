"""How many random days a slow property test draws."""

import os

ALL_SEEDS = os.environ.get("FUELROUTE_ALL_SEEDS") == "1"


def seeds(count):
    """All of them in one pass of CI, and otherwise the first eighth."""
    return range(count if ALL_SEEDS else count // 8)
