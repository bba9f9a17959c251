"""display_units, from the inputs to the terminal, the page and the workbook."""

import html
import json
import re

import pytest
from openpyxl import load_workbook

from tests.cli.commands import MONDAY, fuelroute, plan, published, road_workspace, write_orders

# In litres and km as the reader stores them: 2,000 US gallons, and legs of 10 miles.
ORDER, COMPARTMENT = 7570, 7571
DISTANCES = "site_id,D,S10,S20\nD,0,16.09344,16.09344\nS10,16.09344,0,16.09344\n"
DISTANCES += "S20,16.09344,16.09344,0\n"
FIVE_LINES = [f"S10,diesel,{ORDER}"] * 5


def us_workspace(root, lines, *, compartments=6, column="count", value=1):
    sizes = "|".join([str(COMPARTMENT)] * compartments)
    road_workspace(
        root,
        'display_units = "us"',
        stations="station_id\nS10\nS20\n",
        vehicles=f"vehicle_id,compartments,fixed_cost,{column}\nT,{sizes},120,{value}\n",
        distances=DISTANCES,
    )
    write_orders(root, MONDAY, lines)
    return root


def words(text):
    return " ".join(text.split())


def page_text(root, name="index.html"):
    page = (root / "reports" / MONDAY / name).read_text(encoding="utf-8")
    body = page[page.index("<body>") :].partition("<script>")[0]
    return words(html.unescape(re.sub("<[^>]*>", " ", body)))


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    root = us_workspace(tmp_path_factory.mktemp("us"), [*FIVE_LINES, f"S20,petrol,{ORDER}"])
    return root, words(plan(root).stdout)


def test_the_terminal_shows_the_users_own_figures(planned):
    _, said = planned
    assert "12,000 gallons, 30.0 miles" in said
    assert "Gallons Full Miles" in said
    assert "12,000 100% 30.0" in said
    assert said.count("2,000/2,000") == 6
    assert "summed to 10,000 gallons" in said
    assert not re.search(r"(?i)\b(litres|km)\b", said)


def test_the_page_shows_them(planned):
    text = page_text(planned[0])
    assert "US gallons" in text
    assert "Distance 30.0 mi 400 gal per mi Cost 120 10 per 1,000 gal" in text
    assert "Fill 100% 12,000 of 12,000 gal" in text
    assert "To load diesel 10,000 gal petrol 2,000 gal" in text
    assert not re.search(r"\b(L|litres|[Kk]m)\b", text)


def test_the_workbook_shows_them(planned):
    book = load_workbook(planned[0] / "reports" / MONDAY / "dispatch.xlsx")
    loading, stops = (list(book[name].values) for name in ("Loading", "Stops"))
    assert [row[8:10] for row in loading] == [("Gallons", "Capacity"), *[(2000, 2000)] * 6]
    assert stops[0][8:10] == ("Miles", "Gallons")
    assert sorted(row[8:10] for row in stops[1:]) == [(10, 2000), (10, 10000)]


def test_the_published_tables_stay_metric(planned):
    (day,) = published(planned[0])
    assert (day["litres_delivered"], day["distance_km"]) == (6 * ORDER, pytest.approx(48.28032))


def test_check_and_backfill_show_them(tmp_path):
    root = us_workspace(tmp_path, FIVE_LINES, value=10)
    said = fuelroute(root, "check", "--date", MONDAY).stdout
    assert "10,000 gallons (diesel 10,000)" in said
    assert "10 trucks, 120,000 gallons at one loading" in said

    plan(root)
    dates = ("--from", MONDAY, "--to", MONDAY)
    said = fuelroute(root, "backfill", *dates, "--direct").stdout
    assert "Trucks Miles Cost" in words(said)


