"""How messages name sites."""

from collections.abc import Sequence

from data_contracts.records import Site

NAMES_SHOWN = 5


def label(site: Site) -> str:
    """Reads "station C2 (Somdet)"."""
    return f"{site.kind} {site.site_id}" + (f" ({site.name})" if site.name else "")


def some_of(names: Sequence[str]) -> str:
    more = len(names) - NAMES_SHOWN
    return ", ".join(names[:NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")
