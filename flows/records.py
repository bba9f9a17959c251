"""The deliveries and loadings of some dates, checked and with their corrections applied."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.record_rows import read_record_rows
from connectors.workspace import Workspace
from data_contracts.records import ContractResult
from flows.slow_imports import import_slow
from models.actuals import Delivery, Loading


@dataclass(frozen=True)
class Records:
    """In order of date, file and row. Rows of one visit add up. `results` only ever warn.

    `faults_by_day` has their messages by delivery date, or under None if they have no date.
    """

    deliveries: Sequence[Delivery] = ()
    loadings: Sequence[Loading] = ()
    results: tuple[ContractResult, ...] = ()
    faults_by_day: Mapping[date | None, Sequence[str]] = field(default_factory=dict)


def read_records(
    workspace: Workspace,
    load: WarehouseLoad,
    first: date,
    last: date,
    *,
    named_from: date | None = None,
    until: datetime | None = None,
) -> Records:
    """The rows whose delivery_date is from `first` to `last`, whichever dates the load was for.

    Bad rows dated before `named_from` are set aside in silence. What is timed after `until` has
    not happened yet. Stations, depots, trucks and products that nobody knows are passed on.
    """
    tables = read_record_rows(workspace, load, first, last, named_from or first)
    if not tables:
        return Records()
    import_slow("data_contracts.record_check")
    from data_contracts.record_check import check_records

    values, results = {}, []
    faults: dict[date | None, list[str]] = defaultdict(list)
    for table, given in tables.items():
        checked = check_records(table, given, named_from or first)
        values[table.name] = _as_known_at(until, checked.values) if until else checked.values
        results += checked.results
        for day, messages in checked.faults_by_day.items():
            faults[day] += messages
    return Records(**values, results=tuple(results), faults_by_day=dict(faults))


def _as_known_at(moment: datetime, records: Iterable[Delivery | Loading]) -> list:
    """Without the visits that had not begun, and the times that were still to come."""
    known = []
    for record in records:
        times = {name: at for name, at in vars(record).items() if isinstance(at, datetime)}
        later = [name for name, at in times.items() if at > moment]
        if not later:
            known.append(record)
        elif later == ["left_at"] and len(times) > 1:
            known.append(replace(record, left_at=None))
    return known
