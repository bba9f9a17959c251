"""Checks the volumes of orders against the totals that the file gives for them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from connectors.files.layout.body import Body
from connectors.files.layout.data_rows import TOTAL_LABEL
from connectors.files.spelling import quoted
from connectors.files.values.cells import Cells, Parsed
from connectors.files.values.numbers import readings_of
from connectors.files.values.units import VOLUME


def disagreeing_totals(body: Body, volumes: Mapping[int, tuple[Cells, Parsed]]) -> Iterator[str]:
    """A row may have been lost or added since the total was made. Subtotals are not checked."""
    totals = body.totals
    if len(totals) != 1 or not len(body.data) or totals.row_numbers[0] < body.data.row_numbers[-1]:
        return
    for at, (cells, parsed) in volumes.items():
        total = replace(cells, texts=totals.columns[at], row_numbers=totals.row_numbers)
        stated = np.concatenate(list(readings_of(total, VOLUME).under.values()))
        litres = pc.sum(parsed.values).as_py() or 0
        has_own_units = not cells.texts.equals(body.data.columns[at])
        if parsed.faults or has_own_units or np.isnan(stated).all():
            continue
        if not np.isclose(stated, litres, rtol=1e-4, atol=1).any():
            yield (
                f"{body.name}, row {totals.row_numbers[0]}: the total of {cells.header} is "
                f"{quoted(total.texts[0].as_py())}, but the rows above add up to {litres:,.0f} "
                "litres. Check that no order is missing."
            )


def dated_totals(body: Body, litres: np.ndarray) -> list[int]:
    """Rows of wide orders for a station called "Total" that are their date's sums."""
    dates, stations = (
        body.data.columns[body.candidates[name][0].index]
        for name in ("delivery_date", "station_id")
    )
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
