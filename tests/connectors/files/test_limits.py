import io
import zipfile

import pyarrow as pa
import pyarrow.parquet
import pytest

from connectors.files.limits import MAX_FILE_BYTES, MAX_SITES
from connectors.files.snapshot import read_settled
from data_contracts.inputs import STATIONS
from models.errors import InputRefused
from tests.connectors.files.reading import CLEAN, matrix, read, refusal, workbook


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputRefused, match="the limit is 1,000 MB"):
        read_settled(tmp_path / "huge.csv", tmp_path)


@pytest.mark.parametrize("line", [b"S\n", b'{"id":1}\n'])
def test_too_many_rows(line):
    assert "5,000,000 rows" in refusal(line * (STATIONS.max_rows + 1000), STATIONS)


def test_too_many_columns():
    assert "columns, and the limit is 1,024" in refusal(CLEAN + "x," * 2000)


def test_an_essay_in_a_cell_is_cut_short():
    rows = read("station_id,name\nS1," + "#" * 200_000, STATIONS).rows
    assert rows["name"].to_pylist() == ["#" * 4_000]


def test_too_many_sites():
    content = "from,to,km\n" + "".join(f"D,S{number},1\n" for number in range(MAX_SITES))
    assert "the limit is 5,100" in refusal(content, reader=matrix)


def packed_workbook(padding_bytes, declared_bytes):
    content = io.BytesIO(workbook(["station_id"], ["S1"]))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * padding_bytes)
        archive.getinfo("xl/padding.xml").file_size = declared_bytes
    return content.getvalue()


def test_a_workbook_that_unpacks_to_gigabytes():
    assert "unpacks to 3,000 MB" in refusal(packed_workbook(10, 3_000_000_000), STATIONS)


def test_a_workbook_that_understates_its_size():
    assert len(read(packed_workbook(100_000, 100_000), STATIONS).rows) == 1
    assert "damaged" in refusal(packed_workbook(100_000, 10), STATIONS)


def test_one_far_cell_does_not_make_a_sheet_fill_the_memory():
    def stray(sheet):
        sheet["ZZ1048576"] = "x"

    assert "1,048,576 rows by 702 columns" in refusal(
        workbook(["station_id"], edit=stray), STATIONS
    )


def test_a_parquet_file_that_repeats_a_long_text():
    repeated = pa.DictionaryArray.from_arrays(pa.repeat(0, 20_000), pa.array(["x" * 100_000]))
    content = io.BytesIO()
    table = pa.table({"station_id": repeated})
    pyarrow.parquet.write_table(table, content, store_schema=False)
    assert "unpacks to 2,000 MB" in refusal(content.getvalue(), STATIONS)
