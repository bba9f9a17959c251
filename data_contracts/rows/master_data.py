"""Depots, stations, vehicles and products, each row marked with whether the day needs it."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date

from data_contracts.contract import Row
from data_contracts.rows.product_lists import KnownProducts
from data_contracts.rows.sources import file_of, grouped, source_of, sources_by
from data_contracts.rows.spellings import Spellings, folded
from models.opening_hours.doubts import doubts_in, names_holidays
from models.ranges import COSTS
from models.weekdays import is_working_day
from models.wording import did_you_mean


def vehicle_rows(
    vehicles: Sequence[Row],
    depots: Sequence[Row],
    products: KnownProducts,
    day: date,
    holidays: Collection[date],
) -> list[Row]:
    namesakes = sources_by(vehicles, "vehicle_id")
    classes = _classes_of(vehicles)
    depot_ids = grouped(depots, "depot_id")
    fleet = {
        "depots_file": file_of(depots),
        "depot_count": len(depot_ids),
        "costs_in_use": {c for c in COSTS for v in vehicles if v[c] and may_work(v, day, holidays)},
    }
    return [
        vehicle
        | fleet
        | _compartment_columns(vehicle["compartments"] or [])
        | products.compartment_columns(vehicle["compartment_products"] or [])
        | _loading_columns(vehicle["loading_depots"] or [], depot_ids)
        | {
            "is_needed": may_work(vehicle, day, holidays),
            "namesakes": namesakes.get(vehicle["vehicle_id"]),
            "vehicle_class": vehicle["vehicle_class"] and classes.of(vehicle["vehicle_class"]),
            "days_available": _days_available(vehicle),
            "entry_count": len(vehicle["compartment_products"] or ()) or None,
        }
        for vehicle in vehicles
    ]


def depot_rows(
    depots: Sequence[Row], vehicles: Sequence[Row], products: KnownProducts
) -> list[Row]:
    """A depot is needed unless all of the day's trucks sleep and load elsewhere."""
    listed = grouped(depots, "depot_id").keys()
    used = _depots_of(vehicle for vehicle in vehicles if vehicle["is_needed"])
    if not listed:
        used.add(None)
    elif not used or None in used:
        used = set(listed)
    # A truck with an unknown, unreadable or missing depot has a message of its own.
    named = _depots_of(vehicles)
    is_clear = named and named <= listed and not any(v["fault"] for v in vehicles)
    idle = [d for d in depots if is_clear and d["depot_id"] and d["depot_id"] not in named]
    idle_columns = {
        "idle_depots": ", ".join(grouped(idle, "depot_id")) or None,
        "idle_rows": source_of(idle),
        "vehicles_file": file_of(vehicles),
    }
    return [
        depot | idle_columns | products.supply_columns(depot["products"] or [])
        for depot in _site_rows(depots, "depot_id", used)
    ]


def station_rows(
    stations: Sequence[Row], depots: Sequence[Row], vehicles: Sequence[Row], needed: Collection[str]
) -> list[Row]:
    depot_sources = sources_by(depots, "depot_id")
    classes = _classes_of(vehicles)
    return [
        station
        | _class_columns(station["allowed_classes"] or [], classes)
        | {"depot_of_same_id": depot_sources.get(station["station_id"])}
        for station in _site_rows(stations, "station_id", needed)
    ]


def product_rows(
    products: Sequence[Row], known: KnownProducts, ordered: Collection[str]
) -> list[Row]:
    needed = set(map(folded, ordered))
    forms = [
        sorted({folded(name) for name in (row["product"], *(row["aliases"] or ())) if name})
        for row in products
    ]
    owners = grouped(
        (row | {"form": form} for row, own in zip(products, forms, strict=True) for form in own),
        "form",
    )
    rows = []
    for product, own in zip(products, forms, strict=True):
        shared = next((form for form in own if len(owners[form]) > 1), None)
        rows.append(
            product
            | known.not_with_columns(product["not_with"] or [])
            | {
                "is_needed": not needed.isdisjoint(own),
                "shared_name": shared,
                "namesakes": shared and source_of(owners[shared]),
            }
        )
    return rows


