"""The manual is run: its commands, SQL, settings and Python, and its links and file names.

The guides run in the order of the README's table, from one empty folder, as a new user follows
them. Any other page runs in the Thai example, with its first day planned. A block that follows
"Save this as `NAME`:" is written to that file. What installs things, never ends or would undo the
example goes in a `console` block, where only the spelling of fuelroute's flags is checked.
"""

import os
import re
import shlex
import shutil
import subprocess
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import pytest
from typer.testing import CliRunner

from connectors.settings import read_settings
from fuelroute.cli import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
# A row of the README's table of guides: the step, the link, and what the guide covers.
GUIDE_ROW = re.compile(r"(?m)^\|[^|]*\| \[[^]]+\]\((docs/\w+\.md)\) \| \w")
GUIDES = [ROOT / name for name in GUIDE_ROW.findall(PAGES[0].read_text(encoding="utf-8"))]
BLOCK = re.compile(r"(?ms)(?:\bas\s`([^`]+)`:\n\n)?^ *```(\w*)\n(.*?)^ *```$")
RUNNABLE = ("sh", "sql", "python")
SOURCE_PATH = re.compile(
    r"`((?:fuelroute|flows|connectors|data_contracts|models|sql|tests|benchmarks)/[\w/.*]*)`"
)
QUICKLY = ["--direct", "--iterations", "200"]

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def pages_with(*languages, among=PAGES):
    pages = [page for page in among if blocks_in(page, *languages)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def blocks_in(page, *languages):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(language, code) for _, language, code in blocks if language in languages]


def prose_of(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def commands_in(code):
    """Each command's words. A line may end in a backslash, or inside quotes."""
    pending = ""
    for line in code.replace("\\\n", "").splitlines(keepends=True):
        pending += line
        try:
            words = shlex.split(pending, comments=True)
        except ValueError:
            continue
        pending = ""
        if words:
            yield words
    assert not pending, f"A quote is never closed: {pending}"


def fuelroute(*arguments):
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert result.exit_code == 0, f"fuelroute {shlex.join(arguments)}\n{result.output}"


def hurried(arguments):
    """A few counted steps, in place of the page's own limit, and two days of a range."""
    if "--to" in arguments:
        first = date.fromisoformat(arguments[arguments.index("--from") + 1])
        place = arguments.index("--to")
        arguments = (*arguments[: place + 1], str(first + timedelta(1)), *arguments[place + 2 :])
    for flag in ("--time-limit", "--iterations"):
        if flag in arguments:
            place = arguments.index(flag)
            arguments = arguments[:place] + arguments[place + 2 :]
    return [*arguments, *QUICKLY]


def run_command(program, *arguments):
    if program == "cd":
        os.chdir(*arguments)
    elif Path(program).name != "fuelroute":
        subprocess.run([program, *arguments], check=True)
    elif arguments[0] in ("plan", "backfill"):
        fuelroute(*hurried(arguments))
    else:
        fuelroute(*arguments)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    root = tmp_path_factory.mktemp("example")
    fuelroute("init", str(root), "--example", "thailand")
    fuelroute("plan", "--workspace", str(root), "--date", "2026-01-05", *QUICKLY)
    return root


def run_examples(page):
    python_names = {"__name__": "__main__"}
    for file_name, language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file_name:
            Path(file_name).parent.mkdir(exist_ok=True)
            Path(file_name).write_text(code, encoding="utf-8")
        elif language == "sql":
            fuelroute("sql", "--", code)
        elif language == "python":
            exec(compile(code, page.name, "exec"), python_names)
        elif language == "sh":
            for words in commands_in(code):
                run_command(*words)


@pytest.mark.slow
def test_the_guides_run_one_after_another(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for guide in GUIDES:
        run_examples(guide)


@pages_with(*RUNNABLE, among=[page for page in PAGES if page not in GUIDES])
@pytest.mark.slow
def test_the_other_examples_run(page, example, tmp_path, monkeypatch):
    shutil.copytree(example, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    run_examples(page)


def test_each_guide_leads_on_to_the_next():
    assert GUIDES[0].name == "start.md"
    for guide, following in pairwise(GUIDES):
        assert re.search(rf"Next:\s\[[^]]+\]\({following.name}\)", prose_of(guide)), guide.name


def test_the_readme_lists_every_page():
    readme, *pages = PAGES
    names = [page.relative_to(ROOT).as_posix() for page in pages]
    assert [name for name in names if f"]({name})" not in prose_of(readme)] == []


@pages_with("console")
def test_commands_that_are_not_run_have_real_flags(page):
    for _, session in blocks_in(page, "console"):
        for arguments in re.findall(r"(?m)^\$ (?:\S*/)?fuelroute ([^|&>#\n]*)", session):
            fuelroute(*shlex.split(arguments), "--help")


@pages_with("toml")
def test_the_settings_are_valid(page, tmp_path):
    path = tmp_path / "fuelroute.toml"
    for _, settings in blocks_in(page, "toml"):
        path.write_text(settings, encoding="utf-8")
        assert read_settings(path).model_fields_set


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors_of(target))


@every_page
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!\w+:)([^)\s]+)", prose_of(page))
    assert [link for link in links if not leads_somewhere(page, link)] == []


@every_page
def test_the_source_files_that_are_named_exist(page):
    assert [name for name in SOURCE_PATH.findall(prose_of(page)) if not any(ROOT.glob(name))] == []
