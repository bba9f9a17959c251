"""Tanks, each with its own readings and sales, and what is doubtful about those."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta

from data_contracts.contract import Row
from data_contracts.rows.sources import by_product, file_of, grouped, source_of
from data_contracts.rows.spellings import Spellings, spelt
from models.messages import joined, worded
from models.tanks.balance import Balance
from models.tanks.tank import Reading, tank_name
from models.wording import some_of

# Capacity is the safe fill, so a true level can be a little above it.
MOST_CREDIBLE_SHARE = 1.15
GAP_DAYS = 28
MOST_FIGURES = 3
# A weekday with no sales in this many weeks is one on which the station is shut.
WEEKS_SHUT = 3
# A tank with sales of its own on this share of the days is missing from the others.
USUALLY_SHARE = 0.75


def tank_rows(tanks: Sequence[Row], products: Spellings) -> list[Row]:
    rows = spelt(tanks, products)
    for own in by_product(rows).values():
        ids = [row["tank_id"] for row in own]
        is_unclear = len(own) > 1 and (None in ids or len(set(ids)) < len(ids))
        for row in own:
            safety, capacity = row["safety_litres"], row["capacity_litres"]
            is_impossible = safety and capacity and capacity > 0 and not 0 <= safety < capacity
            row["name"] = tank_name(row["station_id"], row["product"], row["tank_id"])
            row["impossible_safety_litres"] = safety if is_impossible else None
            row["namesakes"] = source_of(own) if is_unclear and row["station_id"] else None
    return rows


def completed(rows: Sequence[Row], tanks: Sequence[Row]) -> list[Row]:
    """Fills in a row's station or product, where the rest of it can mean only one."""
    keys = {_key(row) for row in rows}
    ids = Counter(station for station, product, _ in keys if product is None)
    at_station, with_id, found = grouped(tanks, "station_id"), grouped(tanks, "tank_id"), {}
    for key in (key for key in keys if None in key[:2]):
        station, product, tank_id = key
        meant = {
            (tank["station_id"], tank["product"])
            for tank in (at_station.get(station, ()) if station else with_id.get(tank_id, ()))
            if product in (None, tank["product"])
            # A station's only tank needs no ID in the tanks table.
            if tank_id in (None, tank["tank_id"])
            or (station and tank["tank_id"] is None and ids[station] == 1)
        }
        if len(meant) == 1:
            found[key] = dict(zip(("station_id", "product"), *meant, strict=True))
        elif meant:
            found[key] = {"is_unclear": True}
    return [row | found.get(_key(row), {}) for row in rows] if found else list(rows)


def _key(row: Row) -> tuple[str | None, str | None, str | None]:
    return row["station_id"], row["product"], row["tank_id"]


def readings_of(tank: Row, alike: Sequence[Row], readings: Sequence[Row]) -> list[Row]:
    """Of those for its station and product. A lone tank needs no ID, in either table."""
    ids = {reading["tank_id"] for reading in readings} - {None}
    if len(alike) == 1 and tank["tank_id"] is None and len(ids) <= 1:
        return list(readings)
    accepted = (tank["tank_id"], None) if len(alike) == 1 else (tank["tank_id"],)
    return [reading for reading in readings if reading["tank_id"] in accepted]


def stray_rows(unclaimed: Iterable[Row], tanks: Sequence[Row]) -> list[Row]:
    """The last row of each tank that the tanks table lacks, or has several of."""
    strays = []
    for key, row in {_key(row): row for row in unclaimed}.items():
        cause = "unclear_tank" if row.get("is_unclear") else "unknown_tank"
        names = {"unknown_tank": None, "unclear_tank": None, cause: tank_name(*key)}
        strays.append(row | names | {"tanks_file": file_of(tanks), "source": source_of([row])})
    return strays


def counted_sales(rows: Sequence[Row]) -> dict[date, list[Row]]:
    """A product's rows that add up to each day's sales. A day that lacks a tank's has none."""
    counted = {day: _last_word(own) for day, own in grouped(rows, "sales_date").items()}
    ids = {day: {row["tank_id"] for row in own} for day, own in counted.items()}
    days_with = Counter(tank_id for own in ids.values() for tank_id in own)
    usual = {tank_id for tank_id, days in days_with.items() if days >= USUALLY_SHARE * len(ids)}
    return {d: own for d, own in counted.items() if None in ids[d] or usual - {None} <= ids[d]}


def _last_word(rows: Sequence[Row]) -> list[Row]:
    """Of one day's rows, those that no later file gives again."""
    return [row for at, row in enumerate(rows) if not any(_rivals(row, rows[at + 1 :]))]


