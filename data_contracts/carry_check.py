"""Finds the carried order lines that a day's check would refuse, so that they can be held back."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from data_contracts.records import DayInputs, Site
from data_contracts.tables import Tables, examine_tables, valid_part
from data_contracts.verdict import order_of
from models.day import Day, Order
from models.missed_orders.lines import CARRIED_OVER
from models.rules.infeasibility.checks import load_infeasibility
from models.rules.problem import visits_of

# A faulty row of these names a station or a product, but is no fault of either.
_NOT_ABOUT_THEIR_NAMES = ("orders", "locks", "tanks")


class CheckedCarried(NamedTuple):
    """`obstacles` has one for each carried line, or "". `sites` assume that all are added."""

    obstacles: list[str]
    sites: tuple[Site, ...]


def check_carried(inputs: DayInputs, split_large_orders: bool) -> CheckedCarried:
    """Each carried line must fit on a truck beside its station's own, and those before it."""
    tables = examine_tables(inputs, allow_partial=True)
    rows, invalid = tables.orders.rows, tables.orders.invalid()
    places = [place for place, row in enumerate(rows) if row["source_file"] == CARRIED_OVER]
    if not tables.depots.rows or tables.depots.invalid() or tables.vehicles.invalid():
        return CheckedCarried([""] * len(places), ())  # The day is refused, whatever is carried.
    faults, valid = dict(_faults_by_name(tables)), tables.orders.valid_rows()
    verdict = valid_part(inputs, tables, valid, split_large_orders)
    accepted = [order_of(row) for row in valid if row["source_file"] != CARRIED_OVER]
    obstacles = []
    for place in places:
        row = rows[place]
        if place in invalid:
            cause = invalid[place][0].message.removeprefix(f"{row['source']}: ")
            obstacle = cause[:1].upper() + cause[1:]
        else:
            obstacle = faults.get(("station_id", row["station_id"]), "")
            obstacle = obstacle or faults.get(("product", row["product"]), "")
        if not obstacle and row["station_id"] not in inputs.visited:
            obstacle = _load_obstacle(verdict.valid, [*accepted, order_of(row)])
        accepted += () if obstacle else (order_of(row),)
        obstacles.append(obstacle)
    return CheckedCarried(obstacles, verdict.sites)


def _faults_by_name(tables: Tables) -> Iterator[tuple[tuple[str, str], str]]:
    """Of the rows that an order makes the day need: its station's, and its product's."""
    for name, found in vars(tables).items():
        for place, faults in found.invalid().items() if name not in _NOT_ABOUT_THEIR_NAMES else ():
            for column in {"station_id", "product"} & found.rows[place].keys():
                yield (column, found.rows[place][column]), faults[0].message


def _load_obstacle(day: Day, lines: list[Order]) -> str:
    """What keeps every truck from the last line's station, or from that line if it can go apart."""
    station_id = lines[-1].station_id
    own = [line for line in lines if line.station_id == station_id]
    own = own[-1:] if day.split_large_orders else own
    (visit,) = visits_of(replace(day, orders=own))
    found = load_infeasibility(day, visit, day.split_large_orders)
    return found.detail if found else ""
