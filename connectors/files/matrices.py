"""Reads a distance or duration table, square or long."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.formats.opening import open_grid
from connectors.files.grid import Fit, Grid, Wanted, matches
from connectors.files.layout.body import (
    Body,
    find_body,
    header_doubts,
    missing_columns,
    overflow_faults,
    unused_columns,
)
from connectors.files.layout.filters import filtered_by, refuse_marked_rows
from connectors.files.layout.header_row import fit_of
from connectors.files.layout.header_units import (
    factor_of,
    split_unit,
    unit_among_words,
    unit_in_header,
    unit_in_title,
)
from connectors.files.layout.square import ROWS_COMPARED, Square, find_square, fit_of_square
from connectors.files.limits import MATRIX_LIMITS, MAX_COLUMNS, MAX_SITES
from connectors.files.settings import FileSettings
from connectors.files.snapshot import Snapshot
from connectors.files.spelling import key_of, quoted
from connectors.files.values.cells import Cells, Parsed
from connectors.files.values.numbers import in_our_unit, read_numbers
from connectors.files.values.texts import read_texts
from connectors.files.values.units import DISTANCE, DURATION, quantity_of
from data_contracts.columns import InputTable, Table
from data_contracts.inputs import DISTANCES
from data_contracts.records import Matrix
from models.day import NO_ROAD_FROM
from models.errors import InputRefused
from models.wording import counted

_CELLS_AT_A_TIME = 1_000_000
_MOST_FAULTS = 10
_SITE_ID = DISTANCES.columns[0]

# Words for "no road", and figures too large to be read as numbers, such as the largest float.
_NO_ROAD = (
    r"(?i)^\x02?(?:\+?inf(?:inity)?|∞|no (?:road|route)|unreachable"
    r"|\d{16,}(?:[.,]\d+)?|[1-9](?:[.,]\d+)?e\+?0?(?:1[5-9]|[2-9]\d|[1-9]\d\d))$"
)
# In km or minutes. No delivery is this far away: it is a whole day's driving.
_HARDLY_REAL = 1_440
_NINES = [10**digits - short for digits in range(3, 9) for short in (1, 0.1, 0.01)]
_STAND_INS = np.array([*_NINES, 2**15 - 1, 2**16 - 1, 10**6, 10**7])


def read_matrix(snapshot: Snapshot, table: InputTable, settings: FileSettings) -> Matrix:
    """Km or minutes, infinite where there is no road. An unreadable cell refuses the table."""
    name = table.name

    def fit_of_long(rows: Sequence[Sequence[str]]) -> Fit:
        return fit_of([row for row in rows if len(row) <= MAX_COLUMNS], table, settings)

    wanted = Wanted(name, MATRIX_LIMITS, lambda rows: max(fit_of_long(rows), fit_of_square(rows)))
    grid = open_grid(snapshot, wanted, settings)
    if fit_of_long(grid.rows(grid.top_indices(ROWS_COMPARED))).known_headers >= 2:
        return _read_long(grid, table, settings)
    if square := find_square(grid):
        return _read_square(square, table, settings)
    value = table.columns[-1].name
    raise InputRefused(
        f"{grid.name} is not a table of {name}. Give it the header site_id followed by each site, "
        f"and a row for each of those sites; or the columns from_id, to_id and {value}, which "
        f"[columns.{name}] in fuelroute.toml can map to your own headers."
    )


def _read_square(square: Square, table: Table, settings: FileSettings) -> Matrix:
    data, quantity = square.data, quantity_of(table.columns[-1])
    unit = (
        split_unit(square.corner, quantity)[1]
        or unit_among_words(square.corner, quantity)
        or unit_in_title(square.titles, quantity)
    )
    factor = factor_of(unit, quantity, settings.gallon, data.name)
    ids = Cells(data.name, "the site", data.columns[square.ids_at], data.row_numbers, settings)
    labels = pa.array(square.site_columns.values(), pa.string())
    header = replace(ids, texts=labels, row_numbers=np.array([square.header_row_number]))
    site_ids, (origins, destinations) = _number_sites(ids, header)
    _refuse_repeats(ids, origins)
    _refuse_repeats(header, destinations)

    columns = [data.columns[at] for at in square.site_columns]
    step = max(1, _CELLS_AT_A_TIME // len(data))
    starts = range(0, len(columns), step)
    like = replace(
        ids,
        header="a cell",
        factor=factor,
        names_unit=unit is not None,
        implies_decimal_point=data.implies_decimal_point,
    )
    blocks = [replace(like, texts=pa.concat_arrays(columns[at : at + step])) for at in starts]
    values = np.full((len(site_ids), len(site_ids)), np.nan)
    for start, block, parsed in zip(starts, blocks, read_numbers(blocks, quantity), strict=True):
        these = destinations[start : start + step]
        numbers, all_faults = _figures(block, parsed)
        values[np.ix_(origins, these)] = numbers.reshape(len(these), len(data)).T
        faults = {}
        for index, fault in all_faults.items():
            column, row = divmod(index, len(data))
            if origins[row] != these[column]:  # People fill the diagonal with x.
                faults[index] = f"under {quoted(site_ids[these[column]])}, {fault}"
        _refuse_faults(block, faults)
    ignored = {*map(key_of, settings.ignore_columns)}
    unused = tuple(label for label in square.other_labels if key_of(label) not in ignored)
    warnings = _settle(values, replace(blocks[0], header="its corner"), table)
    if table.name in settings.filters:
        warnings.append(f"{data.name} is square, so [filters.{table.name}] does not apply to it.")
    return Matrix(data.name, tuple(site_ids), values, tuple(warnings), unused)


def _read_long(grid: Grid, table: InputTable, settings: FileSettings) -> Matrix:
    value = table.columns[-1]
    body, warnings = _filtered(find_body(grid, table, settings))
    used = {best.index for best, *_ in body.candidates.values()}
    if body.has(value.name):
        cells = body.cells_of(value.name)
    else:
        at, cells = _third_column(body)
        used.add(at)
    refuse_marked_rows(body, used)
    _refuse_faults(cells, overflow_faults(grid, body))
    site_ids, (origins, destinations) = _number_sites(*map(body.cells_of, ("from_id", "to_id")))
    [parsed] = read_numbers([cells], quantity_of(value))
    numbers, faults = _figures(cells, parsed)
    _refuse_faults(cells, faults)
    given = ~np.isnan(numbers)
    values = np.full((len(site_ids), len(site_ids)), np.nan)
    values[origins[given], destinations[given]] = numbers[given]
    for index in np.flatnonzero(given & (values[origins, destinations] != numbers))[:1]:
        origin, destination = origins[index], destinations[index]
        other = np.flatnonzero(given & (origins == origin) & (destinations == destination))[-1]
        raise InputRefused(
            f"{grid.name}, rows {cells.row_number(index)} and {cells.row_number(other)} give "
            f"different values from {quoted(site_ids[origin])} to {quoted(site_ids[destination])}. "
            "Keep one."
        )
    warnings += [*_settle(values, cells, table), *header_doubts(body, used, table.column_names)]
    return Matrix(grid.name, tuple(site_ids), values, tuple(warnings), unused_columns(body, used))


def _filtered(body: Body) -> tuple[Body, list[str]]:
    is_kept = filtered_by(body).is_null().to_numpy(zero_copy_only=False)
    if is_kept.all():
        return body, []
    rows = counted(int((~is_kept).sum()), "row")
    warning = f"{body.name}: [filters.{body.table.name}] leaves out {rows}."
    return replace(body, data=body.data.only(is_kept)), [warning]


def _third_column(body: Body) -> tuple[int, Cells]:
    """The only other column holds the values, whatever its name, unless its unit says not."""
    quantity = quantity_of(body.table.columns[-1])
    others = [at for at in body.unknown_indices() if body.header.labels[at]]
    if len(others) != 1:
        raise missing_columns(body.name, body.header, body.table, body.candidates)
    label = body.header.labels[others[0]]
    units = (unit_in_header(label, each) for each in (quantity, DISTANCE, DURATION))
    return others[0], body.cells(others[0], quantity, next(filter(None, units), None))


def _number_sites(*columns: Cells) -> tuple[list[str], list[np.ndarray]]:
    """The sites in order of appearance, and each cell's place among them."""
    places: dict[str, int] = {}
    numbered = []
    for cells in columns:
        parsed = read_texts(cells, _SITE_ID)
        _refuse_faults(cells, parsed.faults)
        if parsed.values.null_count:
            index = pc.index(parsed.values.is_null(), True).as_py()
            _refuse_faults(cells, {index: f"{cells.header} is empty. Give its ID."})
        encoded = parsed.values.dictionary_encode()
        sites = encoded.dictionary.to_pylist()
        known = np.array([places.setdefault(site, len(places)) for site in sites], np.int32)
        numbered.append(known[encoded.indices.to_numpy()])
    if len(places) > MAX_SITES:
        raise InputRefused(
            f"{columns[0].source} names {len(places):,} sites, and the limit is {MAX_SITES:,}. "
            "Leave out the sites that are not in use."
        )
    return list(places), numbered


