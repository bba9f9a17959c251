"""Order lines with one spelling for each product, whole litres, dated windows and their repeats."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from itertools import combinations

from data_contracts.contract import Row
from data_contracts.rows.sources import file_of, grouped, source_of
from data_contracts.rows.spellings import Spellings, look_alike
from models.day import MAX_PRODUCTS, Order, Station
from models.ranges import MAX_LINE_LITRES
from models.rules.hours import DAY_MINUTES, unloading_windows

# A shift that starts late on the delivery date ends before the next day does.
_REACH_MINUTES = 2 * DAY_MINUTES
_UNDATED: Row = {"window": {}, "backward_window": None, "window_out_of_reach": None}


def product_spellings(products: Sequence[Row], orders: Sequence[Row]) -> Spellings:
    """The products table's names and aliases; without one, the orders' first spellings."""
    named = [row for row in products if row["product"]]
    aliases = ((alias, row["product"]) for row in named for alias in row["aliases"] or ())
    return Spellings((row["product"] for row in named or orders), aliases)


def order_rows(
    orders: Sequence[Row],
    filtered: Sequence[Row],
    stations: Sequence[Row],
    products: Sequence[Row],
    spellings: Spellings,
) -> list[Row]:
    """A `filtered` line is still a rival: a later file may cancel what an earlier one orders."""
    shared: Row = {
        "stations_file": file_of(stations),
        "products_file": file_of(products),
        "is_summed": False,
        "rivals": None,
        "lookalike": None,
    }
    lines: list[Row] = [
        line
        | shared
        | _litre_columns(line["litres"])
        | _range_columns(line)
        | _window_columns(line)
        | {"product": line["product"] and spellings.of(line["product"])}
        for line in orders
    ]
    alike = defaultdict(list)
    for line in lines:
        # A line that is invalid anyway is no rival to a sound one, and is not summed with it.
        is_sound = not line["fault"] and line["delivery_date"] and (line["most_litres"] or 0) > 0
        if is_sound and line["station_id"] and line["product"]:
            alike[line["station_id"], line["product"]].append(line)
    left_out = defaultdict(list)
    for line in filtered:
        left_out[line["station_id"], spellings.of(line["product"] or "")].append(line)
    for key, repeats in alike.items():
        if len(repeats) > 1 or key in left_out:
            _mark_rivals([*repeats, *left_out[key]])
            _mark_sums([line for line in repeats if not line["rivals"]])
    if not products:
        _mark_lookalikes(grouped(lines, "product"))
    return lines


def _window_columns(line: Row) -> Row:
    """`window` has both ends as an Order takes them, if either has a date."""
    day = line["delivery_date"]
    if not day or not (line["earliest_on"] or line["latest_on"]):
        return _UNDATED
    earliest = _moment(line["earliest_on"], line["earliest"], time.min)
    latest = _moment(line["latest_on"], line["latest"], time(23, 59, 59))
    midnight = datetime.combine(day, time.min)
    if latest == midnight and (line["earliest_on"] or day) == day:
        latest = midnight + timedelta(days=1)  # As in a time with no date, 00:00 ends the day.
    windows = unloading_windows(Station(""), [Order("", "", 1, earliest, latest)], day)
    ends = {"from": earliest, "until": latest}
    text = " ".join(f"{word} {str(moment)[:-3]}" for word, moment in ends.items() if moment)
    is_out_of_reach = any(each.closes <= 0 or each.opens >= _REACH_MINUTES for each in windows)
    return {
        "window": {"earliest": earliest, "latest": latest},
        "backward_window": None if windows else text,
        "window_out_of_reach": text if is_out_of_reach else None,
    }


def _moment(day: date | None, clock: time | None, default: time) -> datetime | time | None:
    return datetime.combine(day, clock or default) if day else clock


def _litre_columns(litres: float | None) -> Row:
    if litres is None:
        return {"whole_litres": None, "litres_rounded_off": None}
    # Clamped just outside what is valid, so that an absurd figure still fits an integer column.
    clamped = min(max(litres, -MAX_LINE_LITRES - 1), MAX_LINE_LITRES + 1)
    whole = math.floor(clamped + 0.5)
    return {"whole_litres": whole, "litres_rounded_off": abs(clamped - whole)}


def _range_columns(line: Row) -> Row:
    least, most = (_litre_columns(line[name])["whole_litres"] for name in ("litres", "max_litres"))
    return {"whole_max_litres": most, "most_litres": least if most is None else most}


def _mark_rivals(repeats: Sequence[Row]) -> None:
    """Lines in different files are rivals, unless each has an order_id and the two differ."""
    files_by_id = defaultdict(set)
    for line in repeats:
        files_by_id[line["order_id"]].add(line["source_file"])
    all_files = {line["source_file"] for line in repeats}

    def files_like(order_id: str | None) -> set[str]:
        return files_by_id[order_id] | files_by_id[None] if order_id else all_files

    rivals = [line for line in repeats if files_like(line["order_id"]) != {line["source_file"]}]
    source = source_of(rivals)
    for line in rivals:
        line["rivals"] = source


def _mark_sums(repeats: Sequence[Row]) -> None:
    """Lines in one file repeat each other, unless each has an order_id and the two differ."""
    for in_file in grouped(repeats, "source_file").values():
        has_ids = all(line["order_id"] for line in in_file)
        for same in grouped(in_file, "order_id").values() if has_ids else [in_file]:
            summary = {
                "is_summed": len(same) > 1,
                "namesakes": source_of(same),
                "summed_litres": sum(line["whole_litres"] or 0 for line in same),
            }
            for line in same:
                line.update(summary)


def _mark_lookalikes(lines_by_product: Mapping[str, Sequence[Row]]) -> None:
    """Of two names that look alike, the first line of the rarer is marked."""
    by_frequency = sorted(lines_by_product, key=lambda name: -len(lines_by_product[name]))
    for usual, rarer in combinations(by_frequency[:MAX_PRODUCTS], 2):
        line = lines_by_product[rarer][0]
        if not line["lookalike"] and look_alike(usual, rarer):
            line["lookalike"] = usual
