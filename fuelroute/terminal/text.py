"""Consoles and tables in which users' text stays text: never markup, never control codes."""

import os
import re
import textwrap
from collections.abc import Container, Iterable, Sequence
from typing import IO, Literal

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

MAX_MESSAGES = 40
_WIDTH_WITHOUT_A_TERMINAL = 160
_LABEL_STYLES = {"error": "bold red", "hint": "bold", "warning": "bold yellow"}
FLAGS = {
    "allow_partial": "--allow-partial",
    "time_limit_seconds": "--time-limit",
    "delivery_date": "--date",
    "first_date": "--from",
    "last_date": "--to",
    "dask_address": "--dask",
    "vehicles_file": "--vehicles",
    **{name: f"--{name}" for name in ("method", "iterations", "seed", "at", "without", "workers")},
    **{name: f"--{name}" for name in ("scenario", "reports", "workspace", "direct", "late")},
    **{name: f"--{name}" for name in ("port", "host")},
}

# Control codes, line separators, marks that reverse the text's direction, and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def visible(text: object) -> str:
    """The text with each character that could drive a terminal spelt out, as in \\x1b."""
    return _UNSAFE.sub(lambda match: ascii(match.group())[1:-1], str(text))


def with_flags(message: str) -> str:
    """Below the command line, a message names an option as Python does, between backticks."""
    return re.sub(r"`(\w+)`", lambda option: FLAGS.get(option[1], option[0]), message)


def stdout() -> Console:
    return _console(stderr=False)


def stderr() -> Console:
    return _console(stderr=True)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """The run goes on, and keeps its exit code."""
        self.quiet = True
        discard_output(self.file)


def discard_output(stream: IO[str]) -> None:
    """For when the reader, such as `head`, has had enough. Python would complain on leaving."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _console(*, stderr: bool) -> Console:
    console = _Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = max(console.width, _WIDTH_WITHOUT_A_TERMINAL)
    return console


def print_line(console: Console, text: object, style: str = "") -> None:
    """The terminal does the wrapping, so that a path or a command can be copied whole."""
    console.print(Text(visible(text), style), soft_wrap=True)


def print_sentence(console: Console, text: str, style: str = "") -> None:
    console.print(Text(_wrapped(console, text), style), soft_wrap=True)


def print_messages(
    console: Console, messages: Sequence[str], label: Literal["error", "hint", "warning"]
) -> None:
    for message in messages[:MAX_MESSAGES]:
        text = Text(_wrapped(console, f"{label}: {message}"))
        text.stylize(_LABEL_STYLES[label], 0, len(label) + 1)
        console.print(text, soft_wrap=True)
    if len(messages) > MAX_MESSAGES:
        print_line(console, f"and {len(messages) - MAX_MESSAGES:,} more.", "dim")


def print_table(console: Console, table: Table) -> None:
    """After a blank line, and only if it has rows."""
    if table.row_count:
        console.line()
        console.print(table)


def _wrapped(console: Console, text: str) -> str:
    """Broken between words in a terminal. In a log, a message stays whole for grep."""
    lines = [visible(line) for line in with_flags(text).split("\n")]
    if console.is_terminal:
        wrapper = textwrap.TextWrapper(
            max(console.width - 2, 1), break_long_words=False, break_on_hyphens=False
        )
        lines = [part for line in lines for part in wrapper.wrap(line)]
    return "\n  ".join(lines)


def table_of(
    headers: Sequence[str], rows: Iterable[Sequence[object]], *, numbers: Container[str] = ()
) -> Table:
    """Cells that are not already styled Text are made visible.

    `numbers` align right and stay whole: the other columns wrap to make room, the widest first.
    """
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        if header in numbers:
            table.add_column(_as_cell(header), justify="right", no_wrap=True, overflow="ellipsis")
        else:
            table.add_column(_as_cell(header), overflow="fold")
    for row in rows:
        table.add_row(*map(_as_cell, row))
    return table


def _as_cell(value: object) -> Text:
    return value if isinstance(value, Text) else Text(visible(value))
