"""Comparing and quoting what users wrote."""

import re
import unicodedata
from collections.abc import Iterable

from models.wording import some_of

_GAPS = r"\s\x00-$&-/:-@\[-`{-\x7f°\u200b-\u200f\u2013\u2014\u2019\ufeff"
_GAP = re.compile(f"[{_GAPS}]+")
_WORD_START = re.compile(f"(?<![^{_GAPS}])(?=[^{_GAPS}])|(?<=[a-z])(?=[A-Z])|(?=%)")
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*[A-Za-z]|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\ufeff]"
)
_LONGEST_QUOTATION = 40
_MOST_LISTED = 12


def key_of(text: str) -> str:
    """The same for "Station ID", "station_id" and "StationId", and for "%" and "per cent"."""
    return _GAP.sub("", unicodedata.normalize("NFKC", text)).casefold().replace("%", "percent")


def word_starts(text: str) -> list[int]:
    return [found.start() for found in _WORD_START.finditer(text)]


def words_of(text: str) -> list[str]:
    starts = word_starts(text)
    return [
        key_of(text[start:end]) for start, end in zip(starts, [*starts[1:], None], strict=False)
    ]


def visible(text: str) -> str:
    """The text on one line, without control characters or doubled spaces."""
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def plain(text: str) -> str:
    """For reading a value: wide letters, Thai digits and stray quotes give way to plain ones."""
    text = unicodedata.normalize("NFKC", visible(text)).replace("\u2212", "-")
    if not text.isascii():
        text = "".join(str(int(each)) if each.isdecimal() else each for each in text)
    return text.removeprefix('="').strip('" ').removeprefix("'")


def quoted(text: str) -> str:
    text = visible(text[: 10 * _LONGEST_QUOTATION])
    return f'"{text[:_LONGEST_QUOTATION]}{"..." if len(text) > _LONGEST_QUOTATION else ""}"'


def listed(texts: Iterable[str]) -> str:
    return some_of([quoted(text) for text in texts if text], _MOST_LISTED)
