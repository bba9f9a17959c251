"""Puts what is owed among a day's orders, once, and holds back what would refuse the day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pyarrow as pa

from connectors.roads.measure import measure_day
from connectors.warehouse.day_inputs import with_sites
from connectors.warehouse.load import WarehouseLoad
from connectors.workspace import Workspace
from data_contracts.contract import Row
from data_contracts.records import DayInputs, Site
from data_contracts.rows.spellings import Spellings
from flows.made_orders import order_row, with_order_rows
from flows.slow_imports import import_slow
from flows.snapshot import ReadDay
from models.errors import InputRefused
from models.missed_orders.lines import CARRIED_OVER, Finding, Line, OrderedDay
from models.missed_orders.review import carried_to

_ONLY_CARRIED = "{} has no orders of its own, so only those that are carried over are planned."


def carry_over(
    workspace: Workspace,
    load: WarehouseLoad,
    read: ReadDay,
    today: OrderedDay,
    standing: OrderedDay,
    owed: Sequence[Line],
) -> tuple[ReadDay, list[Finding]]:
    """With what became of each line. Those that are added come first, in their rows' order."""
    too_late = {line: cause for line in owed if (cause := _too_late(read, line, standing))}
    lines = [line for line in owed if line not in too_late]
    held = [Finding(line, "held", obstacle=too_late[line]) for line in owed if line in too_late]
    if not lines:
        return read, held
    inputs = with_sites(workspace, load, read.inputs, {line.order.station_id for line in lines})
    trial = with_order_rows(inputs, [*read.made_orders, *_rows(today, lines)])
    tried = list(zip(lines, _obstacles(workspace, trial), strict=True))
    held += (Finding(line, "held", obstacle=obstacle) for line, obstacle in tried if obstacle)
    added = [line for line, obstacle in tried if not obstacle]
    if added and not inputs.has_work:
        read = read.warned([_ONLY_CARRIED.format(today.delivery_date)])
    read = replace(read, inputs=inputs, made_orders=(*read.made_orders, *_rows(today, added)))
    return read, [*(Finding(line, "added") for line in added), *held]


def without_repeats(read: ReadDay, findings: Sequence[Finding], products: Spellings) -> ReadDay:
    """Takes off each line of the day the litres that an earlier plan carried over for it."""
    repeated = {
        (line.source_file, line.source_row, line.order.product): line.litres
        for line, action, *_ in findings
        if action == "repeated"
    }
    if not repeated:
        return read
    rows, litres = [], read.inputs.source_litres
    for row in read.inputs.orders.to_pylist():
        key = row["source_file"], row["source_row"], products.of(row["product"] or "")
        if key not in repeated:
            rows.append(row)
        elif (rest := row["litres"] - repeated[key]) >= max(1, read.run.settings.min_drop_litres):
            most = row["max_litres"] and row["max_litres"] - repeated[key]
            rows.append(row | {"litres": rest, "max_litres": most})
            litres -= repeated[key]
        else:
            litres -= row["litres"]
    inputs = read.inputs.with_tables(orders=pa.Table.from_pylist(rows, read.inputs.orders.schema))
    return replace(read, inputs=replace(inputs, source_litres=litres))


def _too_late(read: ReadDay, line: Line, standing: OrderedDay) -> str | None:
    """Why the line can no longer be added, unless the day's real plan already carries it."""
    if line.origin in standing.origins("added"):
        return None
    if read.run.scenario:
        return "A scenario carries over only what the day's real plan does."
    has_left = line.order.station_id in read.inputs.visited
    return "The station's truck has already left." if has_left else None


def _rows(today: OrderedDay, lines: Sequence[Line]) -> list[Row]:
    orders = enumerate(carried_to(today, lines), 1)
    return [order_row(order, today.delivery_date, CARRIED_OVER, number) for number, order in orders]


def _obstacles(workspace: Workspace, trial: DayInputs) -> list[str]:
    import_slow("data_contracts.check")
    from data_contracts.carry_check import check_carried

    obstacles, sites = check_carried(trial, workspace.settings.split_large_orders)
    stations = trial.orders["station_id"].to_pylist()
    own, carried = stations[: -len(obstacles)], stations[-len(obstacles) :]
    fitting = {station for station, fault in zip(carried, obstacles, strict=True) if not fault}
    needed = {*own, *trial.visited}
    known = [site for site in sites if site.kind == "depot" or site.site_id in needed]
    new = [site for site in sites if site.kind == "station" and site.site_id in fitting - needed]
    unmeasured = dict(_unmeasured(workspace, trial, known, new))
    return [fault or unmeasured.get(s, "") for s, fault in zip(carried, obstacles, strict=True)]


def _unmeasured(
    workspace: Workspace, inputs: DayInputs, known: Sequence[Site], new: Sequence[Site]
) -> Iterator[tuple[str, str]]:
    """Each `new` station whose distances to the others cannot be had, and why."""

    def fault(sites: Sequence[Site]) -> str | None:
        try:
            measure_day(workspace, sites, inputs.distances, inputs.durations)
        except InputRefused as refusal:
            return refusal.messages[0]
        return None

    if not new or not fault([*known, *new]) or fault(known):
        return
    for site in new:
        if cause := fault([*known, site]):
            yield site.site_id, cause
        else:
            known = [*known, site]
