import pytest

from models.dispatch.reconciling.discrepancies import KnownNames, discrepancies
from models.dispatch.reconciling.matching import match
from tests.models.dispatch.test_matching import DAY, ROUND, TWICE, got, lifted

KNOWN = KnownNames({"S1", "S2", "Harbour"}, {"D"}, {"A": 2, "Artic": 1, "Hired": 0})


def found(deliveries=(), loadings=(), routes=ROUND):
    return discrepancies(match(DAY, routes, deliveries, loadings), KNOWN)


@pytest.mark.parametrize(
    ("deliveries", "loadings", "kind", "words"),
    [
        ([got("Habrour", 10)], [], "unknown_station", "Did you mean Harbour?"),
        ([], [lifted(6000, depot_id="Elsewhere")], "unknown_depot", "or add the depot"),
        ([got("S1", 4000, "Arctic")], [], "unknown_truck", "Did you mean Artic?"),
        ([got("S1", 4000, "A", vehicle_number=3)], [], "unknown_truck", "A has 2 trucks"),
        ([got("S1", 4000, product="petrol")], [], "wrong_product", "only diesel was planned"),
        ([], [lifted(6000, "A", product="petrol")], "wrong_product", "A-1-1 loaded 6,000 litres"),
        (
            [got("S1", 4000), got("Harbour", 2000, "A")],
            [lifted(5000)],
            "more_than_loaded",
            "delivered 6,000 litres of diesel on 2026-01-05, which is more than the 5,000",
        ),
        ([got("S1", 41_000)], [], "more_than_loaded", "its truck holds 40,000"),
    ],
)
def test_what_does_not_add_up_is_named(deliveries, loadings, kind, words):
    (discrepancy,) = found(deliveries, loadings)
    assert (discrepancy.kind, words in discrepancy.detail) == (kind, True)


def test_meters_hired_trucks_and_extra_stops_are_no_fault():
    assert not found([got("S1", 4060), got("S2", 2040)], [lifted(6000)])
    assert not found([got("Harbour", 900, "Hired", vehicle_number=4)])


def test_a_trip_whose_bill_is_not_in_yet_is_not_held_against_the_truck():
    deliveries = [got("S1", 6000, "A", 8), got("S1", 6000, "A", 12)]
    assert not found(deliveries, [lifted(6000, "A", 7)], TWICE)
    assert found(deliveries, [lifted(5000, "A", 7)], TWICE)


def test_fuel_left_from_one_trip_may_be_dropped_on_the_next():
    deliveries = [got("S1", 5000, "A", 8), got("S1", 6000, "A", 12)]
    assert not found(deliveries, [lifted(6000, "A", 7), lifted(5000, "A", 11)], TWICE)


def test_each_truck_has_its_own_bills_and_tickets_when_two_share_a_planned_trip():
    loadings = [lifted(4000, "A", 6), lifted(2000, "Artic", 6)]
    assert not found([got("S1", 4000, "A"), got("S2", 2000, "Artic")], loadings)
    assert not found(
        [got("S1", 3000, "A"), got("S1", 1000, "Artic"), got("S2", 1000, "Artic")], loadings
    )
    (discrepancy,) = found([got("S1", 3000, "Artic"), got("S2", 2000, "A")], loadings)
    assert "Artic delivered 3,000 litres" in discrepancy.detail
    assert "more than the 2,000" in discrepancy.detail


def test_many_rows_of_one_fault_share_a_message():
    rows = [got("Nowhere", 10, source=f"d.csv, row {n}") for n in (10, 9, 11)]
    (discrepancy,) = found(rows)
    assert discrepancy.detail.startswith("d.csv, row 9 and 2 more: station Nowhere is not in")
