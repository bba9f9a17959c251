"""IDs, names, lists of names, and yes or no."""

import re

import pyarrow as pa

from connectors.files.grid import TYPED
from connectors.files.spelling import plain, visible
from connectors.files.values.cells import NO_VALUE, Cells, Parsed, Unreadable, parse_distinct
from data_contracts.columns import Column

_FREE_TEXT = ("name", "address")
_ORDINARY_ID = re.compile(r"[A-Za-z0-9][\w/-]*", re.ASCII)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|UNCALCULATED|[A-Z/0]+[!?]|##+)")
_ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?[eE]\+\d\d")
_GUARDED_NUMBER = re.compile(r"""="(.*)"|'(\d+)""")
_WRAPPED_NUMBER = re.compile(r"""="(.*)"|'([+\d][\d ()-]*)|(\d+)\.0""")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
# "NA" and "None" could be real IDs, so fewer words mean "no value" than in a column of numbers.
_NO_TEXT = frozenset({"", "-", "\u2013", "NULL", "null", "NaN", "nan", "N/A", "n/a", "\\N"})
YES = {"yes", "y", "true", "t", "1", "1.0", "ja", "oui", "si", "sí", "sì", "wahr", "vrai", "ใช่"}
NO = {"no", "n", "false", "f", "0", "0.0", "nein", "nee", "non", "falsch", "faux", "ไม่", "ไม่ใช่"}


def read_texts(cells: Cells, column: Column) -> Parsed:
    read = _as_shown if column.is_only_shown else identifier
    read = visible if column.name in _FREE_TEXT else read

    def parse(text: str) -> str | None:
        value = read(text)
        return None if not value or (value in _NO_TEXT and not column.required) else value

    return parse_distinct(cells, parse, pa.string())


def _as_shown(text: str) -> str:
    """Without what a spreadsheet or pandas puts round a number. An error such as #N/A is blank."""
    value = visible(text)
    if wrapped := _WRAPPED_NUMBER.fullmatch(value):
        return "".join(wrapped.groups(""))
    return "" if _SPREADSHEET_ERROR.fullmatch(value) else value


def identifier(text: str) -> str:
    """An ID or a product's name, unless a spreadsheet has spoilt it."""
    if _ORDINARY_ID.fullmatch(text):
        return text
    value = visible(text).translate(_FULL_WIDTH)
    refuse_spreadsheet_error(value)
    remedy = "Format the column as text and enter it again."
    if _ROUNDED_NUMBER.fullmatch(value):
        raise Unreadable(f"a long ID that was rounded as a number. {remedy}")
    if text.startswith(TYPED) and re.match(r"\d+[-:]\d\d", value):
        raise Unreadable(f"which was turned into a date or time. {remedy}")
    if guarded := _GUARDED_NUMBER.fullmatch(value):
        return guarded[1] or guarded[2] or ""
    return value.strip('" ') if value.count('"') == 1 else value


def refuse_spreadsheet_error(value: str) -> None:
    if value == "#UNCALCULATED":
        raise Unreadable("a formula with no saved result. Open the workbook and save it again.")
    if _SPREADSHEET_ERROR.fullmatch(value):
        raise Unreadable("a spreadsheet error. Mend the formula, or enter the value.")


def names_in(text: str) -> list[str] | None:
    if visible(text) in _NO_TEXT:
        return None
    separator = r"[|;\n]" if re.search(r"[|;\n]", text) else r"(?<!\d),|,(?!\d)"
    if re.fullmatch(r"\[.*\]|\{.*\}", text, re.S):
        text = re.sub("['\"]", "", text[1:-1])
    names = (identifier(part.strip()) for part in re.split(separator, text))
    return [name for name in names if name] or None


def yes_or_no(text: str) -> bool | None:
    word = plain(text).casefold().removesuffix(".")
    if word in NO_VALUE - {"none"}:
        return None
    if word not in YES | NO:
        raise Unreadable("which is neither yes nor no. Write one of those.")
    return word in YES
