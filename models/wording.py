"""Phrases that every layer's messages share: counts, names, and suggestions."""

import math
import re
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from difflib import get_close_matches

# A suggestion compares a name with every known one, which is too slow for a whole wrong file.
MOST_SUGGESTIONS = 50


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def to_minute(moment: datetime) -> datetime:
    return (moment + timedelta(seconds=30)).replace(second=0, microsecond=0)


def proven_gap(cost: float, lower_bound: float) -> str:
    """Rounded up, so that it never says more than the bound proves."""
    tenths = math.ceil(round(1000 * (cost / lower_bound - 1), 6))
    return (
        f"at most {tenths / 10:g}% above the best possible" if tenths > 0 else "no plan costs less"
    )


def some_of(names: Sequence[str], most: int = 5) -> str:
    """Reads "A, B, C and 4 more"."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more:,} more" if more > 0 else "")


def truck_named(name: str, vehicle_ids: Collection[str]) -> tuple[str, int | None]:
    """Reads "Rigid #2", or "Rigid-2" as a route ID has it. Any other name is a vehicle's ID."""
    match = re.fullmatch(r"(.*?)(?: ?#|-)([1-9]\d{0,8})", name)
    if name not in vehicle_ids and match and match[1] in vehicle_ids:
        return match[1], int(match[2])
    return name, None


def did_you_mean(name: str, known: Collection[str]) -> str | None:
    guess = closest(name, known)
    if guess and guess != name and guess.lstrip("0") == name.lstrip("0"):
        return f"Did you mean {guess}? Spreadsheets drop leading zeros unless the column is text."
    return guess and f"Did you mean {guess}?"


def closest(name: str, known: Collection[str]) -> str | None:
    """The likeliest of `known`, if any is close. Case and leading zeros count for nothing."""
    spellings = {_bare(other): other for other in sorted(known, reverse=True)}
    typed = _bare(name)
    # difflib ranks a dropped character above two swapped ones, though a swap is the likelier typo.
    swaps = (typed[:i] + typed[i + 1] + typed[i] + typed[i + 2 :] for i in range(len(typed) - 1))
    close = [other for other in (typed, *swaps) if other in spellings]
    close = close or get_close_matches(typed, spellings, n=1, cutoff=0.65)
    close = close or sorted(other for other in spellings if other.startswith(f"{typed}_"))
    return spellings[close[0]] if close else None


def _bare(name: str) -> str:
    """Shortened too, since the work grows with the square of the length."""
    return name.casefold().lstrip("0")[:100]
