import signal

import pytest

from models.solvers.parameters import COOLING
from tests.seeds import ALL_SEEDS


@pytest.fixture(autouse=True)
def random_days_cool_in_few_rounds(request, monkeypatch):
    """Setting up a cooling's 30 rounds takes far longer than a few hundred moves on a small day.

    The search's own tests, and the pass that draws every seed, keep all the rounds.
    """
    if "seed" in request.fixturenames and request.path.parent.name != "search" and not ALL_SEEDS:
        fewer = COOLING._replace(min_rounds=3)
        monkeypatch.setattr("models.solvers.search.cooling.COOLING", fewer)


@pytest.fixture(autouse=True)
def ctrl_c_is_heeded():
    """A shell starts a background job with SIGINT ignored, and then `interrupt_main` is too."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)
