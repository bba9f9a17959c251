"""Every way to share a station's lines among the fewest visits, each of them one load."""

from dataclasses import replace
from functools import cache

import numpy as np

from tests.brute_force import best_score


def fewest_groups(day, station_id):
    """The groupings in which a truck could bring each group alone. There may be none."""

    @cache
    def can_come(lines):
        return best_score(replace(day, orders=lines)) is not None

    def groupings(lines):
        if not lines:
            yield ()
            return
        for groups in groupings(lines[1:]):
            yield (lines[:1], *groups)
            for at, group in enumerate(groups):
                yield (*groups[:at], lines[:1] + group, *groups[at + 1 :])

    lines = tuple(line for line in day.orders if line.station_id == station_id)
    possible = [groups for groups in groupings(lines) if all(map(can_come, groups))]
    return [groups for groups in possible if len(groups) == min(map(len, possible))]


def with_a_station_each(day, groups):
    """The day in which each group is the order of a station of its own, in the same place."""
    stations = {station.station_id: station for station in day.stations}
    named = {f"G{number}": lines for number, lines in enumerate(groups)}
    travel, places = day.travel, [lines[0].station_id for lines in groups]
    sites = [travel.site_ids.index(name) for name in (*travel.site_ids, *places)]
    tables = {
        name: table[np.ix_(sites, sites)]
        for name in ("distance_km", "duration_minutes")
        if (table := getattr(travel, name)) is not None
    }
    return replace(
        day,
        stations=[replace(stations[own[0].station_id], station_id=n) for n, own in named.items()],
        orders=[replace(line, station_id=n) for n, own in named.items() for line in own],
        travel=replace(travel, site_ids=(*travel.site_ids, *named), **tables),
    )