def density_rows(
    products: Sequence[Row], vehicles: Sequence[Row], ordered: Collection[str]
) -> list[Row]:
    """Each product that must be weighed, beside the first truck that makes it so."""
    limited = next((vehicle for vehicle in vehicles if vehicle["max_payload_kg"]), None)
    if not limited:
        return []
    densities = {row["product"]: row["density_kg_per_litre"] for row in products}
    unreadable = {row["product"] for row in products if row["fault"]}
    return [
        {
            "source": limited["source"],
            "vehicle_id": limited["vehicle_id"],
            "product": product,
            "density_kg_per_litre": densities.get(product),
            "products_file": file_of(products) or "products.csv",
        }
        for product in sorted(set(ordered) - unreadable)
    ]


def may_work(vehicle: Row, day: date, holidays: Collection[date]) -> bool:
    works = is_working_day(vehicle["available_days"] or "", day, holidays)
    return works and is_in_service(vehicle, day)


def is_in_service(vehicle: Row, day: date) -> bool:
    """Dates in the wrong order say nothing, so such a truck counts, and its fault blocks."""
    first, last = vehicle["available_from"] or date.min, vehicle["available_until"] or date.max
    return vehicle["count"] != 0 and (first <= day <= last or last < first)


def holiday_rows(tables: Iterable[Sequence[Row]]) -> Iterator[Row]:
    """One for each table that has PH: many of its rows may, so they share a message.

    A truck counts even if it is not needed, since the holiday might have been its working day.
    """
    for rows in tables:
        needed = [row for row in rows if row.get("is_needed")]
        for column, own in (("opening_hours", needed), ("available_days", rows)):
            if naming := [row for row in own if names_holidays(row.get(column) or "")]:
                yield {"source": source_of(naming), "holiday_column": column}


def _depots_of(vehicles: Iterable[Row]) -> set[str | None]:
    return {d for v in vehicles for d in (v["depot_id"], *(v["loading_depots"] or ()))}


def _loading_columns(listed: Sequence[str], depot_ids: Collection[str]) -> Row:
    unknown = [depot_id for depot_id in listed if depot_id not in depot_ids]
    suggestion = unknown and did_you_mean(unknown[0], depot_ids)
    return {
        "unknown_depots": " and ".join(unknown) or None,
        "depot_remedy": suggestion or "Correct it, or add it there.",
    }


def _site_rows(sites: Sequence[Row], id_column: str, needed: Collection[str | None]) -> list[Row]:
    """What depots and stations have alike."""
    namesakes = sources_by(sites, id_column)
    hours = [site["opening_hours"] if site[id_column] in needed else None for site in sites]
    return [
        site
        | {
            "is_needed": site[id_column] in needed,
            "namesakes": namesakes.get(site[id_column]),
            "hours_doubts": (text and " ".join(doubts_in(text))) or None,
        }
        for site, text in zip(sites, hours, strict=True)
    ]


def _days_available(vehicle: Row) -> int | None:
    first, last = vehicle["available_from"], vehicle["available_until"]
    return (last - first).days + 1 if first and last else None


def _compartment_columns(sizes: Sequence[float]) -> Row:
    # Converting 8.2 cubic metres leaves 8199.999999999999 litres, which is not a fraction.
    litres = [round(size, 6) for size in sizes]
    return {
        "compartments": litres or None,
        "compartment_count": len(litres),
        "smallest_compartment": min(litres, default=None),
        "largest_compartment": max(litres, default=None),
        "fractional_compartments": [size for size in litres if size % 1] or None,
    }


def _classes_of(vehicles: Sequence[Row]) -> Spellings:
    return Spellings(vehicle["vehicle_class"] for vehicle in vehicles)


def _class_columns(allowed: Sequence[str], classes: Spellings) -> Row:
    unknown = [name for name in allowed if name not in classes]
    suggestion = unknown and did_you_mean(unknown[0], classes.names)
    return {
        "allowed_classes": tuple(map(classes.of, allowed)),
        "unknown_classes": " and ".join(unknown) or None,
        "class_remedy": suggestion or "Correct it, or give the vehicles their classes.",
    }