@pytest.mark.parametrize(
    ("lines", "truck", "reason"),
    [
        (FIVE_LINES, {"compartments": 4}, r"orders 10,000 gallons, .* holds 8,000\b"),
        (
            [f"S10,diesel,{ORDER + 3785}", "S10,petrol,378"],
            {"compartments": 2},
            r"3,000 gallons of diesel, 100 gallons of petrol.* has 2,000\|2,000\b",
        ),
        (
            [f"S10,diesel,{ORDER}", f"S20,diesel,{ORDER}"],
            {"compartments": 1},
            r"need 4,000 gallons of capacity, .* carry 2,000\b",
        ),
        (FIVE_LINES, {"column": "max_km", "value": 24.14016}, "takes 20 miles, .* drive 15 miles"),
    ],
)
def test_a_refusal_gives_every_figure_in_them(tmp_path, lines, truck, reason):
    root = us_workspace(tmp_path, lines, **truck)
    assert re.search(reason, plan(root).stderr)
    assert re.search(reason, page_text(root, "refused.html"))


def test_an_order_left_out_is_in_them_but_not_in_the_geojson(tmp_path):
    root = us_workspace(tmp_path, [*FIVE_LINES, f"S20,petrol,{ORDER}"], compartments=4)
    places = "latitude,longitude\n"
    (root / "inputs/depots.csv").write_text(f"depot_id,{places}D,40,-80\n")
    (root / "inputs/stations.csv").write_text(f"station_id,{places}S10,40.1,-80\nS20,40,-80.1\n")

    said = words(plan(root, "--allow-partial").stdout)

    assert "(10,000 gallons) left out" in said
    assert "10,000 of 12,000 gal will not be delivered" in page_text(root)
    assert "orders 10,000 gallons" in page_text(root)
    features = json.loads((root / "reports" / MONDAY / "routes.geojson").read_bytes())["features"]
    assert features[0]["properties"]["litres"] == ORDER


def test_a_stored_run_is_shown_later_in_other_units_and_names_stay(tmp_path):
    distances = DISTANCES.replace("S10", "60 km")
    vehicles = f"vehicle_id,compartments\nT,{COMPARTMENT}\n"
    stations = "station_id\n60 km\nS20\n"
    road_workspace(tmp_path, stations=stations, distances=distances, vehicles=vehicles)
    write_orders(tmp_path, MONDAY, [f"60 km,diesel,{ORDER}"] * 2 + ["S20,diesel,1000"])
    plan(tmp_path, "--allow-partial")
    said = "60 km orders {}, but the largest truck, T, holds {}."
    assert said.format("15,140 litres", "7,571") in published(tmp_path, "unserved")[0]["detail"]

    (tmp_path / "fuelroute.toml").write_text('display_units = "us"')
    fuelroute(tmp_path, "report", "--date", MONDAY)
    assert said.format("4,000 gallons", "2,000") in page_text(tmp_path)
    assert "station 60 km orders diesel more than once" in page_text(tmp_path)
    assert "summed to 4,000 gallons" in page_text(tmp_path)

    next(tmp_path.glob(f"history/runs/{MONDAY}/*/quantities.json")).unlink()
    fuelroute(tmp_path, "report", "--date", MONDAY)
    assert "orders 15,140 litres (4,000 gallons), but" in page_text(tmp_path)


@pytest.mark.parametrize("system", ["us", "imperial"])
def test_files_in_gallons_come_out_as_they_went_in(tmp_path, system):
    """Diesel's five lines span three compartments, and the second truck is too weak to help."""
    vehicles = "vehicle_id,Compartments (gal),Max payload (lb),fixed_cost\n"
    vehicles += "T,3000|2500|2000|1500,80000,100\nWeak,9900,5000,100\n"
    settings = f'gallon = "{system}"\ndisplay_units = "{system}"'
    products = "product,density_kg_per_litre\ndiesel,0.84\npetrol,0.74\n"
    root = road_workspace(tmp_path, settings, days=(), vehicles=vehicles, products=products)
    lines = [*["S10,diesel,1500"] * 5, "S20,petrol,1500", "S30,petrol,9500"]
    rows = "".join(f"{MONDAY},{line}\n" for line in lines)
    (root / "inputs/orders/day.csv").write_text(f"delivery_date,station_id,product,Gallons\n{rows}")

    said = words(plan(root, "--allow-partial").stdout)

    assert "2 stops, 9,000 gallons" in said
    assert "(9,500 gallons) left out" in said
    assert "may carry 5,000 pounds" in said
    loading = load_workbook(root / "reports" / MONDAY / "dispatch.xlsx")["Loading"]
    assert [row[8:10] for row in loading.values][1:] == [(g, g) for g in (3000, 2500, 2000, 1500)]
