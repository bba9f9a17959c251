from typing import NamedTuple

import numba
import numpy as np
import pytest

from models.jit import entry_point, kernel
from models.kernel_tuples import TupleAddress


class Margins(NamedTuple):
    is_kept: bool
    litres: int


class Tanks(NamedTuple):
    stock: np.ndarray
    room: np.ndarray


class Station(NamedTuple):
    margins: Margins
    tanks: Tanks
    sales: np.ndarray


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))


@kernel
def _fill(tanks, margins, tank):
    tanks.stock[tank] = tanks.room[tank] - margins.is_kept * margins.litres


def fill_and_sell(station: Station) -> int:
    _fill(station.tanks, station.margins, 0)
    _fill(station.tanks, Margins(len(station.sales) > 9, len(station.sales)), 1)
    station.tanks.stock[1] -= station.sales[-1, -1]
    return station.tanks.stock[0] + station.tanks.stock[1]


def test_kernels_read_and_write_through_tuples_that_are_passed_by_address():
    compiled = entry_point(fill_and_sell)
    for room, days in ((100, 2), (500, 3)):
        tanks = Tanks(np.zeros(2, int), np.array([room, 2 * room]))
        station = Station(Margins(True, 7), tanks, np.arange(2 * days).reshape(days, 2))
        expected = [room - 7, 2 * room - (2 * days - 1)]
        assert compiled(station) == sum(expected)
        assert tanks.stock.tolist() == expected
    assert isinstance(numba.typeof(station), TupleAddress)
    # The constants 0 and 1 share one version.
    assert len(_fill.signatures) == 1
