"""Prices and allocations, as suppliers send them."""

from datetime import date, datetime

import pytest

from connectors.files.settings import FileSettings
from connectors.files.snapshot import Snapshot
from connectors.files.tables import read_table
from data_contracts.inputs import ALLOCATIONS, PRICES
from models.errors import InputRefused, NoSuchTable
from tests.connectors.files.reading import values, workbook

US_GALLON, IMPERIAL_GALLON = 3.785411784, 4.54609
DEPOTS = ("D", "E", "Terminal C", "Total")
QUOTES = [("D", "diesel", 1.459), ("D", "petrol", 1.6), ("E", "diesel", 1.449)]


def read(content, table=PRICES, name="list.csv", products=(), **settings):
    content = content.encode() if isinstance(content, str) else content
    return read_table(Snapshot(name, content), table, FileSettings(**settings), products, DEPOTS)


def quotes(content, **options):
    result = read(content, **options)
    assert not any(values(result, "fault"))
    return sorted(values(result, "depot_id", "product", "price_per_litre"))


def limits(content, **options):
    return values(read(content, ALLOCATIONS, **options), "depot_id", "product", "litres")


@pytest.mark.parametrize(
    "content",
    [
        "Terminal,Grade,Price\nD,diesel,1.459\nD,petrol,1.6\nE,diesel,1.449\nE,petrol,n/a\n",
        "Terminal,diesel,petrol\nD,1.459,1.60\nE,1.449,\n",
        "Terminal;diesel price (ct/l);petrol EUR/m³\nD;145,9;1600\nE;144,9;-\n",
        "Product,D,E\ndiesel,1.459,1.449\npetrol,1.6,\n",
        "Rack prices in cents per litre\n\nProduct,D,E\ndiesel,145.9,144.9\npetrol,160,\n",
        "Product,D,E\n,(c/l),(€/100 l)\ndiesel,145.9,144.9\npetrol,160,\n",
        "depot,product,price,unit\nD,diesel,1459,m3\nD,petrol,160,c/l\nE,diesel,1.449,\n",
        workbook(("Terminal", "diesel", "petrol"), ("D", 1.459, 1.6), ("E", 1.449, None)),
    ],
    ids=range(8),
)
def test_every_layout_gives_the_same_prices(content):
    assert quotes(content) == QUOTES
    assert not read(content).unused_columns


@pytest.mark.parametrize(
    ("header", "cell", "per_litre"),
    [
        ("price_per_litre", "1,459", 1.459),
        ("Price", "1.459", 1.459),
        ("Price", "€ 1,459", 1.459),
        ("Price", "1,459 €/l", 1.459),
        ("Price", "145.9p", 1.459),
        ("Price (ex VAT)", "£1.459", 1.459),
        ("Price (at 15 C)", "1.459", 1.459),
        ("Price (ppl)", "145.9", 1.459),
        ("Price in cents", "145.9", 1.459),
        ("price_cents_per_litre", "145.9", 1.459),
        ("Preis (EUR/100L)", "145,90", 1.459),
        ("Price per 1,000 litres", "1.459,00", 1.459),
        ("price_per_m3", "1459", 1.459),
        ("PricePerCubicMetre", "1 459,0", 1.459),
        ("EUR/hl", "145.9", 1.459),
        ("$/gal", "2.459", 2.459 / US_GALLON),
        ("price_per_gallon", "$2.459", 2.459 / US_GALLON),
        ("Price per gallon", "245.9¢", 2.459 / US_GALLON),
        ("Price per gallon (US cents)", "245.9", 2.459 / US_GALLON),
        ("Rack price, cpg", "245.900", 2.459 / US_GALLON),
        ("Price (£ per imperial gallon)", "6.5", 6.5 / IMPERIAL_GALLON),
    ],
)
def test_a_price_is_held_by_the_litre(header, cell, per_litre):
    [(_, _, price)] = quotes(f"depot_id;product;{header}\nD;diesel;{cell}\n", gallon="us")
    assert price == pytest.approx(per_litre, abs=1e-9)


def test_the_setting_can_name_a_header_and_its_unit():
    columns = {"prices": {"price_per_litre": "Posting (cents/l)"}}
    assert quotes("depot,product,Posting\nD,diesel,145.9\n", columns=columns) == QUOTES[:1]


def test_a_comma_is_thousands_where_the_setting_or_another_price_says_so():
    assert quotes("depot;product;price\nD;a;1,459\n", decimal_separator=".") == [("D", "a", 1459)]
    assert quotes("depot;product;price\nD;a;1,459\nE;a;1,460.5\n")[0] == ("D", "a", 1459)


