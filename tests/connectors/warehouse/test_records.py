"""Which deliveries and loadings count, and what is said of those that do not."""

import os
from datetime import datetime, time, timedelta

import pytest

from connectors.files import snapshot
from connectors.own_suites import read_own_suites
from connectors.warehouse.day_inputs import read_day_inputs
from connectors.warehouse.pull import pull
from connectors.warehouse.record_rows import has_records, read_record_digests
from flows.records import Records, read_records
from tests.connectors.workspaces import TUESDAY, pulled, with_settings, write
from tests.days import MONDAY
from tests.released.workspace import released_workspace

DROPS = "station_id,product,litres,vehicle_id,order_id,unloaded_at"
LIFTS = "depot_id,product,litres,vehicle_id,document_id,loaded_at"
TIMES = "station_id,product,litres,vehicle_id,arrived_at,unloaded_at,left_at"


def send(workspace, name, *lines, header=DROPS, saved_second=0):
    """Monday's, unless a line starts with its date."""
    rows = (line if line[:3] == "202" else f"{MONDAY},{line}" for line in lines)
    path = write(workspace, name, "\n".join([f"delivery_date,{header}", *rows, ""]))
    os.utime(path, (1e9 + saved_second,) * 2)
    return path


def records(workspace, last=TUESDAY, **options):
    return read_records(workspace, pull(workspace, last, last), MONDAY, last, **options)


def drops(workspace):
    return [(row.station_id, row.litres) for row in records(workspace).deliveries]


def faults(found):
    assert all(result.severity == "warning" for result in found.results)
    return [fault for result in found.results for fault in result.faults]


def at(clock, day=MONDAY):
    return datetime.combine(day, time.fromisoformat(clock))


def test_a_workspace_without_records_has_none(workspace):
    load = pull(workspace, MONDAY, MONDAY)
    assert not has_records(workspace, load)
    assert read_records(workspace, load, MONDAY, MONDAY) == Records()


def test_a_later_file_restates_a_stop_and_the_lines_of_one_file_add_up(workspace):
    two_compartments = ["A,diesel,2000,T,,", "A,diesel,2000,T,,"]
    send(workspace, "deliveries/monday.csv", *two_compartments, "B,petrol,1000,T,,")
    first_load = pull(workspace, MONDAY, MONDAY)
    assert drops(workspace) == [("A", 2000), ("A", 2000), ("B", 1000)]
    send(workspace, "deliveries/fix.csv", "A,Diesel,3900,,,")
    assert drops(workspace) == [("A", 3900), ("B", 1000)]
    assert len(read_records(workspace, first_load, MONDAY, MONDAY).deliveries) == 3
    # The first file grows, and still has the figures that were corrected.
    send(workspace, "deliveries/monday.csv", *two_compartments, "B,petrol,1000,T,,", "007,lpg,5,,,")
    assert drops(workspace) == [("A", 3900), ("B", 1000), ("007", 5)]


def test_which_rows_of_two_files_are_one_visit(workspace):
    same = {
        "blank": (",,", "T,7,08:00"),
        "named": ("T #2,,", "T-2,,"),
        "numbered": ("T,,", "T #2,,"),
        "retimed": ("T,,08:00", "T,,08:40"),
        "respelt": ("T,0042,", "T,42.0,"),
        "order": ("T,7,08:00", "T,7,15:00"),
    }
    apart = {
        "trucks": ("T #1,7,", "T #2,7,"),
        "vehicles": ("T,,", "U,,"),
        "orders": ("T,7,08:00", "T,8,08:00"),
        "trips": ("T,,08:00", "T,,15:00"),
    }
    for place, litres in enumerate((10, 1)):
        lines = (f"{name},diesel,{litres},{pair[place]}" for name, pair in (same | apart).items())
        send(workspace, f"deliveries/{place}.csv", *lines)
    assert drops(workspace) == [(name, 10) for name in apart] + [(n, 1) for n in same | apart]


def test_a_bill_is_restated_line_by_line_whichever_truck_it_names(workspace):
    first = ("D,diesel,5000,T #1,B1,", "D,petrol,3000,T #1,B1,", "D,diesel,4000,T #1,B2,")
    send(workspace, "loadings/a.csv", *first, header=LIFTS)
    send(workspace, "loadings/b.csv", "D,diesel,4900,T #2,B1,06:10", header=LIFTS)
    found = records(workspace).loadings
    assert [(row.document_id, row.litres, row.vehicle_number) for row in found] == [
        ("B1", 3000, 1),
        ("B2", 4000, 1),
        ("B1", 4900, 2),
    ]
    assert (found[2].loaded_at, found[2].source) == (at("06:10"), "loadings/b.csv, row 2")


