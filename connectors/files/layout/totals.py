"""Checks the volumes of orders against the totals that the file gives for them."""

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
    checked = _checked_totals(body)
    if not checked:
        return
    totals, doubts = body.totals, {}
    for at, (cells, parsed) in volumes.items():
        if parsed.faults:
            continue
        texts = totals.columns[at]
        stated = readings_of(replace(cells, texts=texts, row_numbers=totals.row_numbers), VOLUME)
        has_own_units = not cells.texts.equals(body.data.columns[at])
        litres = np.nan_to_num(parsed.values.to_numpy(zero_copy_only=False))
        litres[list(uncounted)] = 0
        for index, sums in _sums_for(body, checked, litres):
            figures = np.array([[values[index]] for values in stated.under.values()])
            if np.isnan(figures).all() or np.isclose(figures, sums, rtol=1e-4, atol=1).any():
                continue
            # Rows in units of their own cannot be compared with a total that has none.
            if not has_own_units or checked[index]:
                doubts[index] = (
                    f"{body.name}, row {totals.row_numbers[index]} was skipped as a total, but its "
                    f"{cells.header} is {quoted(texts[index].as_py())} and the rows add up to "
                    f"{sums[0]:,.0f} litres. Check that no order is missing"
                    + (
                        ", and fill in the row's blank cell if it is one."
                        if checked[index]
                        else "."
                    )
                )
    yield from (doubts[index] for index in sorted(doubts)[:MOST_TOTALS_NAMED])
    if len(doubts) > MOST_TOTALS_NAMED:
        yield f"{body.name}: {len(doubts) - MOST_TOTALS_NAMED:,} more totals do not add up."


def _checked_totals(body: Body) -> dict[int, bool]:
    """A lone final total, and those that could be an order: a station, and one blank key."""
    totals = body.totals
    if not len(totals):
        return {}
    dates, stations, *products = (totals.columns[at].to_pylist() for at in _key_indices(body))
    checked = {
        index: True
        for index, (station, *others) in enumerate(zip(stations, dates, *products, strict=True))
        if station and others.count("") == 1
    }
    is_final = (
        len(totals) == 1 and len(body.data) and totals.row_numbers[0] > body.data.row_numbers[-1]
    )
    return {0: False} | checked if is_final else checked


def _sums_for(
    body: Body, indices: Iterable[int], litres: np.ndarray
) -> Iterator[tuple[int, list[float]]]:
    """What each total may stand for: the rows of its date or product, or those since the last."""
    date_at, _, *product_at = _key_indices(body)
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


def _key_indices(body: Body) -> list[int]:
    names = ("delivery_date", "station_id", "product")
    return [body.candidates[name][0].index for name in names if body.has(name)]


def dated_totals(body: Body, litres: np.ndarray) -> list[int]:
    """Rows of wide orders for a station called "Total" that are their date's sums."""
    dates, stations = (body.data.columns[at] for at in _key_indices(body))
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
