import csv
import io
import json
import math
import signal

import psutil
import pytest

from fuelroute.terminal.answers import print_answer
from tests.cli.commands import (
    MONDAY,
    eventually,
    fuelroute,
    plan,
    road_workspace,
    start,
    write_orders,
)

AWKWARD = """select 'ดีเซล, "B7"' as product, 0.1::double + 0.2::double as share, 1.50 as price,
    null as nothing, true as metered, date '2026-01-05' as day, [1, 2] as list"""


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    root = road_workspace(tmp_path_factory.mktemp("planned"))
    plan(root)
    return root


def test_a_table_shows_the_published_rows(planned):
    said = fuelroute(planned, "sql", "select delivery_date, total_cost from days").stdout
    assert said.splitlines()[2].split() == [MONDAY, "160.0"]
    assert said.endswith("1 row\n")


def test_csv_is_exact(planned):
    said = fuelroute(planned, "sql", AWKWARD, "--format", "csv").stdout
    assert list(csv.reader(io.StringIO(said))) == [
        ["product", "share", "price", "nothing", "metered", "day", "list"],
        ['ดีเซล, "B7"', "0.30000000000000004", "1.50", "", "true", MONDAY, "[1, 2]"],
    ]


@pytest.mark.parametrize("text", ["=1+1", " =A1", "+A1", "-1+1", "@SUM(A1)", "\t=1+1"])
def test_csv_marks_a_formula_as_text(capsys, text):
    print_answer([text], [[text]], "csv")
    assert list(csv.reader(io.StringIO(capsys.readouterr().out))) == [[f"'{text}"]] * 2


def test_csv_leaves_all_that_is_no_formula_as_it_is(capsys):
    row = [-5, -1e-9, -math.inf, "-5", "-1.5e-3", "+44 20 7946", "-", "=", "A-1", "a=b", "'x"]
    print_answer(["x"] * len(row), [row], "csv")
    assert capsys.readouterr().out.splitlines()[1] == ",".join(map(str, row))


def test_json_keeps_types(planned):
    (row,) = json.loads(fuelroute(planned, "sql", AWKWARD, "--format", "json").stdout)
    assert list(row.values()) == ['ดีเซล, "B7"', 0.1 + 0.2, 1.5, None, True, MONDAY, [1, 2]]


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("from unserved", []),
        ("select 'nan'::double as x", [{"x": None}]),
        ("select 1 as x, 2 as x", [{"x": 1, "x_1": 2}]),
    ],
)
def test_json_is_valid_and_loses_no_column(planned, query, rows):
    assert json.loads(fuelroute(planned, "sql", query, "--format", "json").stdout) == rows


def test_a_table_spells_out_control_codes_and_reads_no_markup(planned):
    said = fuelroute(planned, "sql", """select chr(27) || '[2J[/red]' as "[/b]" """).stdout
    assert "\\x1b[2J[/red]" in said
    assert "[/b]" in said


def test_a_long_table_says_that_it_is_cut_short(planned):
    assert "The first 1,000 of 5,000 rows" in fuelroute(planned, "sql", "from range(5000)").stdout


def test_rows_too_wide_for_a_terminal_get_a_line_for_each_column(planned, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("COLUMNS", "60")
    lines = fuelroute(planned, "sql", "from days").stdout.splitlines()
    assert ["total_cost", "160.0"] in [line.split() for line in lines]
    assert "published_at_utc," in fuelroute(planned, "sql", "from days limit 0").stdout.split()


@pytest.mark.parametrize("query", ["selec 1", "from nowhere", "drop view days"])
def test_a_bad_query_is_refused(planned, query):
    result = fuelroute(planned, "sql", query)
    assert (result.exit_code, result.stdout) == (3, "")


def test_ctrl_c_stops_an_endless_query(planned):
    with start(planned, "sql", "select sum(range) from range(1e15::bigint)") as run:
        try:
            # Starting up takes far less work than this, so the query is under way.
            eventually(lambda: psutil.Process(run.pid).cpu_times().user > 3)
            run.send_signal(signal.SIGINT)
            assert run.wait(60) == 130
        finally:
            run.kill()


def test_a_reader_that_leaves_early_is_no_failure(planned):
    with start(planned, "sql", "from range(500000)", "--format", "csv") as run:
        assert run.stdout.readline() == "range\n"
        run.stdout.close()
    assert run.returncode == 0


def test_a_small_far_drop_bears_its_km_when_cost_is_shared_by_standalone_trips(tmp_path):
    root = road_workspace(tmp_path)
    write_orders(root, MONDAY, ["S10,diesel,7000", "S30,diesel,1000"])
    plan(root)
    shares = "select station_id, total_cost, cost_by_standalone from cost_to_serve"
    answer = fuelroute(root, "sql", shares, "--format", "csv").stdout.split()
    # The truck costs 100 + 60. Alone, the stops would take 20 km and 60.
    assert answer[1:] == ["S10,140.0,40.0", "S30,20.0,120.0"]
