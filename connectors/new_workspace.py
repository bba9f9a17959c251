"""Writes a new workspace. No file that is already there is ever replaced."""

import errno
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path

from connectors.settings import SETTINGS_FILE
from data_contracts.columns import InputTable
from data_contracts.inputs import BASIC_TABLES

_GUIDE_OPENING = """\
# Inputs

Each table may be CSV, TSV, Excel, Parquet or JSON Lines. Orders go in `orders/`, in any number of
files. `products` is optional. So are `distances` (km) and `durations` (minutes), with a `site_id`
column and then a column for each site; without them, sites need coordinates. To have
orders made from tank readings, see `fuelroute init --example tanks`.

Bold columns are required; leave the others blank or delete them. Write dates as `2026-01-05`,
times as `06:30` and lists as `9000|6000`. An order's window may have dates: `2026-01-05 19:00`.
In CSV, put quotes round a cell with a comma in it. For other units, name them in the header, as in
`compartments (US gal)`, `Cost per mile`, `Max payload (lb)` or `max_shift_hours`.
"""


def write_templates(root: Path) -> None:
    """Tables that the user already has, in any format, get no template."""
    inputs = root / "inputs"
    present = {path.stem.lower() for path in inputs.glob("*") if path.is_file()}
    present |= {"orders" for _ in inputs.glob("orders/*")}
    # Templates have no rows, so that no made-up truck or order can slip into a real plan.
    texts = {
        _template_path(table): ",".join(table.column_names) + "\n"
        for table in BASIC_TABLES
        if table.name not in present
    }
    if "readme" not in present:
        sections = map(_guide_to, BASIC_TABLES)
        texts[Path("inputs", "README.md")] = "\n".join([_GUIDE_OPENING, *sections])
    contents = {path: text.encode() for path, text in texts.items()}
    settings = files("connectors").joinpath("settings_template.toml").read_bytes()
    _write_new(root, contents | {Path(SETTINGS_FILE): settings})


def copy_example(example: Path, root: Path) -> None:
    """An example is never mixed with inputs that are already there."""
    for path in (root / "inputs").glob("*"):
        raise _exists(path)
    sources = (path for path in sorted(example.rglob("*")) if path.is_file())
    _write_new(root, {path.relative_to(example): path.read_bytes() for path in sources})


def _write_new(root: Path, contents: Mapping[Path, bytes]) -> None:
    if root.is_file():
        raise _exists(root)
    for name in contents:
        if (root / name).exists():
            raise _exists(root / name)
    for name, content in contents.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        with (root / name).open("xb") as file:
            file.write(content)


def _exists(path: Path) -> FileExistsError:
    return FileExistsError(errno.EEXIST, "File exists", str(path))


def _template_path(table: InputTable) -> Path:
    return Path("inputs", table.name if table.in_folder else "", f"{table.name}.csv")


def _guide_to(table: InputTable) -> str:
    rows = (
        f"| {f'**{column.name}**' if column.required else column.name} | {column.meaning} |\n"
        for column in table.columns
    )
    return (
        f"## {table.name}\n\nOne row is {table.one_row_is}.\n\n"
        f"| column | meaning |\n| --- | --- |\n{''.join(rows)}"
    )
