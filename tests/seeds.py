"""How many random days a slow property test draws."""

import os


def seeds(count):
    """All of them in one pass of CI, and otherwise the first quarter."""
    return range(count if os.environ.get("FUELROUTE_ALL_SEEDS") == "1" else count // 4)
