"""What a user may have meant by a name that is not known."""

from collections.abc import Collection
from difflib import get_close_matches


def did_you_mean(name: str, known: Collection[str]) -> str | None:
    """A sentence that offers the likeliest of `known`, if any is close."""
    spellings = {other.casefold(): other for other in sorted(known, reverse=True)}
    typed = name.casefold()
    for other, spelling in spellings.items():
        if other != typed and other.lstrip("0") == typed.lstrip("0"):
            return (
                f"Did you mean {spelling}? Spreadsheets drop leading zeros unless the column is "
                "formatted as text."
            )
    # difflib ranks a dropped character above two swapped ones, though swaps are the likelier slip.
    swaps = [
        typed[:at] + typed[at + 1] + typed[at] + typed[at + 2 :] for at in range(len(typed) - 1)
    ]
    close = [other for other in (typed, *swaps) if other in spellings]
    close = close or get_close_matches(typed, spellings, n=1, cutoff=0.65)
    return f"Did you mean {spellings[close[0]]}?" if close else None
