import ast
import copy
import pickle
import re
from pathlib import Path

import pytest

from models.errors import InputRefused
from models.messages import joined, without_full_stop, worded

TOO_MUCH = worded("{} orders {:, litres}, but T holds {:, (litres)}.", "{60 km}", 12000, 9000)


def quantities(message):
    return [part for part in message.parts if part[1]]


def test_a_message_reads_as_plain_metric_words():
    plain = "{60 km} orders 12,000 litres, but T holds 9,000."
    assert (TOO_MUCH, f"{TOO_MUCH}", str(InputRefused(TOO_MUCH))) == (plain,) * 3
    assert worded("{:litres}, {size:(litres)}", 1, size=[10.0, None]) == "1 litre, 10|(blank)"


@pytest.mark.parametrize(
    "passed_on",
    [
        lambda message: worded("{source}: {detail}", source="5 kg.csv", detail=message),
        lambda message: joined(["It is 5 km away.", message, ""]),
        lambda message: pickle.loads(pickle.dumps(InputRefused(message))).messages[0],
        without_full_stop,
        copy.deepcopy,
    ],
)
def test_it_keeps_its_quantities_and_gains_none(passed_on):
    assert quantities(passed_on(TOO_MUCH)) == [("12,000 litres", "litres"), ("9,000", "litres")]


ROOT = Path(__file__).parents[2]
BARE_UNIT = re.compile(
    r"""
    \{[^A-Z{}][^{}]*\}\ (litres?|km|kg)\b  # A field before a unit, unless it is a constant.
    # A field that is named after a unit, unless it is the cell of the column just named.
    | (?<!_litres)(?<!_km)(?<!_kg)\ \{[\w.]*[._](litres|km|kg)(:[,.\dfg]*)?\}
    """,
    re.VERBOSE,
)
A_MESSAGE = re.compile(r"\b(worded|joined)\(|\.(detail|alert)$")


def bare_units_in(source):
    """Text that gives a quantity without marking it, or that formats the mark away."""
    tree = ast.parse(source)
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        if (is_text or isinstance(node, ast.JoinedStr)) and node not in docstrings:
            text = ast.unparse(node)
            # Fractions of a litre make sense only in litres.
            if BARE_UNIT.search(text) and "whole litres" not in text:
                yield text
        elif isinstance(node, ast.FormattedValue) and A_MESSAGE.search(ast.unparse(node.value)):
            yield ast.unparse(node)


@pytest.mark.parametrize(
    "source",
    [
        'x = f"It orders {n:,} litres."',
        'x = "{source}: it is {away:.1f} km away"',
        'x = f"but T holds {truck.capacity_litres:,}."',
        'x = f"{where}: {cause.detail}"',
    ],
)
def test_a_bare_unit_is_noticed(source):
    assert list(bare_units_in(source))


def test_every_message_marks_its_quantities():
    """The checker's faults are bug reports, and stay as it measured them."""
    folders = ("models", "data_contracts", "connectors", "flows", "fuelroute")
    files = (file for folder in folders for file in (ROOT / folder).rglob("*.py"))
    bare = [
        f"{file.relative_to(ROOT)}: {text}"
        for file in files
        if file.parent != ROOT / "models" / "verify"
        for text in bare_units_in(file.read_text(encoding="utf-8"))
    ]
    assert bare == [], "Write these with models.messages.worded."