def _rivals(row: Row, others: Iterable[Row]) -> Iterator[Row]:
    """Those from other files that are for the same tank. A row with no ID is for all."""
    for other in others:
        ids = {row["tank_id"], other["tank_id"]}
        if other["source_file"] != row["source_file"] and (len(ids) == 1 or None in ids):
            yield other


def rival_columns(rows: Sequence[Row], counted: Mapping[date, Sequence[Row]]) -> Row:
    """The last figure in a file that is still there, for which another file gives other litres."""
    for day, own in reversed(grouped(rows, "sales_date").items()):
        passed_over = (r for r in own if r["is_present"] and r not in counted.get(day, own))
        for file, lost in grouped(passed_over, "source_file").items():
            won = [row for row in counted[day] if any(_rivals(row, lost))]
            if won and abs(total_litres(won) - total_litres(lost)) > 0.5:
                return {"rival_date": day, "rival_file": file, "counted_file": file_of(won)}
    return {"rival_date": None}


def total_litres(rows: Iterable[Row]) -> float:
    return sum(row["litres"] for row in rows)


def daily_sales(counted: Mapping[date, Sequence[Row]]) -> dict[date, float]:
    """Days when the station is shut have 0."""
    sales = {day: total_litres(rows) for day, rows in counted.items()}
    if not sales or (span := (max(sales) - min(sales)).days + 1) < 7 * WEEKS_SHUT - 1:
        return sales
    days, open_on = (min(sales) + timedelta(n) for n in range(span)), set(map(date.weekday, sales))
    return {day: 0 for day in days if day.weekday() not in open_on} | sales


def gap_columns(sales: Mapping[date, float], day: date, holidays: Collection[date]) -> Row:
    """Neither a holiday is a gap, nor the last day, whose sales are seldom known yet."""
    first = max(min(sales, default=day), day - timedelta(GAP_DAYS))
    open_on = {each.weekday() for each, litres in sales.items() if litres}
    days = (first + timedelta(n) for n in range((day - first).days - 1))
    absent = (d for d in days if d not in sales and d not in holidays)
    missing = [str(d) for d in absent if d.weekday() in open_on or len(sales) < 14]
    return {"missing_dates": some_of(missing) or None}


def credible_readings(tank: Row, readings: Sequence[Row]) -> list[Reading]:
    """`readings` are in time order. Of two for one moment, the later row counts."""
    litres = {row["read_at"]: _litres_in(tank, row) for row in readings}
    most = MOST_CREDIBLE_SHARE * tank["capacity_litres"]
    return [Reading(at, level) for at, level in litres.items() if level <= most]


def _litres_in(tank: Row, reading: Row) -> float:
    if reading["litres"] is None:
        return reading["level_percent"] / 100 * tank["capacity_litres"]
    return reading["litres"]


def level_columns(tank: Row, readings: Sequence[Row], day: date, max_age_hours: float) -> Row:
    """Of the last reading, whether or not it is trusted."""
    if not readings:
        return {"delivery_date": day, "stale_hours": None, "overfull_litres": None}
    last, capacity = readings[-1], tank["capacity_litres"]
    age = (datetime.combine(day, time.min) - last["read_at"]) / timedelta(hours=1)
    litres = _litres_in(tank, last)
    is_used = litres <= MOST_CREDIBLE_SHARE * capacity
    return {
        "delivery_date": day,
        "last_source": source_of([last]),
        "last_read_at": last["read_at"],
        "stale_hours": age if age > max_age_hours else None,
        "overfull_litres": litres if litres > capacity else None,
        "overfull_use": "It counts as read." if is_used else "That reading is not used.",
    }


def balance_columns(found: Balance, counted: Mapping[date, Sequence[Row]]) -> Row:
    """`read_at` and `read_litres` are the reading to project from."""
    read_at, read_litres = found.reading or (None, None)
    since_at, since_litres = found.since or (None, None)
    impossible = [day for day in found.impossible_dates if day in counted]
    rows = [row for day in impossible for row in counted[day]]
    figures = [worded("{:,.0f litres} on {}", total_litres(counted[d]), d) for d in impossible]
    more = [f"{len(figures) - MOST_FIGURES} more"] * (len(figures) > MOST_FIGURES)
    return {
        "balance": found,
        "read_at": read_at,
        "read_litres": read_litres,
        "most_litres": found.most_litres,
        "doubt": found.doubt,
        "since_at": since_at,
        "since_litres": since_litres,
        "scale": found.litres_sold_per_litre_fallen,
        "unseen_delivery_litres": found.unseen_delivery_litres,
        "impossible_sales": joined([*figures[:MOST_FIGURES], *more], ", ") or None,
        "impossible_source": source_of(rows),
        "last_sales_date": max(found.sales, default=None),
    }
