"""Names that match without regard to case or spacing."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher

from data_contracts.contract import Row


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


def look_alike(one: str, other: str) -> bool:
    """Whether only punctuation, spacing or a slip in a long word parts them, and no digit."""
    words, other_words = (re.findall(r"\d+|[^\W\d_]+", folded(name)) for name in (one, other))
    if "".join(words) == "".join(other_words):
        return True
    return len(words) == len(other_words) and all(map(_is_slip, words, other_words))


def _is_slip(word: str, other: str) -> bool:
    is_long_word = len(word) >= 5 and word.isalpha()
    return word == other or (is_long_word and SequenceMatcher(None, word, other).ratio() > 0.8)


class Spellings:
    """Maps every form of a name to one spelling. The first spelling given for a form wins."""

    def __init__(self, names: Iterable[str | None], aliases: Iterable[tuple[str, str]] = ()):
        self._spellings: dict[str, str] = {}
        for form, name in (*((name, name) for name in names if name), *aliases):
            self._spellings.setdefault(folded(form), name)

    def __contains__(self, name: str) -> bool:
        return folded(name) in self._spellings

    def of(self, name: str) -> str:
        """An unknown name stays as it is."""
        return self._spellings.get(folded(name), name)

    @property
    def names(self) -> set[str]:
        return set(self._spellings.values())


def product_spellings(products: Sequence[Row], orders: Sequence[Row]) -> Spellings:
    """The products table's names and aliases; without one, the orders' first spellings."""
    named = [row for row in products if row["product"]]
    aliases = ((alias, row["product"]) for row in named for alias in row["aliases"] or ())
    return Spellings((row["product"] for row in named or orders), aliases)


def spelt(rows: Iterable[Row], products: Spellings) -> list[Row]:
    return [
        row | {"product": products.of(row["product"])} if row.get("product") else row
        for row in rows
    ]
