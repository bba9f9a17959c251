"""A query that names its days opens no others, and answers as if it had."""

import shutil
from collections import Counter
from dataclasses import replace

import pytest

from connectors.views import analytics
from connectors.views.catalogue import VIEWS
from models.errors import FuelrouteError
from tests.connectors.workspaces import TUESDAY, make_workspace, plan_day, write

ON_MONDAY = "delivery_date = '2026-01-05'"
ONLY_MONDAY = [
    f"from stops where {ON_MONDAY}",
    "from Stops s where litres > 0 and S.Delivery_Date < date '2026-01-07' - 1",
    "from days where delivery_date between '2025-01-01' and '2026-01-05'",
    "from days where delivery_date in ('2026-01-05', '2030-1-1') and delivery_date < current_date",
    f"from routes join stops using (run_id, route_id) where routes.{ON_MONDAY}",
    f"from routes r left join stops s on s.run_id = r.run_id where s.{ON_MONDAY}",
    f"from daily_kpis join truck_utilisation using (delivery_date) where {ON_MONDAY}",
    f"with mine as (from drops where {ON_MONDAY}) select sum(litres) from mine",
    f"select (select count(*) from loads where {ON_MONDAY}) from days where {ON_MONDAY}",
]
OTHER_DAYS_TOO = [
    "from days",
    f"from days where {ON_MONDAY} or total_cost > 0",
    f"from days a join days b on a.status = b.status where a.{ON_MONDAY}",
    f"from days a, days b where a.{ON_MONDAY}",
    f"from routes join stops using (route_id) where routes.{ON_MONDAY}",
    f"from days a join days b on a.delivery_date + 1 = b.delivery_date where a.{ON_MONDAY}",
    f"select (select count(*) from days) from days where {ON_MONDAY}",
    f"select run_id from days where {ON_MONDAY} union all select run_id from days",
    f"from (select *, count(*) over () from days) where {ON_MONDAY}",
    f"with stops as (select date '2026-01-05' delivery_date from days) "
    f"from stops where {ON_MONDAY}",
    f"from (select date '2026-01-05' as delivery_date) d join days on true where d.{ON_MONDAY}",
    "from (values (date '2026-01-06')) t(day) left join days on day = delivery_date "
    "where delivery_date is null",
    "from days where delivery_date = (select max(delivery_date) from days)",
    "from days where delivery_date = '2026-01-05' or random() >= 0",
    "from weekly_demand",
    f"from forecast_errors where {ON_MONDAY}",
]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    workspace = make_workspace(tmp_path_factory.mktemp("days") / "whole")
    plan_day(workspace, fixed_cost=999)
    plan_day(workspace)
    plan_day(workspace, scenario="cheap", fixed_cost=5)
    write(workspace, "stations.csv", "station_id,name\nA,Renamed\n")
    plan_day(workspace, TUESDAY)
    return workspace


@pytest.fixture(scope="module")
def damaged(whole):
    """Every file of Tuesday's runs is unreadable."""
    root = shutil.copytree(whole.root, whole.root.with_name("damaged"))
    for path in list(root.glob(f"history/runs/{TUESDAY}/*/*")):
        path.write_bytes(b"")
        path.with_name("recent_sales.parquet").write_bytes(b"")
    return replace(whole, root=root)


def answer(workspace, sql):
    return Counter(map(repr, analytics.query(workspace, sql).rows))


def answer_from_all_days(workspace, sql):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(analytics, "days_asked", lambda *_: None)
        return answer(workspace, sql)


@pytest.mark.parametrize("sql", ONLY_MONDAY)
def test_other_days_are_not_opened(whole, damaged, sql):
    assert answer(damaged, sql) == answer_from_all_days(whole, sql) != Counter()


@pytest.mark.parametrize("sql", OTHER_DAYS_TOO)
def test_a_query_that_may_depend_on_other_days_reads_them(damaged, sql):
    with pytest.raises(FuelrouteError, match="2026-01-06"):
        answer(damaged, sql)


def test_no_daily_view_looks_at_another_day(whole):
    # The others only pass on the stored rows of a run.
    for view in (v for v in VIEWS if v.is_daily and v.sql_name.startswith("views/")):
        sql = f"from {view.name} where {ON_MONDAY}"
        assert answer(whole, sql) == answer_from_all_days(whole, sql), view.name


def test_master_data_is_the_latest_whichever_day_is_asked(whole):
    sql = f"select distinct name from stops join stations using (station_id) where {ON_MONDAY}"
    assert analytics.query(whole, sql).rows == [("Renamed",)]


def test_a_day_with_no_run_has_no_rows(whole):
    assert not answer(whole, "from daily_kpis where delivery_date = '1999-01-01'")
