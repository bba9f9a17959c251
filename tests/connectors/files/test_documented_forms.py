"""The sample files in docs/reference/formats.md."""

import re
from pathlib import Path

import pytest

from data_contracts.inputs import PRICES, STATIONS, VEHICLES
from tests.connectors.files.reading import lines, matrix, read, values

PAGE = Path(__file__).parents[3] / "docs/reference/formats.md"


def test_the_samples_read_as_the_page_says():
    samples = re.findall(r"```csv\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.S)
    orders, vehicles, hours, prices, square, long = samples
    assert [line[1:] for line in lines(orders)] == [
        ("C13", "Diesel", 6000),
        ("C13", "Gas95", 500),
        ("C13", "Gas91", 1000),
        ("C14", "Diesel", 4000),
    ]
    assert values(read(vehicles, VEHICLES), "compartments") == [[9000, 6000, 8000], [9000, 8000]]
    assert all(values(read(hours, STATIONS), "opening_hours"))
    per_litre = values(read(prices, PRICES, ["Diesel", "Unleaded"], gallon="us"), "price_per_litre")
    assert per_litre == pytest.approx([2.459 / 3.785411784, 2.1875 / 3.785411784])
    assert matrix(square).values[:2, :2].tolist() == [[0, 12.5], [13, 0]]
    assert matrix(long).values.tolist() == [[0, 12.5], [13, 0]]
