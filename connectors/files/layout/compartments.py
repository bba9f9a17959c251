"""A truck's compartments, listed in one cell or each in a column of its own."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from connectors.files.grid import MERGED, matches
from connectors.files.layout.body import Body
from connectors.files.layout.header_units import split_unit
from connectors.files.spelling import key_of, listed, plain
from connectors.files.values.cells import NO_VALUE, Cells, Parsed
from connectors.files.values.numbers import read_numbers
from connectors.files.values.units import VOLUME
from models.errors import InputRefused

_NUMBERED = re.compile(
    "(?:compartments?|component|comp|cmp|chamber|tank|pot|kammer|ช่อง|c|m)?(?:no)?"
    r"(\d{1,3})(?:capacity|size|volume)?"
)

# A comma or space parts two sizes only where it cannot be inside a number.
_BETWEEN_SIZES = re.compile(r"\s*[|;+/\n]\s*|,\s+|(?<=\d)[, ](?=\d{4})|(?<=\d{4})[, ](?=[1-9]\d\d)")
_REPEATED = re.compile(r"([1-9]\d?) ?[x\xd7*] ?(.+)", re.I)
_UNIT = re.compile(r"(?<=\d) ?[^\W\d]\D*3?$")


class _CompartmentColumn(NamedTuple):
    number: int
    at: int
    unit: str | None


def read_compartments(body: Body) -> tuple[Parsed, dict[int, Cells]] | None:
    """Each row's sizes, and the columns that they were read from by index, if there are any."""
    if columns := {c.at: body.cells(c.at, VOLUME, c.unit) for c in _compartment_columns(body)}:
        parsed = read_numbers(list(columns.values()), VOLUME)
        sizes = zip(*(each.values.to_pylist() for each in parsed), strict=True)
        faults = {index: fault for each in parsed for index, fault in each.faults.items()}
        return _compartment_lists(sizes, faults), columns
    if body.has("compartments"):
        cells = body.cells_of("compartments")
        return _read_volume_lists(cells), {body.candidates["compartments"][0].index: cells}
    return None


def _compartment_columns(body: Body) -> list[_CompartmentColumn]:
    """In the order of their numbers; none if the sizes are listed in one column instead."""
    if body.has("compartments") and not _only_counts_them(body):
        return []
    numbered = (_numbered(label, at) for at, label in enumerate(body.header.labels))
    found = sorted(column for column in numbered if column)
    numbers = [column.number for column in found]
    if len(found) == 1 and numbers != [1]:  # "m3" alone is a unit.
        return []
    if numbers != list(range(1, len(found) + 1)):
        labels = listed(body.header.labels[column.at] for column in found)
        raise InputRefused(
            f"{body.name}: the compartment columns {labels} do not count up from 1. Number them "
            "1, 2, 3 and so on, with none missing or repeated."
        )
    if found:
        _refuse_misspelt(body, found)
    return found


def _numbered(label: str, at: int) -> _CompartmentColumn | None:
    for stem, unit in (split_unit(label, VOLUME), (label, None)):
        if found := _NUMBERED.fullmatch(key_of(stem)):
            return _CompartmentColumn(int(found[1]), at, unit)
    return None


def _only_counts_them(body: Body) -> bool:
    match = body.candidates["compartments"][0]
    return bool(matches(body.data.columns[match.index], r"^\x02?\d?\d?$").all())


def _refuse_misspelt(body: Body, found: list[_CompartmentColumn]) -> None:
    """A typo in the last header leaves no gap in the numbers, but would lose a compartment."""
    after = body.header.labels[found[-1].at + 1 : found[-1].at + 2]
    if after and re.findall(r"\d+", split_unit(after[0], VOLUME)[0]) == [str(len(found) + 1)]:
        raise InputRefused(
            f"{body.name}: the column {listed(after)} may be one more compartment. Name it like "
            "the others, or list it in ignore_columns."
        )


def _read_volume_lists(cells: Cells) -> Parsed:
    lists = [_sizes(text) for text in cells.texts.to_pylist()]
    owners = np.repeat(np.arange(len(lists)), [len(sizes) for sizes in lists])
    sizes = pa.array([size for sizes in lists for size in sizes], pa.string())
    flat = replace(cells, texts=sizes, row_numbers=cells.row_numbers[owners])
    [parsed] = read_numbers([flat], VOLUME)
    faults = {int(owners[index]): fault for index, fault in parsed.faults.items()}
    volumes: list[list[float]] = [[] for _ in lists]
    for owner, litres in zip(owners, parsed.values.to_pylist(), strict=True):
        volumes[owner].append(litres)
    return _compartment_lists(volumes, faults)


def _compartment_lists(volumes: Iterable[Iterable[float]], faults: dict[int, str]) -> Parsed:
    """A size of 0, or none, stands for a compartment that the truck does not have."""
    kept = (
        None if index in faults else [litres for litres in sizes if litres] or None
        for index, sizes in enumerate(volumes)
    )
    return Parsed(pa.array(kept, pa.list_(pa.float64())), faults)


def _sizes(text: str) -> list[str]:
    if plain(text).casefold() in NO_VALUE:
        return []
    if text.startswith("#"):
        return [text]
    parts = [*filter(None, _BETWEEN_SIZES.split(text.strip("[](){} " + MERGED)))]
    repeats = [_REPEATED.fullmatch(part) for part in parts]
    sizes = [each[2] if each else part for part, each in zip(parts, repeats, strict=True)]
    # In "9|6|6 kL" the one unit is meant for all.
    units = [_UNIT.search(size) for size in sizes]
    if units and units[-1] and not any(units[:-1]):
        sizes = [size + units[-1][0] for size in sizes[:-1]] + sizes[-1:]
    counts = (int(each[1]) if each else 1 for each in repeats)
    return [size for size, count in zip(sizes, counts, strict=True) for _ in range(count)]
