import json
from datetime import date

import great_expectations as gx
import great_expectations.expectations as gxe
import pytest
from great_expectations.expectations.row_conditions import Column

from tests.cli.commands import (
    MONDAY,
    QUICKLY,
    csv_rows,
    fuelroute,
    plan,
    published,
    published_days,
    road_workspace,
    write_orders,
)

# The orders are 4,000, 1,500 and 2,500 litres, in rows 2 to 4.
AT_MOST_3000 = {"column": "litres", "max_value": 3000}


@pytest.fixture
def root(tmp_path):
    (road_workspace(tmp_path) / "contracts").mkdir()
    return tmp_path


def save(root, table, *expectations, **options):
    suite = gx.ExpectationSuite(name=table, expectations=list(expectations), **options)
    (root / "contracts" / f"{table}.json").write_text(json.dumps(suite.to_json_dict()))


def check(root):
    result = fuelroute(root, "check", "--date", MONDAY)
    return result.exit_code, " ".join(result.output.split())


def own_results(root):
    columns = "severity, passed, failing_rows"
    return csv_rows(root, f"select {columns} from all_contract_results where contract like '%json'")


def test_every_kind_of_expectation_can_refuse_the_day(root):
    failing = [
        (gxe.ExpectTableRowCountToBeBetween(min_value=4), '(min_value=4)", with 3 observed'),
        (gxe.ExpectColumnSumToBeBetween(column="litres", max_value=7999), "with 8000 observed"),
        (gxe.ExpectColumnValuesToBeBetween(**AT_MOST_3000), "row 2: litres 4000 fails"),
        (gxe.ExpectColumnValuesToBeBetween(**AT_MOST_3000, mostly=0.7), "mostly=0.7"),
        (gxe.ExpectColumnValuesToNotBeNull(column="order_id"), "row 4: order_id (blank) fails"),
        (gxe.ExpectColumnValuesToBeUnique(column="product"), "row 3: product petrol fails"),
        (gxe.ExpectColumnToExist(column="price"), "expect_column_to_exist(column=price)"),
        (
            gxe.ExpectCompoundColumnsToBeUnique(column_list=["delivery_date", "product"]),
            "row 4: delivery_date 2026-01-05, product petrol fails",
        ),
        (
            gxe.ExpectColumnDistinctValuesToContainSet(column="product", value_set=["kerosene"]),
            'value_set=["kerosene"]',
        ),
    ]
    save(root, "orders", *(expectation for expectation, _ in failing))
    exit_code, output = check(root)
    assert exit_code == 3
    assert [said for _, said in failing if said not in output] == []
    assert own_results(root) == [f"blocking,false,{rows}" for rows in (0, 0, 1, 1, 3, 2, 0, 2, 0)]


def test_expectations_that_hold_are_stored_as_passed(root):
    save(
        root,
        "orders",
        gxe.ExpectColumnValuesToBeBetween(**AT_MOST_3000, mostly=0.6),
        gxe.ExpectColumnSumToBeBetween(column="litres", max_value={"$PARAMETER": "most"}),
        gxe.ExpectColumnValuesToBeInSet(column="delivery_date", value_set=[date(2026, 1, 5)]),
        gxe.ExpectColumnValuesToBeBetween(column="delivery_date", min_value=date(2026, 1, 1)),
        gxe.ExpectColumnValuesToBeBetween(
            **AT_MOST_3000, row_condition=Column("product") == "petrol"
        ),
        suite_parameters={"most": 8000},
    )
    assert plan(root).exit_code == 0
    assert own_results(root) == ["blocking,true,0"] * 5


@pytest.mark.parametrize("severity", ["warning", "info"])
def test_a_milder_severity_warns_and_sets_nothing_aside(root, severity):
    small = gxe.ExpectColumnValuesToBeBetween(**AT_MOST_3000, severity=severity)
    save(root, "orders", small.copy(update={"description": "drops are small"}))
    result = plan(root, "--allow-partial")
    assert (result.exit_code, published(root)[0]["litres_delivered"]) == (0, 8000)
    assert 'litres 4000 fails "drops are small"' in " ".join(result.stdout.split())
    assert own_results(root) == ["warning,false,1"]


