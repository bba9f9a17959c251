import shutil

import pytest

from models.dispatch.drafts.edits import Pin
from tests.cli.commands import road_workspace
from tests.flows.board.desks import SUNDAY_NOON, by_hand, desk_at, set_clock


@pytest.fixture(autouse=True)
def the_day_before(monkeypatch):
    set_clock(monkeypatch, SUNDAY_NOON)


@pytest.fixture(scope="session")
def _planned_roots():
    return []


@pytest.fixture
def root(tmp_path, _planned_roots):
    """Monday is published with no pins: one truck sets out at 06:00 for S10, S20 and S30."""
    if not _planned_roots:
        desk = desk_at(road_workspace(tmp_path / "original"))
        look = by_hand(desk)
        desk.publish(desk.edit(look.work, Pin("T-1-1", False)).work)
        _planned_roots.append(desk.workspace.root)
    return shutil.copytree(_planned_roots[0], tmp_path / "copy")


@pytest.fixture
def desk(root):
    return desk_at(root)
