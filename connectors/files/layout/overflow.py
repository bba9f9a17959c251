"""CSV lines with more cells than the header, whose values may have slipped a column."""

import numpy as np

from connectors.files.grid import Grid, is_filled, matches
from connectors.files.layout.body import Body

OVERFLOW = (
    "The row has more cells than the header, so its values may be in the wrong columns. Put "
    'quotes round a value that holds the separator, as in "4,000".'
)


def overflowing_rows(whole: Grid, body: Body) -> list[int]:
    """Indices into the body's data. A separator at the end of a line is harmless."""
    data = body.data
    if whole.widths is None or data.widths is None:
        return []
    width = int(whole.widths[list(body.header.indices)].max())
    is_longer = data.widths > width
    if not is_longer.any():
        return []
    slipped = np.any([is_filled(column) for column in data.columns[width:]], axis=0)
    if data.implies_decimal_point:
        # In `4,000,` the 000 lands in a column of notes, and the extra cell is empty.
        unknown = set(body.unknown_indices())
        for at in range(1, width):
            if at - 1 not in unknown or at not in unknown:
                ends_thousands = matches(data.columns[at], r"^\d{3}(\.\d+)?$")
                slipped |= ends_thousands & matches(data.columns[at - 1], r"^[1-9]\d?$")
    return np.flatnonzero(is_longer & slipped).tolist()