def test_a_refusal_is_stored_and_on_the_page_as_text(root):
    few = gxe.ExpectTableRowCountToBeBetween(max_value=2, description="<b>few</b> stations")
    save(root, "stations", few)
    assert (plan(root).exit_code, published_days(root)) == (3, [])
    assert own_results(root) == ["blocking,false,0"]
    page = (root / "reports" / MONDAY / "refused.html").read_text()
    assert "Expected: &lt;b&gt;few&lt;/b&gt; stations" in page
    assert "<b>few" not in page


def test_a_partial_plan_sets_failing_lines_aside_but_waives_no_total(root):
    save(root, "orders", gxe.ExpectColumnValuesToBeBetween(**AT_MOST_3000))
    assert "--allow-partial" in check(root)[1]
    assert plan(root, "--allow-partial").exit_code == 4
    (line,) = published(root, "unserved")
    assert (line["station_id"], line["litres"], line["reason"]) == ("S10", 4000, "invalid_order")
    assert "contracts/orders.json" in line["detail"]

    save(root, "orders", gxe.ExpectColumnSumToBeBetween(**AT_MOST_3000))
    assert plan(root, "--allow-partial").exit_code == 3


def test_a_suite_sees_one_days_orders_in_a_backfill(root):
    write_orders(root, "2026-01-06", ["S10,diesel,1000"])
    save(root, "orders", gxe.ExpectTableRowCountToEqual(value=1))
    span = "--from", MONDAY, "--to", "2026-01-06", "--workers", 1
    assert fuelroute(root, "backfill", *span, "--direct", *QUICKLY).exit_code == 3
    assert published_days(root) == ["2026-01-06"]


def test_lists_times_and_distances_can_be_checked(root):
    (root / "inputs/stations.csv").write_text("station_id,opens\nS10,6:30\nS20,\nS30,7 am\n")
    save(root, "stations", gxe.ExpectColumnValuesToBeInSet(column="opens", value_set=["06:30"]))
    save(
        root,
        "vehicles",
        gxe.ExpectColumnValuesToBeInSet(column="compartments", value_set=["5000|5000"]),
    )
    save(root, "distances", gxe.ExpectColumnValuesToBeBetween(column="km", max_value=25))
    save(root, "durations", gxe.ExpectTableRowCountToEqual(value=0))
    _, output = check(root)
    assert "stations.csv, row 4: opens 07:00" in output
    assert "D to S30: km 30 fails" in output
    assert own_results(root) == [
        "blocking,false,2",
        "blocking,true,0",
        "blocking,false,1",
        "blocking,true,0",
    ]


def test_readings_can_be_checked_and_orders_made_from_them_are_not(root):
    inputs = root / "inputs"
    (inputs / "tanks.csv").write_text("station_id,product,capacity_litres\nS10,diesel,9000\n")
    (inputs / "readings.csv").write_text(
        "read_at,station_id,product,litres\n"
        "2026-01-04 08:00,S10,diesel,3500\n2026-01-04 22:00,S10,diesel,1000\n"
    )
    (inputs / "sales.csv").write_text(
        "sales_date,station_id,product,litres\n2026-01-04,S10,diesel,2500\n"
    )
    write_orders(root, MONDAY, ["S20,petrol,1500"])
    save(root, "orders", gxe.ExpectTableRowCountToEqual(value=1))
    save(root, "readings", gxe.ExpectColumnValuesToBeBetween(**AT_MOST_3000))
    save(root, "sales", gxe.ExpectColumnSumToBeBetween(column="litres", min_value=2500))
    assert "readings.csv, row 2: litres 3500 fails" in check(root)[1]
    assert own_results(root) == ["blocking,true,0", "blocking,false,1", "blocking,true,0"]
    assert csv_rows(root, "select count(*) from orders") == ["2"]


def test_a_suite_that_does_not_load_refuses_the_day_by_name(root):
    (root / "contracts" / "vehicles.json").write_text("{")
    exit_code, output = check(root)
    assert exit_code == 3
    assert "error: contracts/vehicles.json, line 1: this is not JSON" in output


def test_a_misnamed_suite_is_not_passed_over_in_silence(root):
    for name in ("order.json", "stations.yml", "README.md"):
        (root / "contracts" / name).write_text("{}")
    exit_code, output = check(root)
    assert exit_code == 0
    assert "contracts/order.json is not run. Did you mean orders.json?" in output
    assert "contracts/stations.yml is not run" in output
    assert "README" not in output
