import pickle
from datetime import time

import pytest

from data_contracts.records import Notice
from models.day import Order
from models.errors import InputRefused
from models.validation import validate_day
from tests.data_contracts.day_inputs import line, truck, verdict_on
from tests.days import road

TRAVEL = road(D=0, S10=10, S20=20, S30=30)
OTHER_FILE = {"source_file": "orders/late.csv", "source_row": 9}


def test_a_sound_day_passes_and_crosses_processes():
    verdict = pickle.loads(pickle.dumps(verdict_on()))
    assert all(result.passed for result in verdict.results)
    assert [site.site_id for site in verdict.sites] == ["D", "S10", "S20", "S30"]
    assert verdict.sites[2].source == "stations.csv, row 3"
    validate_day(verdict.day(TRAVEL, None))


def test_a_line_keeps_its_window_and_priority():
    verdict = verdict_on(orders=[line(earliest=time(0), latest=time(9), priority=3)])
    assert verdict.valid.orders == (Order("S10", "diesel", 4000, time(0), time(9), 3),)
    assert [site.site_id for site in verdict.sites] == ["D", "S10"]


def test_a_refused_day_cannot_be_built():
    with pytest.raises(InputRefused, match="S99"):
        verdict_on(orders=[line("S99")]).day(TRAVEL, None)


@pytest.mark.parametrize(
    ("changes", "would_help"),
    [
        ({"orders": [line("S99"), line()]}, True),
        ({"orders": [line("S99")]}, False),
        ({"orders": [line("S99"), line()], "vehicles": [truck(max_trips=0)]}, False),
    ],
)
def test_a_refusal_offers_a_partial_plan_only_where_there_could_be_one(changes, would_help):
    with pytest.raises(InputRefused) as refusal:
        verdict_on(**changes).raise_if_refused()
    assert ("`allow_partial`" in refusal.value.messages[-1]) == would_help


def test_an_unknown_station_gets_its_place_and_a_suggestion():
    stations = [{"station_id": name} for name in ("C1", "C2", "C12", "007")]
    verdict = verdict_on(stations=stations, orders=[line("C21"), line("7"), line("{x}")])
    swapped, unpadded, strange = verdict.refusals
    assert swapped == "orders/day.csv, row 2: station C21 is not in stations.csv. Did you mean C12?"
    assert "Did you mean 007? Spreadsheets drop leading zeros" in unpadded
    assert strange.endswith("station {x} is not in stations.csv. Correct it, or add it there.")


FAULTY_LINES = [
    line("S99"),
    line("S20", litres=-400.5),
    line("S20", "petrol", 0),
    line("S30", litres=0.4),
    line("S30", "petrol", 1e30),
    line(litres=None, fault='litres is "abc", which is not a number.'),
    line(product=None),
    line(station_id=None),
    line(delivery_date=None),
    line("S10", "super", None),
]


def test_every_faulty_line_gets_one_message_in_one_go():
    verdict = verdict_on(orders=[*FAULTY_LINES, line()])
    places = sorted(message.split(":")[0] for message in verdict.refusals)
    assert places == sorted(f"orders/day.csv, row {row}" for row in range(2, 12))
    assert not verdict.warnings
    assert not verdict.set_aside


def test_a_partial_day_sets_faulty_lines_aside_and_keeps_the_stations_sound_ones():
    verdict = verdict_on(orders=[*FAULTY_LINES, line()], allow_partial=True)
    assert not verdict.refusals
    assert verdict.valid.orders == (Order("S10", "diesel", 4000),)
    assert [site.site_id for site in verdict.sites] == ["D", "S10"]
    litres = [4000, -400, 0, 0, None, None, 4000, 4000, 4000, None]
    assert [left.litres for left in verdict.set_aside] == litres
    assert {left.reason for left in verdict.set_aside} == {"invalid_order"}
    assert {left.detail for left in verdict.set_aside} == set(verdict.warnings)


def test_a_partial_day_needs_one_sound_line():
    (refusal,) = verdict_on(orders=[line("S99")], allow_partial=True).refusals
    assert "nothing to plan" in refusal


def test_more_faults_than_great_expectations_lists_by_default():
    verdict = verdict_on(orders=[line(f"X{number}") for number in range(250)])
    assert len(verdict.refusals) == 250


@pytest.mark.parametrize("allow_partial", [False, True])
def test_a_day_with_no_orders_is_named(allow_partial):
    (refusal,) = verdict_on(orders=[], allow_partial=allow_partial).refusals
    assert "no orders for 2026-01-05" in refusal


def test_notices_become_results_and_explain_an_empty_day():
    notices = (Notice("blocking", "a.xlsx is damaged."), Notice("warning", "b.csv is old."))
    verdict = verdict_on(orders=[], notices=notices)
    assert (verdict.refusals, verdict.warnings) == (("a.xlsx is damaged.",), ("b.csv is old.",))