@pytest.mark.slow
def test_files_found_together_are_ordered_by_when_they_were_saved_and_then_by_name(workspace):
    send(workspace, "deliveries/monday.csv", "A,diesel,1,,,", "B,diesel,1,,,")
    send(workspace, "deliveries/monday-corrected.csv", "A,diesel,2,,,")
    send(workspace, "deliveries/amended.csv", "B,diesel,3,,,", saved_second=5)
    assert drops(workspace) == [("B", 3), ("A", 2)]


@pytest.mark.slow
def test_a_file_that_is_edited_loses_the_rows_that_were_changed_or_deleted(workspace):
    kept = ("A,diesel,1,T,,08:00", "B,diesel,2,T,,09:00")
    send(workspace, "deliveries.csv", *kept, "070,diesel,3,T,,10:00", "X,diesel,4,T,,11:00")
    before = drops(workspace)
    send(workspace, "deliveries.csv", *kept, "007,diesel,3,T,,10:00")
    assert drops(workspace) == [("A", 1), ("B", 2), ("007", 3)]
    send(workspace, "deliveries.csv", *kept, "070,diesel,3,T,,10:00", "X,diesel,4,T,,11:00")
    assert drops(workspace) == before


@pytest.mark.slow
def test_a_file_that_brings_only_what_is_new_loses_nothing(workspace):
    send(workspace, "deliveries.csv", "A,diesel,1,T,,", "B,diesel,2,T,,")
    drops(workspace)
    late, corrected = "007,diesel,3,T,,", "B,diesel,5,T,,"
    path = send(workspace, "deliveries.csv", late, corrected, f"{TUESDAY},A,diesel,4,T,,")
    expected = [("007", 3), ("A", 1), ("A", 4), ("B", 5)]
    assert sorted(drops(workspace)) == expected
    path.unlink()
    assert sorted(drops(workspace)) == expected


@pytest.mark.slow
def test_an_export_of_the_last_hours_loses_nothing(workspace):
    lines = [f"S{hour},diesel,1,T,,{hour}:00" for hour in range(10, 16)]
    for start in range(3):
        send(workspace, "deliveries.csv", *lines[start : start + 4])
        found = drops(workspace)
    assert sorted(found) == [(f"S{hour}", 1) for hour in range(10, 16)]


@pytest.mark.slow
def test_a_file_whose_times_all_move_is_not_counted_twice(workspace):
    for hour in 8, 15:
        send(workspace, "deliveries.csv", f"A,diesel,{hour},T,,{hour}:00", f"B,lpg,1,T,,{hour}:50")
        assert drops(workspace) == [("A", hour), ("B", 1)]


@pytest.mark.slow
def test_a_correction_outlasts_the_next_in_its_file_and_is_undone_with_the_file(workspace):
    send(workspace, "deliveries/all.csv", "A,diesel,1,,,", "B,diesel,1,,,")
    for line in "A,diesel,2,,,", "B,diesel,3,,,":
        path = send(workspace, "deliveries/fix.csv", line)
        found = drops(workspace)
    assert sorted(found) == [("A", 2), ("B", 3)]
    path.unlink()
    assert drops(workspace) == [("A", 1), ("B", 1)]


@pytest.mark.slow
def test_an_old_copy_of_a_file_takes_no_line_from_it(workspace):
    for name in "deliveries/all.csv", "deliveries/copy.csv":
        send(workspace, name, "A,diesel,1,,,")
        assert drops(workspace) == [("A", 1)]
    send(workspace, "deliveries/all.csv", "A,diesel,1,,,", "A,diesel,2,,,")
    assert drops(workspace) == [("A", 1), ("A", 2)]


@pytest.mark.slow
def test_a_credit_cancels_the_line_that_it_repeats(workspace):
    send(workspace, "deliveries.csv", *(f"A,diesel,{n},T,7," for n in (40, 40, -40, 39)))
    found = records(workspace)
    assert ([row.litres for row in found.deliveries], faults(found)) == ([40, 39], [])


