"""Tells a file's format from its content, since exports often carry the wrong extension."""

import re
from dataclasses import replace

from connectors.files.formats.decoding import decode
from connectors.files.formats.delimited import read_delimited
from connectors.files.formats.json_lines import read_json
from connectors.files.formats.parquet import read_parquet
from connectors.files.formats.workbook import WORKBOOK_STARTS, read_workbook
from connectors.files.grid import Grid, Wanted
from connectors.files.settings import FileSettings
from connectors.files.snapshot import Snapshot
from models.errors import InputRefused

_NOT_TABLES = {
    rb"%PDF": "a PDF document",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!|\xfd7zXZ|\x28\xb5\x2f\xfd": "a compressed archive",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|head|meta)": "a web page or XML",
}


def open_grid(snapshot: Snapshot, wanted: Wanted, settings: FileSettings) -> Grid:
    name, content = snapshot.name, snapshot.content
    if content.startswith(WORKBOOK_STARTS):
        return read_workbook(name, content, wanted, settings.sheets.get(wanted.table_name))
    if re.match(rb"PAR1[\x00-\x1f]", content):
        return read_parquet(name, content, wanted.limits)
    for start, kind in _NOT_TABLES.items():
        if re.match(start, content):
            raise InputRefused(
                f"{name} is {kind}, not a table. Save the table as CSV or .xlsx, and move this "
                "file out of inputs/."
            )
    text, guessed_encoding = decode(name, content, settings.encoding)
    if not re.search(rb"\S", text):
        raise InputRefused(f"{name} is empty. Export it again, or move it out of inputs/.")
    if re.match(rb'\s*((#|//|```).*\s*)?(\[\s*)?\{\s*"|\s*\[\s*\]\s*$', text):
        grid = read_json(name, text, wanted.limits)
    else:
        grid = read_delimited(name, text, wanted)
    return replace(grid, guessed_encoding=guessed_encoding)
