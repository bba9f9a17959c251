import pyarrow as pa
import pytest

from connectors.display.messages import in_units, rows_in_units
from connectors.display.units import METRIC, units_named
from connectors.publishing.reading import Published
from models.messages import worded

US = units_named("us")


@pytest.mark.parametrize(
    ("message", "us"),
    [
        (worded("It orders {:, litres}.", 7570), "It orders 2,000 gallons."),
        (worded("({:litres}) and {:litres}", 7570, -379), "(2,000 gallons) and -100 gallons"),
        (worded("{:km}, not {:km}.", 160.98, 160.93), "100.03 miles, not 100 miles."),
        (worded("{:km} away", 60), "37.3 miles away"),
        (worded("may carry {:,.2f kg}.", 22679.62), "may carry 50,000 pounds."),
        (worded("T1 takes {:, (litres)} in all.", 7571), "T1 takes 2,000 in all."),
        (worded("(T has {:(litres)}).", [7571, 3786]), "(T has 2,000|1,000)."),
        (worded("{:litres} over, of {:litres}", 1, None), "0.3 gallons over, of (blank) gallons"),
        (worded("{:litres}, but T has {}.", 3785, 2), "1,000 gallons, but T has 2."),
        (worded("{} orders {:litres}", "60 km", 3785), "60 km orders 1,000 gallons"),
    ],
)
def test_marked_figures_are_converted(message, us):
    assert in_units(message, US) == us
    assert in_units(message, METRIC) == message


def test_imperial_gallons_are_larger():
    assert in_units(worded("{:, litres}", 9092), units_named("imperial")) == "2,000 gallons"


def stored(detail, message_parts, units=US):
    published = Published({"unserved": pa.table({"detail": [detail]})}, 1, None, message_parts)
    return rows_in_units(published, units)["unserved"][0]["detail"]


def test_unmarked_text_is_left_alone():
    message = "Station 60 km is unknown."
    assert in_units(message, US) == stored(message, []) == message


def test_an_earlier_releases_message_gains_conversions_and_loses_nothing():
    message = "S orders 11,356 litres, but T1 holds 7,571."
    assert stored(message, None) == "S orders 11,356 litres (3,000 gallons), but T1 holds 7,571."
    assert stored(message, None, METRIC) == message


@pytest.mark.parametrize(
    "message",
    [
        'The cell "60 km" is not a number.',
        "Station A60 km is unknown.",
        "orders/up to 60 km.csv, row 4",
        "840 kg per cubic metre is 0.84, at 50 km/h",
        "The file has 12.",
    ],
)
def test_its_other_figures_are_left_alone(message):
    assert stored(message, None) == message
