"""Order lines with one spelling for each product, whole litres, and their repeats."""

import math
from collections import defaultdict
from collections.abc import Sequence

from data_contracts.contract import Row
from data_contracts.rows.sources import file_of, grouped, source_of
from data_contracts.rows.spellings import Spellings

MAX_LINE_LITRES = 1_000_000_000


def product_spellings(products: Sequence[Row], orders: Sequence[Row]) -> Spellings:
    """The products table's names and aliases; without one, the orders' first spellings."""
    named = [row for row in products if row["product"]]
    aliases = ((alias, row["product"]) for row in named for alias in row["aliases"] or ())
    return Spellings((row["product"] for row in named or orders), aliases)


def order_rows(
    orders: Sequence[Row], stations: Sequence[Row], products: Sequence[Row], spellings: Spellings
) -> list[Row]:
    shared: Row = {
        "stations_file": file_of(stations),
        "products_file": file_of(products),
        "is_summed": False,
        "rivals": None,
    }
    lines: list[Row] = [
        line
        | shared
        | _litre_columns(line["litres"])
        | {"product": line["product"] and spellings.of(line["product"])}
        for line in orders
    ]
    alike = defaultdict(list)
    for line in lines:
        # A line that is invalid anyway is no rival to a sound one, and is not summed with it.
        is_sound = not line["fault"] and line["delivery_date"] and (line["whole_litres"] or 0) > 0
        if is_sound and line["station_id"] and line["product"]:
            alike[line["station_id"], line["product"]].append(line)
    for repeats in alike.values():
        if len(repeats) > 1:
            _mark_rivals(repeats)
            _mark_sums([line for line in repeats if not line["rivals"]])
    return lines


def _litre_columns(litres: float | None) -> Row:
    if litres is None:
        return {"whole_litres": None, "litres_rounded_off": None}
    # Clamped just outside what is valid, so that an absurd figure still fits an integer column.
    clamped = min(max(litres, -MAX_LINE_LITRES - 1), MAX_LINE_LITRES + 1)
    whole = math.floor(clamped + 0.5)
    return {"whole_litres": whole, "litres_rounded_off": abs(clamped - whole)}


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
    for in_file in grouped(repeats, "source_file").values():
        summary = {
            "is_summed": len(in_file) > 1,
            "namesakes": source_of(in_file),
            "summed_litres": sum(line["whole_litres"] for line in in_file),
        }
        for line in in_file:
            line.update(summary)