@pytest.mark.slow
def test_a_file_that_is_locked_does_not_hold_up_the_plan(workspace, monkeypatch):
    path = send(workspace, "deliveries.csv", "A,diesel,1,,,")
    before = records(workspace).deliveries
    settled = snapshot._content_if_free
    monkeypatch.setattr(snapshot, "PATIENCE_SECONDS", -1)
    monkeypatch.setattr(
        snapshot, "_content_if_free", lambda *file: None if path in file else settled(*file)
    )
    found = records(workspace)
    assert found.deliveries == before
    assert faults(found)[0].startswith("deliveries.csv is still being written")


@pytest.mark.parametrize("version", [2, 6])
@pytest.mark.slow
def test_a_released_workspace_takes_records_and_customers(tmp_path, version):
    released = released_workspace(tmp_path, version)
    send(released, "deliveries.csv", "A,diesel,1,,,")
    write(released, "stations.csv", "station_id,customer,phone\nA,Acme,007\n")
    assert drops(released) == [("A", 1)]
    (station,) = pulled(released).stations.to_pylist()
    assert (station["customer"], station["phone"]) == ("Acme", "007")


@pytest.mark.slow
def test_a_later_row_that_is_filtered_out_cancels_the_visit(workspace):
    workspace = with_settings(workspace, '[filters.deliveries]\nStatus = ["Done"]')
    header = "station_id,product,litres,Status"
    send(workspace, "deliveries/1.csv", "A,diesel,1,Done", "B,diesel,2,Done", header=header)
    send(workspace, "deliveries/2.csv", "A,diesel,1,Void", header=header)
    assert drops(workspace) == [("B", 2)]


@pytest.mark.slow
def test_aliases_are_spelt_out_and_strangers_are_passed_on(workspace):
    write(workspace, "products.csv", "product,aliases\ndiesel,ULSD\n")
    send(workspace, "deliveries/1.csv", "A,DIESEL,1,T #2,,", "Z,jet,2,Hired #3,,")
    send(workspace, "deliveries/2.csv", "A,ulsd,3,T #2,,")
    found = records(workspace)
    assert [
        (r.station_id, r.product, r.vehicle_id, r.vehicle_number) for r in found.deliveries
    ] == [
        ("Z", "jet", "Hired #3", None),
        ("A", "diesel", "T", 2),
    ]
    assert not faults(found)


def test_clock_times_roll_past_midnight(workspace):
    fleet = "vehicle_id,compartments,shift_start,shift_end\nT,5000,,\nNight,5000,18:00,05:00\n"
    write(workspace, "vehicles.csv", fleet)
    lines = (
        "A,diesel,1,T,23:50,00:05,00:30",
        "B,diesel,1,T,,01:30,",
        "A,petrol,1,Night,,01:30,",
        "B,petrol,1,Night,,17:00,",
        "A,lpg,1,T,,25:30,",
        f"B,lpg,1,Night,{MONDAY} 01:20,01:30,",
    )
    send(workspace, "deliveries.csv", *lines, header=TIMES)
    found = records(workspace)
    night, early = at("01:30", TUESDAY), at("01:30")
    expected = [at("00:05", TUESDAY), early, night, at("17:00"), night, early]
    assert [row.unloaded_at for row in found.deliveries] == expected
    assert not faults(found)


def test_a_trucks_shifts_say_which_clock_times_are_past_midnight(workspace):
    write(workspace, "vehicles.csv", "vehicle_id,compartments,count\nT,5000,2\n")
    roster = "T #1,05:00,15:00\nT #1,16:00,03:00\nT #2,20:00,08:00\n"
    write(workspace, "shifts.csv", f"vehicle_id,shift_start,shift_end\n{roster}")
    lines = ("A,diesel,1,T #1,,03:20", "B,diesel,1,T #1,,05:10", "A,petrol,1,T #2,,07:30")
    send(workspace, "deliveries.csv", *lines)
    expected = [at("03:20", TUESDAY), at("05:10"), at("07:30", TUESDAY)]
    assert [row.unloaded_at for row in records(workspace).deliveries] == expected


def test_a_doubtful_time_is_dropped_and_the_litres_are_kept(workspace):
    lines = (
        "A,diesel,1,T,08:00,08:10,15:00",
        "A,diesel,2,T,08:00,06:10,08:40",
        "A,diesel,3,T,,2025-01-05 08:10,",
        "A,diesel,4,T,soon,08:10,07:00",
    )
    send(workspace, "deliveries.csv", *lines, header=TIMES)
    found = records(workspace)
    assert [(r.litres, r.arrived_at, r.unloaded_at, r.left_at) for r in found.deliveries] == [
        (1, at("08:00"), at("08:10"), None),
        (2, at("08:00"), None, at("08:40")),
        (3, None, None, None),
        (4, None, at("08:10"), None),
    ]
    unread, closed_late, *others = faults(found)
    assert unread.startswith('deliveries.csv, row 5: arrived_at is "soon"')
    assert closed_late.startswith("deliveries.csv, row 2: left_at is hours after")
    assert len(others) == 3