@pytest.mark.parametrize(
    ("header", "cell", "remedy"),
    [
        ("Price per gallon", "2.45", "Set gallon"),
        ("Price (EUR/t)", "812", "not an accepted unit"),
        ("Price per sack", "8", "not an accepted unit"),
        ("Price (EUR/m3)", "1,459", "decimal_separator"),
    ],
)
def test_a_unit_in_doubt_is_never_guessed(header, cell, remedy):
    with pytest.raises(InputRefused, match=f"list.csv, row 2.*{remedy}") as caught:
        read(f"depot_id;product;{header}\nD;diesel;{cell}\n")
    assert not isinstance(caught.value, NoSuchTable)


def test_whoever_sets_a_gallon_is_asked_about_a_bare_price():
    [doubt] = read("depot,product,price\nD,diesel,2.45\n", gallon="us").warnings
    assert "names no unit" in doubt


def test_an_unreadable_price_is_a_fault_of_its_row():
    result = read("Terminal,diesel,petrol\nD,1.459,call us\n")
    assert values(result, "product", "price_per_litre") == [("diesel", 1.459), ("petrol", None)]
    assert '"call us"' in values(result, "fault")[1]


@pytest.mark.parametrize(
    ("name", "title", "columns", "cells", "start"),
    [
        ("list.csv", "", "", "", None),
        ("list.csv", "", ",valid_from", ",2026-01-04", "2026-01-04 00:00"),
        ("list.csv", "", ",Effective", ",14/01/2026 6:00 PM", "2026-01-14 18:00"),
        ("list.csv", "", ",Effective date,Effective time", ",4 Jan 2026,18:00", "2026-01-04 18:00"),
        ("prices/2026-01-03.csv", "", ",valid_from", ",2026-01-04", "2026-01-04 00:00"),
        ("prices/2026-01-03.csv", "", ",valid_from", ",", "2026-01-03 00:00"),
        ("prices/rack_20260103_v2.csv", "", "", "", "2026-01-03 00:00"),
        ("prices/Rack 13.01.2026.csv", "", "", "", "2026-01-13 00:00"),
        ("prices/2026/01/03.csv", "", "", "", "2026-01-03 00:00"),
        ("prices/2026-02.csv", "", "", "", "2026-02-01 00:00"),
        ("prices/2026-01-03.csv", "Valid from 4 January 2026 18:00\n", "", "", "2026-01-04 18:00"),
    ],
)
def test_valid_from_is_the_rows_own_or_the_files(name, title, columns, cells, start):
    result = read(f"{title}depot,product,price{columns}\nD,diesel,1.4{cells}\n", name=name)
    assert values(result, "valid_from", "fault") == [
        (start and datetime.fromisoformat(start), None)
    ]


def test_an_unreadable_date_is_not_replaced_by_the_files():
    result = read("depot,litres,valid_from\nD,9,soon\nE,9,\n", ALLOCATIONS, "2026-01-03.csv")
    assert values(result, "valid_from") == [None, date(2026, 1, 3)]
    assert '"soon"' in values(result, "fault")[0]


def test_a_name_whose_day_could_be_its_month_needs_the_setting():
    content, name = "depot,product,price\nD,diesel,1.4\n", "prices/05-01-2026.csv"
    with pytest.raises(InputRefused, match="date_format"):
        read(content, name=name)
    assert values(read(content, name=name, date_format="%d/%m/%Y"), "valid_from")[0].day == 5


def test_allocations_may_run_across_too():
    assert limits("Terminal,diesel (m3),petrol,Limit\nD,9,0,20000\nE,,5000,\n") == [
        ("D", "diesel", 9000),
        ("D", "petrol", 0),
        ("D", None, 20000),
        ("E", "petrol", 5000),
    ]
    across = limits("Product,Terminal C,E (US gal)\ndiesel,9000,1000\n")
    assert across == [("Terminal C", "diesel", 9000), ("E", "diesel", 3785)]


def test_a_blank_limit_keeps_its_row_for_the_check():
    assert limits("depot_id,litres\nD,\n") == [("D", None, None)]


def test_a_terminal_called_total_is_not_a_sum():
    content = "depot_id,product,litres\nTotal,,5000\nTotal Antwerp,,100\nGrand total,,5100\n"
    assert limits(content) == [("Total", None, 5000), ("Total Antwerp", None, 100)]


@pytest.mark.parametrize("table", [PRICES, ALLOCATIONS], ids=lambda table: table.name)
@pytest.mark.parametrize(
    "content",
    [
        "",
        b"%PDF-1.7",
        b"PK\x03\x04 damaged",
        "Ask Ann about the terminal\n",
        "station_id,product,price per kg,status\nS10,diesel,1.89,inactive\n",
        "depot_id,rent,staff\nD,1200,4\n",
    ],
)
def test_another_file_of_that_name_is_no_such_table(table, content):
    with pytest.raises(NoSuchTable):
        read(content, table)
