"""What a test does when a server program or browser that it needs is not installed."""

import os

import pytest


def missing(reason):
    """Skip, except in CI, which installs every program and allows no skip."""
    if os.environ.get("FUELROUTE_REQUIRE_PROGRAMS") == "1":
        pytest.fail(reason)
    pytest.skip(reason)