def test_bad_rows_are_named_and_set_aside_until_they_are_old(workspace):
    lines = ("A,diesel,1,,,", "B,diesel,lots,,,", ",diesel,3,,,", "2026-13-45,B,diesel,4,,,")
    send(workspace, "deliveries.csv", *lines, "B,lpg,-5,,,")
    found = records(workspace)
    assert [row.litres for row in found.deliveries] == [1]
    assert sorted(fault.split(":")[0][-1] for fault in faults(found)) == list("3456")
    assert all(fault.endswith("The row is set aside.") for fault in faults(found))
    assert {day: len(own) for day, own in found.faults_by_day.items()} == {MONDAY: 3, None: 1}
    later = records(workspace, named_from=TUESDAY)
    assert (later.deliveries, faults(later)) == (found.deliveries, [])


@pytest.mark.slow
def test_an_own_suite_sees_the_corrected_rows_of_the_days_before(workspace):
    send(workspace, "deliveries/1.csv", "A,diesel,1,,,", f"{TUESDAY},A,diesel,3,,,")
    send(workspace, "deliveries/2.csv", "A,diesel,2,,,", "B,diesel,,,,")
    for table in "deliveries", "loadings":
        write(workspace, f"../contracts/{table}.json", "{}")
    load = pull(workspace, TUESDAY, TUESDAY)
    suites = read_own_suites(workspace, load, read_day_inputs(workspace, load, TUESDAY))
    assert [suite.rows["litres"].to_pylist() for suite in suites] == [[2], []]


@pytest.mark.slow
def test_a_flood_of_bad_rows_is_counted(workspace):
    send(workspace, "deliveries.csv", *["A,diesel,,,,"] * 300)
    found = records(workspace)
    assert faults(found)[5:] == [f"The deliveries of {MONDAY} have faults in 295 more rows."]
    assert sum(result.failing_rows for result in found.results) == 300


def test_an_empty_file_is_no_fault(workspace):
    for number, text in enumerate(["", "\n", f"delivery_date,{DROPS}\n"]):
        write(workspace, f"deliveries/{number}.csv", text)
    assert not faults(records(workspace))


def test_a_file_that_is_no_such_table_is_named_and_the_day_is_still_read(workspace):
    write(workspace, "deliveries.csv", "driver,phone\nAnn,555\n")
    write(workspace, "loadings.pdf", "%PDF-1.4")
    first, second = faults(records(workspace))
    assert first.startswith("deliveries.csv has no column for")
    assert second.startswith("loadings.pdf is a PDF")
    assert pulled(workspace).notices == ()


def test_what_is_timed_after_a_moment_has_not_happened_yet(workspace):
    lines = ("A,diesel,1,T,08:00,08:10,08:40", "B,diesel,2,T,08:20,08:50,", "007,diesel,3,T,,,")
    send(workspace, "deliveries.csv", *lines, header=TIMES)
    found = records(workspace, until=at("08:30")).deliveries
    assert [(row.litres, row.left_at) for row in found] == [(1, None), (3, None)]


@pytest.mark.slow
def test_a_digest_changes_only_with_its_dates_rows(workspace):
    def digests():
        load = pull(workspace, MONDAY, MONDAY)
        return read_record_digests(workspace, load, MONDAY - timedelta(9), TUESDAY)

    send(workspace, "deliveries.csv", "A,diesel,1,,,", f"{TUESDAY},A,diesel,2,,,")
    before = digests()
    send(workspace, "deliveries.csv", f"{TUESDAY},A,diesel,3,,,", "A,diesel,1,,,")
    after = digests()
    assert [before[day] == after[day] for day in after] == [True, False]
    send(workspace, "deliveries.csv", "A,diesel,1,,,", f"{TUESDAY},A,diesel,2,,,")
    assert digests()[TUESDAY] != after[TUESDAY]
    send(workspace, "loadings.csv", "D,diesel,1,,,", header=LIFTS)
    assert digests()[MONDAY] != after[MONDAY]
