"""A trip's litres as its records have them. What a stop did not take stays in its compartment."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from models.actuals import Delivery, Loading
from models.dispatch.on_the_road.reported import Reported
from models.dispatch.reconciling.pairing import agree
from models.grouping import litres_by_product
from models.route import Drop, LeftAboard, Route, Stop
from models.rules.lifted import as_delivered, by_compartment, kept_aboard


def with_real_litres(
    route: Route, aboard: Sequence[LeftAboard], reported: Reported, at: datetime, least_litres: int
) -> tuple[Route, tuple[LeftAboard, ...]]:
    """The trip, and what it has `aboard`. A stop that lacks under `least_litres` counts as made."""
    stops, left = list(route.stops), Counter({row.compartment_number: row.litres for row in aboard})
    for place, records in reported.deliveries.items():
        if _is_over(records, at):
            stops[place] = _as_recorded(
                stops[place], litres_by_product(records), left, least_litres
            )
    if tuple(stops) == route.stops:
        return route, tuple(aboard)
    products = {drop.compartment_number: drop.product for stop in stops for drop in stop.drops}
    products |= {row.compartment_number: row.product for row in aboard}
    route = as_delivered(replace(route, stops=tuple(stops)))
    drops = [Drop(number, products[number], litres) for number, litres in left.items()]
    if _is_over(reported.loadings, at):
        drops = _within_loaded(route, drops, litres_by_product(reported.loadings))
    return route, by_compartment(kept_aboard(route, drops))


def _is_over(records: Sequence[Delivery | Loading], at: datetime) -> bool:
    return all(moment <= at for record in records for moment in record.times)


def _as_recorded(stop: Stop, delivered: Counter[str], left: Counter[int], least: int) -> Stop:
    """Moves litres between the stop's drops and those `left` aboard, by compartment.

    A product with no record counts as delivered. A corrected record gives a short stop more again.
    """
    planned = stop.litres_by_product
    lacking = {p: planned[p] - n for p, n in delivered.items() if not agree(n, planned[p])}
    has_failed = any(planned[product] and not litres for product, litres in delivered.items())
    if not (stop.short_litres or has_failed or sum(max(n, 0) for n in lacking.values()) >= least):
        return stop
    drops, short = [], stop.short_litres or 0
    for drop in reversed(stop.drops):
        most_back = min(short, left[drop.compartment_number])
        kept = max(-most_back, min(lacking.get(drop.product, 0), drop.litres))
        lacking[drop.product] = lacking.get(drop.product, 0) - kept
        left[drop.compartment_number] += kept
        short += kept
        drops.append(replace(drop, litres=drop.litres - kept))
    return replace(stop, drops=tuple(reversed(drops)), short_litres=short or None)


def _within_loaded(route: Route, left: Sequence[Drop], loaded: Counter[str]) -> list[Drop]:
    """Less the litres that the terminal never issued."""
    due = route.litres_by_product
    for drop in left:
        due[drop.product] += drop.litres
    never = Counter(
        {p: due[p] - n for p, n in loaded.items() if n < due[p] and not agree(n, due[p])}
    )
    kept = []
    for drop in left:
        litres = min(drop.litres, never[drop.product])
        never[drop.product] -= litres
        kept.append(replace(drop, litres=drop.litres - litres))
    return kept
