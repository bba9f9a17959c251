"""Which prices and allocations count on a day, and what is said of them."""

from datetime import date, datetime

import pytest

from models.day import Allocation
from tests.data_contracts.day_inputs import line, truck, verdict_on

DEPOTS = [{"depot_id": "D"}, {"depot_id": "E", "name": "East Quay"}]


def price(depot_id, per_litre=1.0, valid_from=None, product="diesel", **more):
    start = valid_from and datetime.fromisoformat(valid_from)
    row = {"depot_id": depot_id, "product": product, "price_per_litre": per_litre}
    return row | {"valid_from": start} | more


def limit(depot_id="D", litres=9000, product=None, **more):
    return {"depot_id": depot_id, "litres": litres, "product": product} | more


def checked(**changes):
    fleet = [truck(depot_id="D", loading_depots=["D", "E"])]
    return verdict_on(**{"depots": DEPOTS, "vehicles": fleet, "orders": [line()]} | changes)


def test_a_supplier_may_use_a_terminals_name_and_a_products_alias():
    verdict = checked(
        products=[{"product": "diesel", "aliases": ["ULSD"]}],
        prices=[
            price("D", 1.05, "2026-01-03"),
            price("d", 1.01, "2026-01-04", "ulsd"),
            price("EAST QUAY"),
            price("E", 3, product="avgas"),
        ],
    )
    assert verdict.valid.prices == {"D": {"diesel": 1.01}, "E": {"diesel": 1.0}}
    assert not verdict.refusals and not verdict.warnings


@pytest.mark.parametrize(
    ("starts", "counts"),
    [(["2026-01-05", "2026-01-05"], 1.02), (["2026-01-04 18:00", "2026-01-05 06:00"], 1.01)],
)
def test_of_two_prices_for_a_day_the_later_counts_or_else_the_higher(starts, counts):
    verdict = checked(prices=[price("D", 1.02, starts[0]), price("D", 1.01, starts[1]), price("E")])
    assert verdict.valid.prices["D"] == {"diesel": counts}
    [warning] = verdict.warnings
    assert "row 2" in warning and "row 3" in warning


def test_a_terminal_with_no_price_refuses_the_day_even_in_part():
    [refusal] = checked(prices=[price("D")], allow_partial=True).refusals
    assert "diesel has a price at D, but none is in force at E" in refusal


@pytest.mark.parametrize(
    "changes",
    [
        {"vehicles": [truck(depot_id="E", loading_depots=["D"])]},
        {"vehicles": [truck(depot_id="D"), truck(vehicle_id="U", depot_id="E", count=0)]},
        {"depots": [DEPOTS[0], DEPOTS[1] | {"products": ["petrol"]}]},
    ],
)
def test_no_price_is_needed_where_the_product_cannot_be_loaded(changes):
    assert not checked(prices=[price("D")], **changes).refusals


@pytest.mark.parametrize(
    ("prices", "words"),
    [
        ([price("D", 1, "2025-12-28"), price("E", 1, "2025-12-29")], "at D is 8 days old"),
        ([price("D"), price("E"), price("F")], "no ID or name F"),
        ([price("D", product="ULSD"), price("E", product="ULSD")], "The prices name ULSD"),
    ],
)
def test_doubts_only_warn(prices, words):
    verdict = checked(prices=prices)
    [warning] = verdict.warnings
    assert words in warning and not verdict.refusals


def test_a_unit_slip_is_named_among_three_and_with_its_rival_among_two():
    prices = [price("D", 1.01), price("E", 100.5)]
    assert len(checked(prices=prices).warnings) == 2
    verdict = checked(prices=[*prices, price("F")], depots=[*DEPOTS, {"depot_id": "F"}])
    [slip] = [warning for warning in verdict.warnings if "far from" in warning]
    assert "at E is 100.5 a litre" in slip


@pytest.mark.parametrize("bad", [price("E", 0), price("E", None, fault="Not a number.")])
def test_a_bad_price_refuses_only_a_day_that_needs_it(bad):
    [refusal] = checked(prices=[price("D"), bad]).refusals
    assert refusal.startswith("prices.csv, row 3")
    assert not checked(prices=[price("D"), price("E"), bad | {"product": "petrol"}]).refusals


def test_allocations_reach_the_day():
    limits = [limit("East Quay", 9000.7, "Diesel"), limit("D", 0, "All")]
    verdict = checked(allocations=limits)
    assert verdict.valid.allocations == (Allocation("E", 9000, "diesel"), Allocation("D", 0))
    assert not verdict.warnings


def test_of_two_allocations_for_a_day_the_lower_counts():
    verdict = checked(allocations=[limit(), limit(litres=5000)])
    assert verdict.valid.allocations == (Allocation("D", 5000),)
    assert "The lower counts" in verdict.warnings[0]


@pytest.mark.parametrize(
    "bad",
    [
        limit("Esat Quay"),
        limit(None),
        limit(litres=None),
        limit(litres=-1),
        limit(product="deisel"),
        limit(fault="valid_from is not a date."),
    ],
)
def test_a_bad_row_never_lifts_a_limit(bad):
    later = limit(litres=99_000, valid_from=date(2026, 1, 1) if bad.get("fault") else None)
    verdict = checked(
        allocations=[bad, later], products=[{"product": "diesel"}], allow_partial=True
    )
    [refusal] = verdict.refusals
    assert refusal.startswith("allocations.csv, row 2")


def test_without_a_table_of_products_a_limit_on_an_unknown_one_is_named():
    [warning] = checked(allocations=[limit(product="deisel")]).warnings
    assert "Did you mean diesel?" in warning
