"""Consoles and tables in which users' text stays text: never markup, never control codes."""

import re
from collections.abc import Container, Iterable, Sequence
from typing import Literal

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

MAX_MESSAGES = 40
WIDEST_UNWRAPPED_CELL = 24
_WIDTH_WITHOUT_A_TERMINAL = 160
_LABEL_STYLES = {"error": "bold red", "warning": "bold yellow"}

# Control codes, line separators, marks that reverse the text's direction, and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def visible(text: object) -> str:
    """The text with each character that could drive a terminal spelt out, as in \\x1b."""
    return _UNSAFE.sub(lambda match: ascii(match.group())[1:-1], str(text))


def stdout() -> Console:
    return _console(stderr=False)


def stderr() -> Console:
    return _console(stderr=True)


def _console(*, stderr: bool) -> Console:
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = max(console.width, _WIDTH_WITHOUT_A_TERMINAL)
    return console


def print_line(console: Console, text: object, style: str = "") -> None:
    """The terminal does the wrapping, so a path or a message can be copied and searched whole."""
    console.print(Text(visible(text), style), soft_wrap=True)


def print_messages(
    console: Console, messages: Sequence[str], label: Literal["error", "warning"]
) -> None:
    for message in messages[:MAX_MESSAGES]:
        lines = "\n  ".join(visible(line) for line in message.split("\n"))
        console.print(Text.assemble((f"{label}: ", _LABEL_STYLES[label]), lines), soft_wrap=True)
    if len(messages) > MAX_MESSAGES:
        print_line(console, f"and {len(messages) - MAX_MESSAGES:,} more.", "dim")


def table_of(
    headers: Sequence[str], rows: Iterable[Sequence[object]], *, numbers: Container[str] = ()
) -> Table:
    """Cells that are not already styled Text are made visible. `numbers` align right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    cells = [[_as_cell(value) for value in row] for row in (headers, *rows)]
    for header, column in zip(headers, zip(*cells, strict=True), strict=True):
        table.add_column(
            column[0],
            justify="right" if header in numbers else "left",
            no_wrap=max(cell.cell_len for cell in column) <= WIDEST_UNWRAPPED_CELL,
            overflow="fold",
        )
    for row in cells[1:]:
        table.add_row(*row)
    return table


def _as_cell(value: object) -> Text:
    return value if isinstance(value, Text) else Text(visible(value))
