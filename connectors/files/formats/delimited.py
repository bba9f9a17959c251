"""CSV and its relatives, with any usual separator."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.csv

from connectors.files.formats.quotes import Split, mend_quotes, split_line
from connectors.files.grid import TOP_ROWS, Fit, Grid, Wanted, blanks, columns_of, trimmed
from connectors.files.limits import MEGABYTE
from models.errors import InputRefused

_SEPARATORS = (",", ";", "\t", "|")
_SAMPLE_BYTES = MEGABYTE // 2
_BLOCK_BYTES = 32 * MEGABYTE


def read_delimited(name: str, text: bytes, wanted: Wanted) -> Grid:
    separator, width = _separator_and_width(text, wanted)
    wanted.limits.check(name, text.count(b"\n"), width)
    text, warnings = mend_quotes(name, text, separator, width)
    columns, uneven = _read_even_rows(name, text, separator, width)
    count = len(columns[0]) + len(uneven)
    widths = np.full(count, width, np.int32)
    if uneven:
        at = np.fromiter(uneven, np.int64)
        widths[at] = [len(split_line(line, separator).cells) for line in uneven.values()]
        wanted.limits.check(name, count, int(widths.max()))
        rows = (split_line(line, separator).cells for line in uneven.values())
        columns = _interleave(columns, columns_of(name, rows, wanted.limits), at)
    return Grid(
        name,
        columns,
        np.arange(1, count + 1, dtype=np.int32),
        widths,
        implies_decimal_point=separator == ",",
        warnings=tuple(warnings),
    )


def _separator_and_width(text: bytes, wanted: Wanted) -> tuple[str, int]:
    """The separator that reveals the header, or else that splits the most lines evenly.

    The width is that of a full row: most lines may be shorter than the header.
    """
    sample = text[:_SAMPLE_BYTES].decode(errors="ignore").split("\n")
    lines = [line for line in sample if line.strip(" ,;\t|")][:TOP_ROWS] or [""]
    declared = re.match(r'"?sep=([!#-/:-@^~ ])"?$', lines[0])
    splits = {
        separator: [split_line(line, separator) for line in lines]
        for separator in (declared[1] if declared else _SEPARATORS)
        if declared or separator == "," or any(separator in line for line in lines)
    }
    separator = max(splits, key=lambda each: (_fit(splits[each], wanted), _usual(splits[each])))
    whole = [split for split in splits[separator] if split.open_at is None]
    width = _usual(whole)[1]
    headers = (
        line for line in whole if len(line.cells) > width and _fit([line], wanted).known_headers > 2
    )
    return separator, next((len(header.cells) for header in headers), width)


def _fit(lines: Sequence[Split], wanted: Wanted) -> Fit:
    return wanted.fit([[cell.strip() for cell in line.cells] for line in lines])


def _usual(lines: Sequence[Split]) -> tuple[int, int]:
    """How many lines have the commonest number of cells, and that number."""
    counts = Counter(len(line.cells) for line in lines if len(line.cells) > 1)
    return max(((count, width) for width, count in counts.items()), default=(0, 1))


def _read_even_rows(
    name: str, text: bytes, separator: str, width: int
) -> tuple[list[pa.Array], dict[int, str]]:
    """The columns of the lines that have `width` cells, and the other lines by their index."""
    uneven: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        uneven[row.number - 1] = row.text
        return "skip"

    names = [str(number) for number in range(width)]
    block_bytes = min(len(text) + 1, _BLOCK_BYTES)
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text),
            # Arrow numbers the lines that it sets aside only when it runs on one thread.
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=block_bytes),
            pyarrow.csv.ParseOptions(
                delimiter=separator, ignore_empty_lines=False, invalid_row_handler=set_aside
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        raise InputRefused(
            f"{name} cannot be split into rows. Export it again as CSV, with a line for each row."
        ) from None
    columns = table.columns
    del table  # Each column is freed as soon as its trimmed copy exists.
    for at, column in enumerate(columns):
        columns[at] = trimmed(column.combine_chunks())
    return columns, uneven


def _interleave(
    even: Sequence[pa.Array], uneven: Sequence[pa.Array], uneven_at: np.ndarray
) -> list[pa.Array]:
    is_uneven = np.zeros(len(even[0]) + len(uneven_at), bool)
    is_uneven[uneven_at] = True
    order = pa.array(np.argsort(np.argsort(is_uneven, kind="stable"), kind="stable"))

    def column(part: Sequence[pa.Array], at: int) -> pa.Array:
        return part[at] if at < len(part) else blanks(len(part[0]))

    return [
        pa.concat_arrays([column(even, at), column(uneven, at)]).take(order)
        for at in range(max(len(even), len(uneven)))
    ]
