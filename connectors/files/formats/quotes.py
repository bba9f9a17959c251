"""Quotes in CSV. A parser that trusts them lets one stray quote swallow the rows below it."""

import re
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.grid import matches

_MOST_LINES_IN_A_CELL = 100
_MOST_WARNINGS = 5


class Split(NamedTuple):
    """A line's cells. `open_at` is the first whose opening quote has no proper closing one."""

    cells: list[str]
    open_at: int | None = None
    may_continue: bool = False


def split_line(line: str, separator: str) -> Split:
    if '"' not in line:
        return Split(line.split(separator))
    cells: list[str] = []
    open_at, may_continue = None, False
    for cell in _cell_pattern(separator).finditer(separator + line):
        quoted, bare = cell.groups()
        if quoted is not None:
            cells.append(quoted.replace('""', '"'))
            continue
        if bare.startswith('"') and (bare.count('"') % 2 or bare.rstrip().endswith('"')):
            if open_at is None and bare.count('"') % 2:
                open_at = len(cells)
                may_continue = '"' not in line[cell.start(2) :].replace('""', "")
            bare = bare[1:] if bare.count('"') % 2 else bare.rstrip()[1:-1]
        cells.append(bare)
    return Split(cells, open_at, may_continue)


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    mark = re.escape(separator)
    return re.compile(f'{mark} *+(?:"((?:[^"]++|"")*+)" *(?={mark}|\\Z)|([^{mark}]*))')


def mend_quotes(name: str, text: bytes, separator: str, width: int) -> tuple[bytes, list[str]]:
    """The text with each row on one line and its quotes in order, and what to warn of."""
    if b'"' not in text:
        return text, []
    lines = pc.split_pattern(pa.array([text], pa.large_binary()), b"\n").values
    starts = np.concatenate([[0], np.cumsum(pc.binary_length(lines).to_numpy() + 1)])
    mender = _Mender(lines, separator, width)
    pieces: list[bytes] = []
    warnings: list[str] = []
    done = joined = 0
    for first in np.flatnonzero(~matches(lines, _regular_line(separator))).tolist():
        if first < done:
            continue
        cells, line_count, doubt = mender.row_at(first)
        quoted = ('"' + cell.replace('"', '""').replace("\n", " ") + '"' for cell in cells)
        pieces += [text[starts[done] : starts[first]], separator.join(quoted).encode(), b"\n"]
        if doubt and len(warnings) < _MOST_WARNINGS:
            warnings.append(f"{name}, row {first - joined + 1}: {doubt}")
        done, joined = first + line_count, joined + line_count - 1
    return b"".join([*pieces, text[starts[done] :]]), warnings


def _regular_line(separator: str) -> str:
    mark = f"\\x{ord(separator):02x}"
    cell = f'(?:"(?:[^"]|"")*"| *(?:[^" {mark}][^{mark}]*)?)'
    return f"^{cell}(?:{mark}{cell})*$"


@dataclass(frozen=True)
class _Mender:
    lines: pa.Array
    separator: str
    width: int

    def row_at(self, first: int) -> tuple[list[str], int, str | None]:
        """The row's cells, how many lines it takes, and anything doubtful about it."""
        text = self.lines[first].as_py().decode()
        opening = whole = split_line(text, self.separator)
        if opening.open_at is None:
            return opening.cells, 1, None
        previous = opening.cells
        for count, line in enumerate(self.lines.slice(first + 1, _MOST_LINES_IN_A_CELL), 2):
            following = line.as_py().decode()
            cells = split_line(following, self.separator).cells
            is_a_row = any(self._are_alike(cells, other) for other in (opening.cells, previous))
            if is_a_row or not whole.may_continue:
                break
            text, previous = f"{text}\n{following}", cells
            whole = split_line(text, self.separator)
            if whole.open_at is None:
                doubt = (
                    f"a quoted cell runs over {count} lines, which were read as one row. If they "
                    "are separate rows, delete the quotes."
                )
                is_doubtful = min(len(cells), len(opening.cells)) >= self.width
                return whole.cells, count, doubt if is_doubtful else None
        return opening.cells, 1, "a quote is never closed, and was ignored. Delete it."

    def _are_alike(self, line: list[str], other: list[str]) -> bool:
        """Whether two lines have letters and digits in the same places, as two rows would."""
        pairs = [(_shape(a), _shape(b)) for a, b in zip(line, other, strict=False) if a and b]
        alike = [ours for ours, theirs in pairs if ours == theirs]
        has_digits = any("9" in shape for shape in alike)
        if min(len(line), len(other)) >= self.width > 1:
            return has_digits or 2 * len(alike) >= len(pairs) > 0
        return has_digits and (len(alike) >= 2 or self.width == 1)


def _shape(cell: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", cell.strip(' "')))
