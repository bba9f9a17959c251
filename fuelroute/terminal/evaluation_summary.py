"""Trips made by hand, beside the published plan. Every broken rule is listed first."""

from collections.abc import Iterator, Sequence

from rich.table import Table

from connectors.display.messages import all_in_units, message_for_display
from connectors.display.plans import in_whole_gallons
from connectors.display.purchases import cost_split
from connectors.display.units import Units, figure
from flows.evaluation import EvaluatedDay, EvaluatedFile
from fuelroute.terminal.answers import print_answer
from fuelroute.terminal.route_tables import route_tables
from fuelroute.terminal.text import (
    print_messages,
    print_sentence,
    print_table,
    stderr,
    stdout,
    table_of,
)
from models.wording import counted


def print_evaluation_json(evaluated: EvaluatedFile) -> None:
    is_priced = any(day.assessment.product_cost is not None for day in evaluated.days)
    buying = ("product_cost", "price_premium") * is_priced
    rows = [
        (
            day.delivery_date,
            day.assessment.total_cost if day.is_costed else None,
            day.assessment.distance_km if day.is_costed else None,
            day.planned_total_cost,
            [vars(violation) for violation in day.assessment.violations],
            *(getattr(day.assessment, name) for name in buying),
        )
        for day in evaluated.days
    ]
    columns = ("delivery_date", "total_cost", "distance_km", "planned_total_cost", "violations")
    print_answer((*columns, *buying), rows, "json")
    print_messages(stderr(), evaluated.warnings, "warning")


def print_evaluation(evaluated: EvaluatedFile, units: Units) -> None:
    console, days = stdout(), evaluated.days
    broken = sum(len(day.assessment.violations) for day in days)
    verdict = f"{counted(broken, 'rule')} broken" if broken else "every rule is kept"
    span = days[0].delivery_date if len(days) == 1 else counted(len(days), "day")
    print_sentence(console, f"{span}: {verdict}.", "bold red" if broken else "bold green")
    for sentence in _comparison(days, units):
        print_sentence(console, sentence)
    print_table(console, _violations(days, units))
    tables: Sequence[Table]
    if len(days) == 1:
        routes, _ = in_whole_gallons(days[0].assessment.routes, (), units)
        tables = route_tables(routes, len(routes), days[0].delivery_date, units, days[0].names)
    else:
        tables = (_by_date(days, units),)
    for table in tables:
        print_table(console, table)
    details = {violation.detail for day in days for violation in day.assessment.violations}
    warnings = [text for text in evaluated.warnings if not any(d in text for d in details)]
    print_messages(stderr(), all_in_units(warnings, units), "warning")
    if broken:
        # The tables may have pushed the list off the screen.
        console.line()
        print_sentence(console, f"{span}: {verdict}, as listed at the top.", "bold red")


def _comparison(days: Sequence[EvaluatedDay], units: Units) -> Iterator[str]:
    costed = [day for day in days if day.is_costed]
    if not costed:
        return
    trips = counted(sum(len(day.assessment.routes) for day in costed), "trip")
    distance = units.distance.long(sum(day.assessment.distance_km for day in costed))
    yield f"By hand: {trips}, {distance}, cost {_cost(costed):,.2f}."
    yield from cost_split([day.assessment for day in costed])
    if both := [day for day in costed if day.planned_total_cost is not None]:
        planned = sum(day.planned_total_cost or 0 for day in both)
        saving = round(_cost(both) - planned, 2)
        share = f" ({abs(saving) / _cost(both):.1%})" if _cost(both) else ""
        gap = (
            f"{abs(saving):,.2f}{share} {'less' if saving > 0 else 'more'}"
            if saving
            else "the same"
        )
        which = "" if len(both) == len(days) else f", on {counted(len(both), 'day')} of these"
        yield f"As published{which}: cost {planned:,.2f}, which is {gap}."
    if unplanned := [day.delivery_date for day in costed if day.planned_total_cost is None]:
        yield (
            f"No plan is published for {counted(len(unplanned), 'day')}. To compare, run "
            f"`fuelroute backfill --from {unplanned[0]} --to {unplanned[-1]}`."
        )


def _cost(days: Sequence[EvaluatedDay]) -> float:
    return sum(day.assessment.total_cost for day in days)


def _by_date(days: Sequence[EvaluatedDay], units: Units) -> Table:
    def row(name: object, own: Sequence[EvaluatedDay]) -> tuple[object, ...]:
        costed = [day for day in own if day.is_costed]
        both = [day for day in costed if day.planned_total_cost is not None]
        planned = sum(day.planned_total_cost or 0 for day in both)
        km = sum(day.assessment.distance_km for day in costed)
        return (
            name,
            *((units.distance.figure(km), figure(_cost(costed), 2)) if costed else ("", "")),
            *((figure(planned, 2), figure(_cost(both) - planned, 2)) if both else ("", "")),
            figure(sum(len(day.assessment.violations) for day in own)),
        )

    headers = ("Date", units.distance.heading, "By hand", "Published", "Saving", "Broken rules")
    rows = [*(row(day.delivery_date, [day]) for day in days), row("Total", days)]
    return table_of(headers, rows, numbers=headers[1:])


def _violations(days: Sequence[EvaluatedDay], units: Units) -> Table:
    rows = (
        (
            day.delivery_date,
            v.rule,
            day.names.trip(v.route_id) if v.route_id else "",
            v.station_id or "",
            message_for_display(v.detail, units, day.names),
        )
        for day in days
        for v in day.assessment.violations
    )
    return table_of(("Date", "Rule", "Trip", "Stop", "Detail"), rows)
