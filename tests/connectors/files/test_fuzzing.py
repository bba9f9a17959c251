"""Whatever is done to a file, the reader gives a table or a refusal that names the file."""

import io
import json
import random
import re
import zipfile

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet
import pytest

from data_contracts.inputs import ORDERS, PRODUCTS, PROVENANCE, STATIONS, VEHICLES
from models.errors import InputRefused
from tests.connectors.files.reading import CLEAN, matrix, read, workbook

ROUNDS = 150
SAMPLES = {
    "long": (ORDERS, CLEAN.replace("litres", "litres,earliest,priority") + "Total,,,8000\n"),
    "wide": (ORDERS, "date,id,diesel (kL),petrol\n25/01/2026,S1,4.5,\n26/01/2026,S2,,1500\n"),
    "stations": (STATIONS, "id,name,lat,opens,allowed_classes\nS1,Café,45.1,6:00,a|b\nS2,B,46,,\n"),
    "vehicles": (VEHICLES, "truck,compartments,count,metered\nT,9000|6000,2,no\nU,2x500,1,yes\n"),
    "columns": (VEHICLES, "truck,m1,m2,available_from\nT,9000,6000,5 Jan 2026\nU,500,0,\n"),
    "products": (PRODUCTS, "product,density,aliases\ndiesel,0.84,ADO\npetrol,0.74,\n"),
    "square": (None, "site_id,D,A,B\nD,0,1.5,2\nA,1,0,3\nB,2,3,0\n"),
    "pairs": (None, "from,to,km\nD,A,1.5\nA,D,2\n"),
}
PIECES = [
    *',;\t|"\n\r\x00\x02\x03.-:/ 0([{#=\\%\ufeff²๔İ',
    *('""', "\n\n", ",,,", "Total", "NULL", "#N/A", "1e400", "9" * 30, "0000-00-00", "24:00"),
    *("9999-12-31T23:59Z", "1,000", "1.000", " m3", "(gal)", "litres", "station_id", "unit", "x"),
]
SETTINGS = [{}, {}, {"decimal_separator": ","}, {"date_format": "%d/%m/%Y", "encoding": "cp874"}]


def garble(text, rng):
    for _ in range(rng.randint(1, 4)):
        parts = re.split(rng.choice(["([,\n])", "(\n)", ""]), text)
        at, other = rng.randrange(len(parts)), rng.choice(parts)
        piece = rng.choice(PIECES)
        parts[at] = rng.choice(["", piece, other, parts[at] + piece, piece + parts[at]])
        text = "".join(parts)
    return text


def corrupt(content, rng):
    at = rng.randrange(len(content) + 1)
    return content[:at] + rng.choice([b"", rng.randbytes(2) + content[at + 2 :]])


def as_text(text, rng):
    text = text.replace(",", rng.choice(",,;\t"))
    return text.encode(rng.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace")


def as_json(text, rng):
    header, *rows = (line.split(",") for line in text.split("\n"))
    content = "\n".join(json.dumps(dict(zip(header, row, strict=False))) for row in rows)
    return (garble(content, rng) if rng.random() < 0.3 else content).encode()


def as_parquet(text, _rng):
    header, *rows = (line.split(",") for line in text.split("\n"))
    columns = [[row[at] if at < len(row) else None for row in rows] for at in range(len(header))]
    content = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns, names=header), content)
    return content.getvalue()


def as_workbook(text, rng):
    printable = re.sub(r"[\x00-\x09\x0b-\x1f]", "", text)
    rows = (line.split(",") for line in printable.split("\n"))
    whole = workbook(*([int(c) if re.fullmatch("[0-9]+", c) else c for c in row] for row in rows))
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(whole)) as source, zipfile.ZipFile(content, "w") as copy:
        for name in source.namelist():
            member = source.read(name)
            copy.writestr(name, corrupt(member, rng) if rng.random() < 0.05 else member)
    return content.getvalue()


def check(table, content, settings):
    if table is None:
        found = matrix(content, **settings)
        assert found.values.shape == (len(set(found.site_ids)),) * 2
        assert not (found.values < 0).any()
        return
    rows = read(content, table, **settings).rows
    rows.validate(full=True)
    assert rows.schema == table.with_columns(*PROVENANCE).schema
    for column in rows.columns:
        assert column.type != pa.float64() or pc.all(pc.is_finite(column), min_count=0).as_py()


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.slow
def test_a_damaged_file_gives_a_table_or_a_clear_refusal(sample):
    table, text = SAMPLES[sample]
    refusals = 0
    for seed in range(ROUNDS):
        rng = random.Random(f"{sample} {seed}")
        [write] = rng.choices([as_text, as_json, as_parquet, as_workbook], [14, 2, 2, 1])
        content = write(garble(text, rng), rng)
        try:
            check(
                table,
                corrupt(content, rng) if rng.random() < 0.2 else content,
                rng.choice(SETTINGS),
            )
        except InputRefused as refusal:
            refusals += 1
            for message in refusal.messages:
                assert re.fullmatch(r"day\.csv[^\x00-\x1f]{20,900}[.?]", message), message
    assert 0 < refusals < ROUNDS * 0.9
