import random
from datetime import time

import pytest

from data_contracts.rows.demand import STATION_TOLERANCE, history_columns
from tests.data_contracts.day_inputs import history_of, line, stations_with, truck, verdict_on

THREE_PRODUCTS = [line(product=product, litres=500) for product in ("diesel", "petrol", "super")]


@pytest.mark.parametrize(
    ("reason", "tables"),
    [
        ("too_large", {"orders": [line(litres=25_000)]}),
        ("compartments", {"orders": THREE_PRODUCTS}),
        (
            "weight",
            {
                "orders": [line()],
                "vehicles": [truck(max_payload_kg=3000)],
                "products": [{"product": "diesel", "density_kg_per_litre": 0.84}],
            },
        ),
        ("access", {"stations": stations_with(S10={"allowed_classes": ["rigid"]})}),
        (
            "time_window",
            {
                "orders": [line(earliest=time(12), latest=time(13))],
                "stations": stations_with(S10={"opens": time(6), "closes": time(9)}),
            },
        ),
    ],
)
def test_an_impossible_station_is_refused_with_its_reason_or_left_to_the_solver(reason, tables):
    (refusal,) = verdict_on(**tables).refusals
    assert refusal.startswith("orders/day.csv, row")
    assert "S10" in refusal
    assert refusal.endswith(f"({reason})")

    partial = verdict_on(**tables, allow_partial=True)
    assert (partial.refusals, partial.set_aside) == ((), ())
    assert refusal in partial.warnings
    assert partial.valid.stations[0].station_id == "S10"


def test_the_compartment_test_is_exact():
    """Largest-first packing misses 5000 + 3000 and 4000 + 3000."""
    fleet = [truck(compartments=[5000, 4000, 3000, 3000])]
    fitting = [line(litres=8000), line(product="petrol", litres=7000)]
    assert not verdict_on(vehicles=fleet, orders=fitting).refusals
    unfitting = [line(litres=8001), line(product="petrol", litres=6999)]
    assert verdict_on(vehicles=fleet, orders=unfitting).refusals


def test_a_morning_and_an_evening_line_pass_only_if_orders_may_be_split():
    orders = [line(earliest=time(7), latest=time(9)), line(earliest=time(16), latest=time(18))]
    (refusal,) = verdict_on(orders=orders).refusals
    assert "diesel from 07:00 to 09:00, diesel from 16:00 to 18:00" in refusal
    assert "set split_large_orders = true" in refusal
    verdict = verdict_on(orders=orders, split_large_orders=True)
    assert (verdict.refusals, verdict.warnings) == ((), ())
    mornings = stations_with(S10={"opens": time(6), "closes": time(12)})
    (refusal,) = verdict_on(orders=orders, stations=mornings, split_large_orders=True).refusals
    assert refusal.startswith("orders/day.csv, row 3: S10 has no time")


def test_a_large_order_passes_when_it_may_be_split():
    verdict = verdict_on(orders=[line(litres=15_000)], split_large_orders=True)
    assert not verdict.refusals
    assert verdict.valid.split_large_orders


def test_the_fleets_capacity_counts_trucks_and_trips():
    fleet = [truck(compartments=[5000], count=1, max_trips=2)]
    full = [line(litres=5000), line("S20", litres=5000)]
    assert not verdict_on(vehicles=fleet, orders=full).refusals

    over = [*full, line("S30", litres=1)]
    (refusal,) = verdict_on(vehicles=fleet, orders=over).refusals
    assert all(words in refusal for words in ("10,001", "10,000", "fleet_exhausted"))
    assert verdict_on(vehicles=fleet, orders=over, allow_partial=True).warnings == (refusal,)


def test_a_day_with_no_truck_gets_one_message():
    (refusal,) = verdict_on(vehicles=[truck(count=0)]).refusals
    assert "fleet_exhausted" in refusal


def test_faults_of_every_stage_come_together():
    orders = [line(litres=12_000), line("S20", litres=9000), line("S30"), line("S99")]
    verdict = verdict_on(vehicles=[truck(fixed_cost=-1, count=1)], orders=orders)
    failed = [result.contract for result in verdict.results if not result.passed]
    assert failed == ["vehicles", "orders", "compartment_feasibility", "demand_totals"]


def test_litres_lost_in_loading_block_even_a_partial_day():
    (refusal,) = verdict_on(source_litres=8001.0, allow_partial=True).refusals
    assert "8,001" in refusal
    assert "8,000" in refusal


def test_a_slipped_zero_warns_in_either_direction():
    history = history_of(S10=[400, 450, 380], S20=[1400, 1500, 1600], S30=[25_000] * 3)
    verdict = verdict_on(history=history)
    assert not verdict.refusals
    added, dropped = verdict.warnings
    assert "row 2: station S10 orders 4,000 litres" in added
    assert "row 4: station S30 orders 2,500 litres" in dropped


def test_a_day_far_from_its_history_warns():
    (warning,) = verdict_on(history=history_of(S99=[80_000, 75_000, 90_000])).warnings
    assert "2026-01-05 total 8,000 litres" in warning


def test_an_invalid_line_does_not_make_the_rest_look_small():
    orders = [line(litres=400), line(product="petrol", litres=-3600)]
    assert not verdict_on(orders=orders, history=history_of(S10=[4000] * 5)).warnings


def is_surprising(litres, earlier):
    return (history_columns(litres, earlier, STATION_TOLERANCE)["surprise"] or 0) > 1


def test_two_days_are_no_history():
    assert not is_surprising(40_000, [4000, 4000])


def test_an_old_slip_does_not_hide_a_new_one():
    assert is_surprising(40_000, [4000, 4200, 40_000, 3900, 4100])


@pytest.mark.parametrize("days", [3, 7, 28])
def test_orders_that_vary_severalfold_seldom_warn(days):
    """Orders run from 1,000 to 10,000 litres. A zero added to a middling one is still caught."""
    rng = random.Random(1)
    runs = [[rng.randrange(1000, 10_001, 500) for _ in range(days + 1)] for _ in range(2000)]
    assert sum(is_surprising(today, earlier) for today, *earlier in runs) < 2000 * 0.01
    assert all(is_surprising(55_000, earlier) for _, *earlier in runs)
