"""routes.geojson: a line for each trip, and a point for each depot, stop and unserved order."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime
from typing import Any

from connectors.report.dispatch import ReportSite
from connectors.report.duties import ReportTrip
from connectors.report.published import PublishedDay
from connectors.report.wording import OPENSTREETMAP_CREDIT, OPENSTREETMAP_LICENCE_URL

Feature = dict[str, Any]


def geojson_of(dispatch: PublishedDay) -> bytes:
    features = [*_trips(dispatch), *_depots(dispatch), *_stops(dispatch), *_unserved(dispatch)]
    run = {"delivery_date": dispatch.delivery_date.isoformat(), "run_id": dispatch.run_id}
    if dispatch.shows_openstreetmap_data:
        run["attribution"] = f"{OPENSTREETMAP_CREDIT}, {OPENSTREETMAP_LICENCE_URL}"
    collection = {"type": "FeatureCollection", **run, "features": features}
    return json.dumps(collection, ensure_ascii=False, separators=(",", ":")).encode()


def _trips(dispatch: PublishedDay) -> Iterator[Feature]:
    for _, trip in dispatch.trips():
        road = dispatch.roads.get(trip.route_id)
        yield _feature(
            "LineString",
            road or [dispatch.place(site_id).degrees for site_id in trip.site_ids],
            kind="trip",
            **_trip_keys(trip),
            depot_id=trip.depot_id,
            litres=trip.litres,
            distance_km=round(trip.distance_km, 3),
            departs_at=_local_time(trip.departs_at),
            returns_at=_local_time(trip.returns_at),
            follows_roads=bool(road),
            end_depot_id=trip.end_depot_id,
            starts_at=_local_time(trip.starts_at),
        )


def _depots(dispatch: PublishedDay) -> Iterator[Feature]:
    for depot_id in dispatch.depot_ids:
        yield _point(dispatch.place(depot_id), kind="depot", depot_id=depot_id)


def _stops(dispatch: PublishedDay) -> Iterator[Feature]:
    for _, trip in dispatch.trips():
        for number, stop in enumerate(trip.stops, 1):
            yield _point(
                dispatch.place(stop.station_id),
                kind="stop",
                **_trip_keys(trip),
                stop_number=number,
                station_id=stop.station_id,
                litres=stop.litres,
                arrives_at=_local_time(stop.arrives_at),
            )


def _unserved(dispatch: PublishedDay) -> Iterator[Feature]:
    for line in dispatch.plan.missed:
        if line.station_id and (place := dispatch.place(line.station_id)).degrees:
            yield _point(place, kind="unserved", **asdict(line))


def _trip_keys(trip: ReportTrip) -> dict[str, Any]:
    keys = ("route_id", "vehicle_id", "vehicle_number", "trip_number", "shift_number", "driver_id")
    return {key: getattr(trip, key) for key in keys}


def _local_time(moment: datetime) -> str:
    return moment.isoformat(timespec="seconds")


def _point(place: ReportSite, **properties: Any) -> Feature:
    return _feature("Point", place.degrees, **properties, name=place.title)


def _feature(shape: str, coordinates: Any, **properties: Any) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