def _figures(cells: Cells, parsed: Parsed) -> tuple[np.ndarray, dict[int, str]]:
    numbers, faults = parsed.values.to_numpy(zero_copy_only=False), parsed.faults
    if faults:
        numbers = np.where(matches(cells.texts, _NO_ROAD), np.inf, numbers)
        faults = {at: fault for at, fault in faults.items() if numbers[at] != np.inf}
    cause = "which is below zero. Write inf if there is no road."
    negative = np.flatnonzero(numbers < 0)[: MAX_SITES + _MOST_FAULTS]
    return numbers, faults | cells.faults_at(negative, cause)


def _refuse_repeats(cells: Cells, places: np.ndarray) -> None:
    repeats = np.delete(np.arange(len(places)), np.unique(places, return_index=True)[1])
    _refuse_faults(cells, cells.faults_at(repeats, "which comes twice. Keep one."))


def _refuse_faults(cells: Cells, faults: Mapping[int, str]) -> None:
    if faults:
        first = sorted(faults)[:_MOST_FAULTS]
        raise InputRefused(
            *(f"{cells.source}, row {cells.row_number(at)}: {faults[at]}" for at in first)
        )


def _settle(values: np.ndarray, cells: Cells, table: Table) -> list[str]:
    """Fills the diagonal and marks the legs with no road, in place. Gives the warnings."""
    np.fill_diagonal(values, np.fmax(values.diagonal(), 0))
    doubts = cells.unit_doubts("km") if table == DISTANCES else ()
    return [*_mark_stand_ins(values, cells), *doubts]


def _mark_stand_ins(values: np.ndarray, cells: Cells) -> list[str]:
    """Makes figures that stand for "no road" infinite, and warns of those that could be real.

    99999 is a real distance in metres, so a figure counts only if it is above all the real ones,
    and is also hardly real, twice the largest of them, or given for more than one pair of sites.
    """
    values[values >= NO_ROAD_FROM] = np.inf
    written = dict(zip(in_our_unit(_STAND_INS, cells.factor).tolist(), _STAND_INS, strict=True))
    is_leg = ~np.eye(len(values), dtype=bool)
    suspects, largest = [], np.inf
    while (largest := values.max(where=is_leg & (values < largest), initial=0)) in written:
        suspects.append(largest)
    warnings = []
    for suspect in suspects:
        places = is_leg & (values == suspect)
        is_round = written[suspect] % 10 == 0  # A million metres is how an estimate looks.
        stands_apart = largest > 0 and (suspect >= 2 * largest or places.sum() > 2)
        if suspect >= _HARDLY_REAL or (stands_apart and not is_round):
            values[places] = np.inf
            warnings.append(
                f"{cells.source}: {written[suspect]:.12g} is taken to mean that there is no road. "
                "Write inf for that, or change the figure slightly if it is real."
            )
    return warnings