def test_fractional_litres_are_rounded_with_a_warning():
    verdict = verdict_on(orders=[line(litres=1500.5), line("S20", litres=8.2 * 1000)])
    assert [order.litres for order in verdict.valid.orders] == [1501, 8200]
    (warning,) = verdict.warnings
    assert "row 2: 1500.5 litres" in warning


def test_products_match_by_case_and_alias():
    products = [{"product": "Diesel", "aliases": ["ADO", "gas oil"]}]
    orders = [line(product="DIESEL"), line("S20", "Gas  Oil"), line("S30", "deisel")]
    verdict = verdict_on(products=products, orders=orders)
    assert [order.product for order in verdict.valid.orders] == ["Diesel", "Diesel"]
    (refusal,) = verdict.refusals
    assert refusal.endswith("deisel is not a name or alias in products.csv. Did you mean Diesel?")


def test_without_a_products_table_the_first_spelling_stands():
    verdict = verdict_on(orders=[line(product="Diesel"), line("S20", "DIESEL")])
    assert [order.product for order in verdict.valid.orders] == ["Diesel", "Diesel"]


def test_a_repeat_in_one_file_is_summed_with_a_warning():
    verdict = verdict_on(orders=[line(), line(product="DIESEL", litres=500)])
    assert not verdict.refusals
    assert sum(order.litres for order in verdict.valid.orders) == 4500
    (warning,) = verdict.warnings
    assert warning.startswith("orders/day.csv, rows 2, 3:")
    assert "4,500" in warning


@pytest.mark.parametrize("ids", [(None, None), ("A", "A"), ("A", None)])
def test_an_order_in_two_files_is_refused_naming_both(ids):
    orders = [line(order_id=ids[0]), line(litres=4500, order_id=ids[1], **OTHER_FILE)]
    (refusal,) = verdict_on(orders=orders).refusals
    assert refusal.startswith("orders/day.csv, row 2 and orders/late.csv, row 9:")


def test_different_order_ids_are_different_orders():
    verdict = verdict_on(orders=[line(order_id="A"), line(order_id="B", **OTHER_FILE)])
    assert (len(verdict.valid.orders), verdict.refusals, verdict.warnings) == (2, (), ())


def test_a_partial_day_delivers_neither_of_two_rival_lines():
    orders = [line(order_id="A"), line(order_id="A", **OTHER_FILE), line(order_id="B")]
    verdict = verdict_on(orders=orders, allow_partial=True)
    assert (len(verdict.valid.orders), len(verdict.set_aside), len(verdict.warnings)) == (1, 2, 1)


def test_too_many_products_are_refused():
    orders = [line(product=f"grade {number}", litres=1) for number in range(51)]
    verdict = verdict_on(orders=orders, vehicles=[truck()], split_large_orders=True)
    (refusal,) = verdict.refusals
    assert "51 products" in refusal


def test_failing_rows_counts_rows_and_not_messages():
    repeats = [line(litres=1000)] * 3
    wide_row = [line("S99", product, source_row=9) for product in ("diesel", "petrol")]
    failed = [r for r in verdict_on(orders=[*repeats, *wide_row]).results if not r.passed]
    assert {r.expectation: (len(r.faults), r.failing_rows) for r in failed} == {
        "stations are known": (1, 1),
        "no line is repeated within a file": (1, 3),
    }


@pytest.mark.parametrize(("ids", "rows"), [("AB", None), ("ABA", "2, 4"), (("A", None), "2, 3")])
def test_lines_in_one_file_repeat_each_other_unless_their_order_ids_differ(ids, rows):
    verdict = verdict_on(orders=[line(litres=1000, order_id=each) for each in ids])
    assert len(verdict.valid.orders) == len(ids)
    places = [warning.split(":")[0] for warning in verdict.warnings]
    assert places == ([f"orders/day.csv, rows {rows}"] if rows else [])


@pytest.mark.parametrize(
    ("usual", "slip"), [("diesel", "diesel."), ("diesel", "deisel"), ("Gas 95", "gas-95")]
)
def test_a_product_that_is_nearly_another_is_pointed_out(usual, slip):
    orders = [line(product=slip), line("S20", usual), line("S30", usual)]
    (warning,) = verdict_on(orders=orders).warnings
    assert f'row 2: "{slip}" is planned as another product than "{usual}"' in warning
    assert not verdict_on(orders=orders, products=[{"product": usual}, {"product": slip}]).warnings


def test_grades_of_a_fuel_are_not_taken_for_slips():
    names = ["petrol95", "petrol98", "diesel", "biodiesel", "Diesel A", "Diesel B", "ULP", "PULP"]
    orders = [line(product=name, litres=10) for name in names]
    assert not verdict_on(orders=orders, vehicles=[truck(compartments=[100] * 8)]).warnings
