import pytest

from connectors.workspace import Workspace
from models.errors import InputRefused


def test_a_folder_inside_a_workspace_is_pointed_to_it(untouched):
    with pytest.raises(InputRefused, match="inside the workspace") as refusal:
        Workspace.open(untouched.inputs)
    assert "init" not in str(refusal.value)


def test_any_other_folder_is_told_how_to_make_one(tmp_path):
    with pytest.raises(InputRefused, match="fuelroute init"):
        Workspace.open(tmp_path)
