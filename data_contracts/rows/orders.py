"""The day's own rows: order lines with whole litres, dated windows and repeats, and locks."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from itertools import combinations

from data_contracts.contract import Row
from data_contracts.rows.sources import by_product, file_of, grouped, is_board_file, source_of
from data_contracts.rows.spellings import Spellings, look_alike, spelt
from models.day import MAX_PRODUCTS, Order, Station
from models.missed_orders.lines import CARRIED_OVER
from models.ranges import MAX_LINE_LITRES
from models.rules.hours import Window, unloading_windows
from models.units import DAY_MINUTES
from models.wording import truck_named

# A shift that starts late on the delivery date ends before the next day does.
_REACH_MINUTES = 2 * DAY_MINUTES
_UNDATED: Row = {"window": {}, "backward_window": None, "window_out_of_reach": None}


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
        line | shared | _litre_columns(line) | _window_columns(line)
        for line in spelt(orders, spellings)
    ]
    left_out = by_product(spelt(filtered, spellings))
    # A line that is invalid anyway is no rival to a sound one, and is not summed with it.
    own = (line for line in lines if _is_sound(line) and line["source_file"] != CARRIED_OVER)
    for key, repeats in by_product(own).items():
        if len(repeats) > 1 or key in left_out:
            _mark_rivals([*repeats, *left_out[key]])
            _mark_sums([line for line in repeats if not line["rivals"]])
    if not products:
        _mark_lookalikes(grouped(lines, "product"))
    return lines


def sound_lines(orders: Sequence[Row], spellings: Spellings) -> list[Row]:
    """Those that can be read as an Order, whatever the contracts may hold against them."""
    lines = (row | _litre_columns(row) | _window_columns(row) for row in spelt(orders, spellings))
    return list(filter(_is_sound, lines))


def lock_rows(locks: Sequence[Row], vehicle_ids: Collection[str]) -> list[Row]:
    """A truck's name, as in "Rigid #2", is taken apart. `named_number` is the number in it."""
    rows = []
    for lock in locks:
        vehicle_id, number = truck_named(lock["vehicle_id"] or "", vehicle_ids)
        given = lock["vehicle_number"]
        numbers = {"vehicle_number": number if given is None else given, "named_number": number}
        rows.append(lock | numbers | {"vehicle_id": vehicle_id or None})
    return rows


def _is_sound(line: Row) -> bool:
    most = line["whole_litres"] if line["max_litres"] is None else line["whole_max_litres"]
    is_filled = line["delivery_date"] and line["station_id"] and line["product"] and most
    return bool(is_filled and most > 0 and not line["fault"])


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
    windows = _common_windows([{"earliest": earliest, "latest": latest}], day)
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


def _litre_columns(line: Row) -> Row:
    (least, rounded_off), (most, _) = _rounded(line["litres"]), _rounded(line["max_litres"])
    return {"whole_litres": least, "litres_rounded_off": rounded_off, "whole_max_litres": most}


def _rounded(litres: float | None) -> tuple[int | None, float | None]:
    """The whole litres, and how much was rounded off."""
    if litres is None:
        return None, None
    # Clamped just outside what is valid, so that an absurd figure still fits an integer column.
    clamped = min(max(litres, -MAX_LINE_LITRES - 1), MAX_LINE_LITRES + 1)
    whole = math.floor(clamped + 0.5)
    return whole, abs(clamped - whole)


def _mark_rivals(repeats: Sequence[Row]) -> None:
    """Lines in different files are rivals, unless each has an order_id and the two differ.

    A line from the board was entered on top of the others, so only its order_id makes it a rival.
    """
    files_by_id = defaultdict(set)
    for line in repeats:
        files_by_id[line["order_id"]].add(line["source_file"])
    other_files = {line["source_file"] for line in repeats if not _is_from_board(line)}

    def files_like(line: Row) -> set[str]:
        own = files_by_id[line["order_id"]]
        if _is_from_board(line):
            return own
        return own | files_by_id[None] if line["order_id"] else other_files

    rivals = [line for line in repeats if files_like(line) != {line["source_file"]}]
    source = source_of(rivals)
    for line in rivals:
        line["rivals"] = source


def _mark_sums(repeats: Sequence[Row]) -> None:
    """Lines in one file repeat each other, unless each has an order_id and the two differ.

    A line from the board may repeat any that has no order_id.
    """
    groups: list[list[Row]] = []
    for in_file in grouped(repeats, "source_file").values():
        has_ids = all(line["order_id"] for line in in_file)
        groups += grouped(in_file, "order_id").values() if has_ids else [in_file]
    if any(map(_is_from_board, repeats)) and not all(line["order_id"] for line in repeats):
        groups = [list(repeats)]
    for same in groups:
        summary = {
            "is_summed": len(same) > 1 and _have_a_time_in_common(same),
            "namesakes": source_of(same),
            "summed_litres": sum(line["whole_litres"] or 0 for line in same),
        }
        for line in same:
            line.update(summary)


def _is_from_board(line: Row) -> bool:
    return bool(line["order_id"]) and is_board_file(line["source_file"])


def _have_a_time_in_common(lines: Sequence[Row]) -> bool:
    """A morning and an evening line are no repeats, and are never summed."""
    ends = (line | line["window"] for line in lines)
    return bool(_common_windows(ends, lines[0]["delivery_date"]))


def _common_windows(lines: Iterable[Row], day: date) -> Sequence[Window]:
    """At a station that is always open, so holidays play no part."""
    orders = [Order("", "", 1, line["earliest"], line["latest"]) for line in lines]
    return unloading_windows(Station(""), orders, day, holidays=())


def _mark_lookalikes(lines_by_product: Mapping[str, Sequence[Row]]) -> None:
    """Of two names that look alike, the first line of the rarer is marked."""
    by_frequency = sorted(lines_by_product, key=lambda name: -len(lines_by_product[name]))
    for usual, rarer in combinations(by_frequency[:MAX_PRODUCTS], 2):
        line = lines_by_product[rarer][0]
        if not line["lookalike"] and look_alike(usual, rarer):
            line["lookalike"] = usual
