"""The sentences that sum a run up, for the terminal, Prefect's UI and notifications alike."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from statistics import fmean

from connectors.display import changes
from connectors.display.messages import in_units, messages_for_display
from connectors.display.plans import plan_for_display
from connectors.display.units import Units, clock
from data_contracts.records import ContractResult, DayInputs
from flows.outcome import DayLine, DayOutcome
from models.day import Day
from models.learning.times import LearnedTimes
from models.names import Names
from models.plan import Plan
from models.route import Delay
from models.wording import counted, proven_gap, some_of
from models.worked_shifts import worked_shifts

_LEARNED_NOUNS = {"unloading": "a stop", "loading": "loading", "driving": "an hour's drive"}


def for_display(outcome: DayOutcome) -> DayOutcome:
    """The outcome to give to the functions below."""
    units, names = outcome.units, outcome.names
    return replace(
        outcome,
        plan=outcome.plan and plan_for_display(outcome.plan, units, names),
        faults=messages_for_display(outcome.faults, units, names),
        warnings=messages_for_display(outcome.warnings, units, names),
        tanks=tuple(replace(t, alert=t.alert and in_units(t.alert, units)) for t in outcome.tanks),
    )


def headline(outcome: DayOutcome) -> str:
    day, verb = outcome.delivery_date, "would be" if outcome.is_dry_run else "is"
    if outcome.plan and outcome.plan.missed:
        lines = outcome.plan.missed
        litres = sum(max(line.litres or 0, 0) for line in lines)
        volume = f" ({outcome.units.volume.long(litres)})" if litres else ""
        left_out = f"{counted(len(lines), 'order line')}{volume} left out"
        return f"{day}: a partial plan {verb} published, with {left_out}."
    if outcome.plan and outcome.tank_alerts:
        count = len(outcome.tank_alerts)
        return f"{day}: the plan {verb} published, with {counted(count, 'tank')} to look at."
    if outcome.plan and not outcome.plan.routes:
        return f"{day}: nothing is due, and an empty plan {verb} published."
    if outcome.plan:
        required = " that is not optional" * bool(outcome.plan.unserved)
        return f"{day}: the plan {verb} published, and it serves every order{required}."
    if outcome.faults:
        return f"{day}: {outcome.status}. Nothing was published, and any earlier plan stands."
    if outcome.status == "already published":
        return (
            f"{day}: a plan was made after this run fell due, and it stands. Nothing was planned."
        )
    if outcome.status == "no orders":
        return f"{day}: it is a day off and has no orders. Nothing was planned."
    if outcome.status == "withdrawn":
        return f"{day}: the day is withdrawn. `fuelroute plan --date {day}` would plan it again."
    with_warnings = f", with {counted(len(outcome.warnings), 'warning')}" * bool(outcome.warnings)
    return f"{day}: the inputs pass every check{with_warnings}. Nothing was planned."


def replan_sentences(outcome: DayOutcome) -> Iterator[str]:
    """How a replan was made, and what it or any later plan of a day changed."""
    if not outcome.plan:
        return
    if (day := outcome.replanned) and (replan := day.replan):
        kept = counted(sum(route.starts_at <= replan.at for route in replan.published), "trip")
        yield f"Replanned at {clock(replan.at, day.delivery_date)}, around {kept} that had begun."
        if replan.without:
            yield f"Out of service: {', '.join(map(outcome.names.truck, replan.without))}."
        if replan.delays:
            yield _delays_sentence(replan.delays, outcome.names, day.delivery_date)
        if outcome.plan.left_aboard:
            yield _left_aboard_sentence(outcome.plan, outcome.names, outcome.units)
        least = replan.min_saving_per_move
        saving = outcome.units.distance.long(least) if day.fleet_comes_first else f"{least:,.2f}"
        yield f"A stop changes truck only to save more than {saving} (min_saving_per_move)."
    if outcome.changes:
        yield changes.summary(outcome.changes)
        yield from changes.sheet_sentences(outcome.changes, outcome.names)


def _delays_sentence(delays: Sequence[Delay], names: Names, day: date) -> str:
    """Each delay is on top of the truck's earlier ones."""
    by_truck = defaultdict(list)
    for delay in delays:
        by_truck[delay.truck].append(f"{delay.minutes:g} min at {clock(delay.said_at, day)}")
    trucks = (f"{names.truck(t)} by {' and a further '.join(own)}" for t, own in by_truck.items())
    return f"Running late: {'; '.join(trucks)}."


def _left_aboard_sentence(plan: Plan, names: Names, units: Units) -> str:
    aboard: Counter[str] = Counter()
    for row in plan.left_aboard:
        aboard[names.trip(row.route_id)] += row.litres
    amounts = [f"{units.volume.long(litres)} on {trip}" for trip, litres in aboard.items()]
    return f"Left aboard: {some_of(amounts)}."


