"""Checks the volumes of orders or sales against the totals that the file gives for them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from connectors.files.layout.body import Body
from connectors.files.layout.data_rows import TOTAL_LABEL
from connectors.files.spelling import quoted
from connectors.files.values.cells import Cells, Parsed
from connectors.files.values.numbers import readings_of
from connectors.files.values.units import VOLUME

MOST_TOTALS_NAMED = 5


def disagreeing_totals(
    body: Body, volumes: Mapping[int, tuple[Cells, Parsed]], uncounted: Sequence[int] = ()
) -> Iterator[str]:
    """A row may have been lost since a total was made, or the total may be an order.

    `uncounted` are rows of the data that turned out to be totals too.
    """
    totals, like_orders = body.totals, _totals_like_orders(body)
    doubts = {}
    for at, (cells, parsed) in volumes.items():
        # A total with no unit cannot be compared with rows that each have their own.
        has_own_units = not cells.texts.equals(body.data.columns[at])
        checked = like_orders or ([0] if _has_one_final_total(body) and not has_own_units else [])
        if parsed.faults or not checked:
            continue
        stated = replace(cells, texts=totals.columns[at], row_numbers=totals.row_numbers)
        figures = np.column_stack(list(readings_of(stated, VOLUME).under.values()))
        litres = np.nan_to_num(parsed.values.to_numpy(zero_copy_only=False))
        litres[list(uncounted)] = 0
        # A line in gallons has lost up to a litre by rounding.
        slack = 1 + np.count_nonzero(litres) * (cells.factor % 1 != 0)
        for index, sums in _sums_for(body, checked, litres):
            agrees = np.isclose(figures[index, :, None], sums, rtol=1e-4, atol=slack).any()
            if not agrees and not np.isnan(figures[index]).all():
                doubts[index] = _doubt(stated, index, sums[0], bool(like_orders))
    yield from (doubts[index] for index in sorted(doubts)[:MOST_TOTALS_NAMED])
    if len(doubts) > MOST_TOTALS_NAMED:
        yield f"{body.name}: {len(doubts) - MOST_TOTALS_NAMED:,} more totals do not add up."


def _doubt(stated: Cells, index: int, litres: float, is_like_an_order: bool) -> str:
    """The sum is in the column's own unit, as the total beside it is."""
    total = f"{litres / stated.factor:,.0f}" + " litres" * (stated.factor == 1)
    remedy = ", and fill in the row's blank cell if it is one" if is_like_an_order else ""
    return (
        f"{stated.source}, row {stated.row_number(index)} was skipped as a total, but its "
        f"{stated.header} is {quoted(stated.texts[index].as_py())} and the rows add up to "
        f"{total}. Check that no row is missing{remedy}."
    )


def _has_one_final_total(body: Body) -> bool:
    totals, data = body.totals.row_numbers, body.data.row_numbers
    return len(totals) == 1 and len(data) > 0 and totals[0] > data[-1]


def _totals_like_orders(body: Body) -> list[int]:
    """Those that name a station, and lack only their date or only their product."""
    dates, stations, *products = (body.totals.columns[at].to_pylist() for at in body.keys)
    rows = enumerate(zip(stations, dates, *products, strict=True))
    return [index for index, (station, *others) in rows if station and others.count("") == 1]


def _sums_for(
    body: Body, indices: Iterable[int], litres: np.ndarray
) -> Iterator[tuple[int, list[float]]]:
    """What each total may stand for: the rows of its date or product, or those since the last."""
    date_at, _, *product_at = body.keys
    by_key = {at: _sums_by(body.data.columns[at], litres) for at in (date_at, *product_at)}
    running = np.concatenate([[0], np.cumsum(litres)])
    ends = [0, *np.searchsorted(body.data.row_numbers, body.totals.row_numbers)]
    for index in indices:
        keys = ((sums, body.totals.columns[at][index].as_py()) for at, sums in by_key.items())
        alike = next((sums[key] for sums, key in keys if key and key in sums), running[-1])
        yield index, [alike, running[ends[index + 1]] - running[ends[index]]]


def _sums_by(keys: pa.Array, litres: np.ndarray) -> dict[str, float]:
    encoded = keys.dictionary_encode()
    sums = np.bincount(encoded.indices.to_numpy(), litres)
    return dict(zip(encoded.dictionary.to_pylist(), sums.tolist(), strict=True))


def dated_totals(body: Body, litres: np.ndarray) -> list[int]:
    """Rows of a wide table for a station called "Total" that are their date's sums."""
    dates, stations = (body.data.columns[at] for at in body.keys)
    labels = [text for text in stations.unique().to_pylist() if TOTAL_LABEL.fullmatch(text)]
    if not labels:
        return []
    is_label = np.isin(stations.to_numpy(zero_copy_only=False), labels)
    days = dates.dictionary_encode().indices.to_numpy()
    litres = np.nan_to_num(litres)
    sums = np.zeros((days.max() + 1, litres.shape[1]))
    np.add.at(sums, days[~is_label], litres[~is_label])
    has_several = np.bincount(days[~is_label], minlength=len(sums))[days] > 1
    return np.flatnonzero(is_label & has_several & np.isclose(litres, sums[days]).all(1)).tolist()
