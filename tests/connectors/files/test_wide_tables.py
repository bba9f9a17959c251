"""Orders with a column for each product, and vehicles with one for each compartment."""

import pytest

from data_contracts.inputs import VEHICLES
from tests.connectors.files.reading import DAY, LINES, lines, read, refusal, values

WIDE = """date,station,diesel,petrol
2026-01-05,S10,4000,
2026-01-05,S20,0,1500
2026-01-05,S30,-,2500
"""


def with_column(header, cell="12"):
    first, *rows = WIDE.splitlines()
    return "\n".join([f"{first},{header}", *(f"{row},{cell}" for row in rows)])


def test_a_column_for_each_product():
    assert lines(WIDE + "Total,,4000,4000\n") == LINES
    assert values(read(WIDE), "source_row") == [2, 3, 4]


def test_the_papers_orders():
    content = (
        'Date,ID,Name,Diesel,Gas95,Gas91,Total\n2026-01-05,C20,Ban Kae,"3,000","1,000",0,"4,000"\n'
    )
    assert lines(content) == [(DAY, "C20", "Diesel", 3000), (DAY, "C20", "Gas95", 1000)]


@pytest.mark.parametrize(
    "name",
    ["Gasohol 95", "E10", "B7", "petrol98", "Super Plus", "HVO100", "ดีเซล B7", "95", "Jet A-1"],
)
def test_a_fuel_is_known_by_its_name(name):
    assert (DAY, "S10", name, 12) in lines(with_column(name))


@pytest.mark.parametrize(
    "name",
    ["Total", "Total litres", "Litres", "Diesel price", "Phone", "Week no", "Notes", "Amount"],
)
def test_a_column_that_is_plainly_not_fuel_is_ignored(name):
    assert lines(with_column(name)) == LINES


@pytest.mark.parametrize(
    "name", ["Pumps", "V-Power", "Diesel sold", "Total Excellium", "Diesel 2025"]
)
def test_any_other_column_of_numbers_must_be_settled(name):
    content = with_column(name)
    assert f'ignore_columns = ["{name}"]' in refusal(content, products=["diesel", "petrol"])
    assert lines(content, ignore_columns=[name]) == LINES
    assert (DAY, "S10", name, 12) in lines(content, products=[name.upper()])


def test_numbers_under_no_header_are_refused_unless_they_number_the_rows():
    assert "column 5" in refusal(with_column(""))
    first, *rows = WIDE.splitlines()
    assert lines("\n".join([f",{first}", *(f"{at},{row}" for at, row in enumerate(rows))])) == LINES


def test_a_column_of_text_is_ignored():
    assert lines(with_column("Owner", "Ann")) == LINES


def test_each_product_column_has_its_own_unit():
    content = "date,station,Diesel (m3),petrol_litres,Qty Super kL\n2026-01-05,S10,4.5,1500,2\n"
    assert [line[2:] for line in lines(content)] == [
        ("Diesel", 4500),
        ("petrol", 1500),
        ("Super", 2000),
    ]
    assert "gal" in refusal(content.replace("(m3)", "(gal)"))


def test_products_under_a_heading_take_its_unit():
    content = "date,station,Demand (kL),\n,,diesel,petrol\n2026-01-05,S10,4,\n2026-01-05,S20,,1.5\n"
    assert lines(content) == LINES[:2]


def test_the_decimal_separator_is_decided_for_all_products_together():
    content = "date;station;diesel;petrol\n2026-01-05;S10;4.000;\n2026-01-05;S20;;1.500,00\n"
    assert lines(content) == LINES[:2]


def test_a_bad_cell_spoils_only_its_own_line():
    result = read("date,station,diesel,petrol,priority\n2026-01-05,S10,lots,-5,2\n")
    (first, fault), second = values(result, "litres", "fault")
    assert (first, second) == (None, (-5, None))
    assert fault.startswith('diesel is "lots"')
    assert values(result, "priority") == [2, 2]


def test_a_product_twice_is_refused_rather_than_doubled():
    assert "both for" in refusal(with_column("Diesel (m3)"))


def test_a_dated_total_is_dropped_only_if_it_is_the_sum():
    assert lines(WIDE + "2026-01-05,Total,4000,4000\n") == LINES
    assert lines(WIDE + "2026-01-05,Total,300,\n") == [*LINES, (DAY, "Total", "diesel", 300)]


def test_an_undated_row_of_a_station_called_total_is_pointed_out():
    first, *rows = WIDE.splitlines(keepends=True)
    [warning] = read("".join([first, ",Milano Total,300,\n", *rows])).warnings
    assert "row 2 was skipped as a total" in warning


def test_a_product_column_in_long_orders_is_pointed_out():
    result = read("date,station,product,litres,petrol\n2026-01-05,S10,diesel,4000,500\n")
    assert '"petrol" is ignored' in result.warnings[0]


def test_orders_with_no_product_at_all_are_refused():
    assert "no column for product" in refusal("date,station,litres\n2026-01-05,S10,4000\n")


def test_the_papers_vehicles():
    content = (
        ",,Component,,,\nVehicle,m1,m2,m3,m4,Total\n"
        'k1,"9,000","6,000","6,000","8,000","29,000"\nk2,"9,000","8,000","7,000",0,"24,000"\n'
    )
    result = read(content, VEHICLES)
    assert values(result, "compartments") == [[9000, 6000, 6000, 8000], [9000, 8000, 7000]]
    assert result.warnings == ()


@pytest.mark.parametrize(
    "content",
    [
        "truck,Compartment 2,Compartment 1,Compartment 3\nT,6000,9000,\n",
        "truck,comp_1 (kL),comp_2 (kL)\nT,9,6\n",
        "truck,compartments,C1,C2\nT,2,9000,6000\n",
        "truck,Compartments (m3),,\n,1,2,3\nT,9,6,-\n",
        "truck,compartments,m3\nT,9000|6000,15\n",
    ],
)
def test_a_column_for_each_compartment(content):
    assert values(read(content, VEHICLES), "compartments") == [[9000, 6000]]


@pytest.mark.parametrize("headers", ["c1,c3", "c1,c1", "compartment 1,compartmnet 2"])
def test_a_compartment_column_is_never_lost(headers):
    assert "compartment" in refusal(f"truck,{headers}\nT,9000,6000\n", VEHICLES)