def optional_sentences(outcome: DayOutcome) -> Iterator[str]:
    """What became of the tanks, and of the optional orders."""
    if tanks := outcome.tanks:
        due = counted(len({tank.station_id for tank in tanks if tank.reason == "due"}), "station")
        filled = sum(tank.litres_delivered > 0 for tank in tanks)
        yield f"Tanks: {filled:,} of {len(tanks):,} get a delivery. Due: {due}."
    lines = outcome.plan.unserved if outcome.plan else ()
    if skipped := [*dict.fromkeys(str(o.station_id) for o in lines if o.reason == "skipped")]:
        yield f"Optional, and skipped: {some_of(skipped, 10)}."


def timing_sentences(outcome: DayOutcome) -> Iterator[str]:
    """What was learned, and the margin."""
    margin = f"The margin is {counted(outcome.margin_minutes, 'minute')}."
    sentences = [_learned(outcome.times)] if outcome.times else []
    if sentences := sentences + [margin] * bool(outcome.margin_minutes):
        yield " ".join(sentences)


def _learned(times: LearnedTimes) -> str:
    findings, records = [], 0
    for activity, noun in _LEARNED_NOUNS.items():
        if rows := [row for row in times.rows if row.activity == activity and row.records]:
            weights = [row.records for row in rows]
            learned = fmean([row.learned_minutes for row in rows], weights)
            stated = fmean([row.stated_minutes for row in rows], weights)
            pumping = " plus pumping" * any(row.stated_litres_per_minute for row in rows)
            findings.append(f"{noun} takes {learned:.0f} minutes{pumping} (stated {stated:.0f})")
            records += sum(weights)
    if not findings:
        return "The stated times are used, as no earlier delivery or loading had its times."
    return f"Learned from {counted(records, 'timing')}: {', '.join(findings)}."


def what_was_read(inputs: DayInputs) -> str:
    files = some_of(inputs.orders["source_file"].unique().to_pylist())
    lines = counted(len(inputs.orders), "order line") + f" ({files})" * bool(files)
    tables = {
        "station": inputs.stations,
        "vehicle": inputs.vehicles,
        "depot": inputs.depots,
        "lock": inputs.locks,
        "tank": inputs.tanks,
    }
    others = (counted(len(rows), noun) for noun, rows in tables.items() if len(rows))
    return f"Read for {inputs.delivery_date}: {', '.join([lines, *others])}."


def what_was_checked(results: Sequence[ContractResult]) -> str:
    failed = Counter(result.severity for result in results if not result.passed)
    passed = len(results) - failed.total()
    return (
        f"Checked {counted(len(results), 'expectation')}: {passed:,} passed, "
        f"{failed['warning']:,} warned, {failed['blocking']:,} blocked."
    )


def demand_and_fleet(day: Day, units: Units) -> tuple[str, ...]:
    """What was read, so that a missing file or a wrong unit shows before anything is planned."""
    volume = units.volume
    ordered: Counter[str] = Counter()
    for line in day.orders:
        ordered[line.product] += round(volume.amount(line.litres))
    stations = counted(len({line.station_id for line in day.orders}), "station")
    products = [f"{product} {amount:,}" for product, amount in ordered.most_common()]
    worked = list(worked_shifts(day))
    alike = {(each.vehicle.vehicle_id, each.number): each for each in worked}.values()
    trucks = counted(sum(each.truck_count for each in alike), "truck")
    if day.shifts:
        trucks += f" in {counted(sum(each.truck_count for each in worked), 'shift')}"
    capacity = sum(
        each.truck_count * round(volume.amount(litres))
        for each in alike
        for litres in each.vehicle.compartments
    )
    return (
        f"Orders: {stations}, {ordered.total():,} {volume.name} ({some_of(products) or 'none'}).",
        f"Fleet: {trucks}, {capacity:,} {volume.name} at one loading.",
    )


def totals(plan: Plan, units: Units) -> str:
    stops = sum(len(route.stops) for route in plan.routes)
    return (
        f"{counted(plan.vehicles_used, 'truck')}, {counted(len(plan.routes), 'trip')}, "
        f"{counted(stops, 'stop')}, {units.volume.long(plan.litres_delivered)}, "
        f"{units.distance.long(plan.distance_km)}, cost {plan.total_cost:,.2f}."
    )


def proof(plan: Plan) -> str:
    if plan.is_optimal:
        standing = "proven optimal"
    elif plan.lower_bound:
        standing = proven_gap(plan.total_cost, plan.lower_bound)
    else:
        standing = "not proven optimal"
    return (
        f"Method {plan.method}, objective {plan.objective}, {plan.solve_seconds:.1f} s: {standing}."
    )


def tally(lines: Sequence[DayLine]) -> str:
    statuses = Counter(line.status for line in lines).most_common()
    parts = ", ".join(f"{count:,} {status}" for status, count in statuses)
    return f"{counted(len(lines), 'day')}: {parts}."
