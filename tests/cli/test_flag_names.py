"""The Python API, a deployment and a report have no flags, so only the terminal names them."""

import ast
import re
from pathlib import Path

from typer.main import get_command

from fuelroute.cli import app
from fuelroute.terminal.text import FLAGS, with_flags

ROOT = Path(__file__).parents[2]
WHOLE_COMMAND = re.compile(r"\b(fuelroute|dask) [a-z]+ [^`]*")


def texts_below_the_command_line():
    """Each string that is no docstring, with an f-string's pieces together."""
    for package in ("flows", "connectors", "data_contracts", "models"):
        for path in (ROOT / package).rglob("*.py"):
            nodes = [ast.parse(path.read_text(encoding="utf-8"))]
            for node in nodes:
                if isinstance(node, ast.JoinedStr | ast.Constant):
                    yield path.name, ast.unparse(node)
                elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
                    nodes += ast.iter_child_nodes(node)


def test_a_flag_is_named_only_in_a_whole_command_and_the_terminal_knows_every_option():
    commands = get_command(app).commands.values()
    flags = {flag for command in commands for option in command.params for flag in option.opts}
    parameters = {option.name for command in commands for option in command.params}
    assert set(FLAGS.values()) <= flags
    faults = [
        (file, text)
        for file, text in texts_below_the_command_line()
        if flags & set(re.findall(r"--[a-z-]+", WHOLE_COMMAND.sub("", text)))
        or parameters & set(re.findall(r"`(\w+)`", with_flags(text)))
    ]
    assert faults == []


def test_the_terminal_gives_an_option_its_flag_and_leaves_other_names():
    said = with_flags("Raise `time_limit_seconds`, or rename `models` at once.")
    assert said == "Raise --time-limit, or rename `models` at once."
