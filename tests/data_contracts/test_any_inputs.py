from datetime import time

from hypothesis import given, settings
from hypothesis import strategies as st

from models.validation import validate_day
from tests.data_contracts.day_inputs import line, stations_with, truck, verdict_on
from tests.days import MONDAY, road


def rows_like(usual, **odd_cells):
    """The usual row with up to two of its cells changed."""
    changes = st.sampled_from([(name, c) for name, cells in odd_cells.items() for c in cells])
    return st.lists(changes, max_size=2).map(lambda changed: usual | dict(changed))


lines = rows_like(
    line(),
    station_id=[None, "S20", "S30", "D", "{0}"],
    product=[None, "DIESEL", "petrol"],
    litres=[None, -1e300, 0, 0.5, 12_000, 1e300],
    source_file=["orders/late.csv"],
    order_id=["A", "B"],
    latest=[time(0), time(5)],
    priority=[-(2**62)],
    fault=["A cell is odd."],
)
trucks = rows_like(
    truck(),
    vehicle_id=[None, "U"],
    compartments=[None, [0.5], [1e300], [9000.5]],
    count=[None, 0, 2**62],
    max_trips=[0, 3],
    max_payload_kg=[0, 3000],
    depot_id=["D", "E"],
    vehicle_class=["rigid"],
    available_from=[MONDAY.max],
    available_until=[MONDAY.min],
    fault=["A cell is odd."],
)
products = rows_like(
    {"product": "diesel", "density_kg_per_litre": 0.84},
    product=[None, "petrol"],
    density_kg_per_litre=[None, 0],
    aliases=[["petrol"], ["Diesel"]],
)


@settings(derandomize=True, deadline=None, database=None, max_examples=25)
@given(st.lists(lines, max_size=4), st.lists(trucks, max_size=2), st.lists(products, max_size=2))
def test_any_day_is_refused_or_is_sound_and_loses_no_line(orders, vehicles, catalogue):
    verdict = verdict_on(
        orders=[line("S30"), *orders],
        vehicles=[truck(vehicle_id="spare"), *vehicles],
        products=catalogue,
        stations=stations_with(S20={"allowed_classes": ["Rigid"], "opens": time(8)}),
        allow_partial=True,
    )
    assert len(verdict.valid.orders) + len(verdict.set_aside) == len(orders) + 1
    if not verdict.refusals:
        validate_day(verdict.day(road(D=0, S10=10, S20=20, S30=30), None))
