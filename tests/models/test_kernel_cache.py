import os
import sys
from types import ModuleType

import pytest

from models import kernel_cache
from models.jit import needs_caching
from models.kernel_digest import kernel_digest

SOURCE = '''
from typing import NamedTuple

import numpy as np

from models.jit import entry_point, inlined, kernel, shared, shared_kernel

MARGIN = 1
STEPS = np.array([10, 20])


class Tank(NamedTuple):
    litres: int
    room: int


class Drop(NamedTuple):
    litres: int
    parts: int = 1


def describe():
    return "plain Python"


@shared
def _less(big, small):
    return big - small


@kernel
def _usable(tank, spare=2):
    """What fits."""
    return _less(big=tank.room, small=MARGIN) + Drop(spare, 1).parts + STEPS[0]


@entry_point
def usable(tank):
    return _usable(tank)
'''


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports the source afresh, with one edit, as a new process would."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))

    def load(old="", new=""):
        assert old in SOURCE
        path, module = tmp_path / "tanks.py", ModuleType("tanks")
        path.write_text(SOURCE.replace(old, new, 1))
        monkeypatch.setitem(sys.modules, "tanks", module)
        exec(compile(path.read_text(), path, "exec"), vars(module))
        return module

    return load


def run(module):
    """The answer, and whether it had to be compiled."""
    return module.usable(module.Tank(5, 100)), bool(module.usable.stats.cache_misses)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("MARGIN = 1", "# A comment, which moves every line.\nMARGIN = 1"),
        ("What fits.", "The litres that fit."),
        ("    return big", '    """A first docstring."""\n    return big'),
        ("plain Python", "other plain Python"),
        ("MARGIN = 1", "MARGIN = 1\nUNREAD = 2"),
        ("def describe", "@kernel\ndef describe"),
    ],
)
def test_the_digest_ignores_what_no_kernel_sees(load, old, new):
    assert kernel_digest(load().usable) == kernel_digest(load(old, new).usable)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("big - small", "big + small"),
        ("(big, small)", "(small, big)"),
        ("big=tank.room, small=", "small=tank.room, big="),
        ("MARGIN = 1", "MARGIN = 1.0"),
        ("[10, 20]", "[10, 21]"),
        ("spare=2", "spare=3"),
        ("parts: int = 1", "parts: int = 2"),
        ("litres: int\n    parts: int = 1", "parts: int\n    litres: int = 1"),
        ("@kernel", "@inlined"),
        ("@shared", "@shared_kernel"),
    ],
)
def test_the_digest_notices_what_a_kernel_sees(load, old, new):
    assert kernel_digest(load().usable) != kernel_digest(load(old, new).usable)


def test_a_value_that_the_digest_cannot_watch_is_refused(load):
    module = load("MARGIN = 1", "from models import units as MARGIN")
    with pytest.raises(TypeError, match=r"A kernel reads <module 'models\.units'"):
        kernel_digest(module.usable)


def test_only_an_edit_that_a_kernel_sees_compiles_again(load):
    assert run(load()) == (100 - 1 + 1 + 10, True)
    assert run(load("MARGIN", "# Moved down.\nMARGIN")) == (110, False)
    assert run(load("MARGIN = 1", "MARGIN = 2")) == (109, True)
    assert run(load("litres: int\n    room: int", "room: int\n    litres: int")) == (15, True)
    assert run(load()) == (110, False)


def test_a_cold_cache_is_known_without_a_call(load):
    assert needs_caching(load().usable)
    run(load())
    assert not needs_caching(load().usable)
    assert needs_caching(load("big - small", "big + small").usable)


def test_with_no_folder_to_write_in_each_process_compiles(load, monkeypatch):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    assert not needs_caching(load().usable)
    assert run(load()) == run(load()) == (110, True)


def test_a_damaged_file_is_compiled_again(load, tmp_path):
    run(load())
    [path] = tmp_path.rglob("*.nbc")
    path.write_bytes(path.read_bytes()[:100])
    assert run(load()) == (110, True)
    assert run(load()) == (110, False)


def test_the_oldest_versions_are_deleted(load, tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "KEPT_VERSIONS", 1)
    run(load())
    [old] = tmp_path.rglob("*.nbc")
    os.utime(old, (0, 0))
    run(load("MARGIN = 1", "MARGIN = 2"))
    [new] = tmp_path.rglob("*.nbc")
    assert new != old
