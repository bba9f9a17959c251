"""How messages name sites."""

from data_contracts.records import Site


def label(site: Site) -> str:
    """Reads "station C2 (Somdet)"."""
    return f"{site.kind} {site.site_id}" + (f" ({site.name})" if site.name else "")
