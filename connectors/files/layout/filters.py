"""The rows that [filters] leaves out, and rows that a file itself marks as not to be used."""

import json
import re
from collections.abc import Collection, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from connectors.files.grid import matches
from connectors.files.layout.body import Body
from connectors.files.layout.header_row import name_of
from connectors.files.spelling import key_of, quoted, visible
from connectors.files.values.cells import NO_VALUE
from connectors.files.values.texts import NO
from data_contracts.inputs import ORDERS
from models.errors import InputRefused

# These mark a row under any header.
_GONE = (
    "cancell?ed|deleted|void(?:ed)?|inactive|decommissioned|out.?of.?service|not.?in.?service"
    "|storniert|gelöscht|außer.?betrieb|annul[ée]e?|supprim[ée]e?|hors.?service|annullat[oa]"
    "|fuori.?servizio|(?:cancel|anul|elimin)ad[oa]|fuera.?de.?servicio|geannuleerd|ยกเลิก"
)
# These do so only as a status, or as the header of a flag.
_HALTED = (
    "cancel|canc|cnl|cxl|cancellation|delete|deletion|storno|rejected|withdrawn|(?:on.?)?hold"
    "|blocked|suspended|disabled|retired|sold|scrapped|unavailable|not.?(?:available|active)|oos"
    "|off.?(?:the.?)?road|vor|out.?of.?order|broken(?:.?down)?|breakdown"
)
# A closed order has been delivered, as those of a backfill have. A closed station is out of use.
_SHUT = "closed|down|maintenance|repairs?|workshop"
_STATUS_HEADER = re.compile(".*(status|state|stato|statut|estado|สถานะ).*|availability|condition")
_GONE_HEADER = re.compile(
    f"(is|order|line)?({_GONE}|{_HALTED})(flag|ind|indicator|yn|at|on|date)?|isclosed"
)
_IN_USE_HEADER = re.compile(
    "(is)?(active|enabled|available|inservice|inuse|aktiv|activo)(flag|yn)?"
)
_MOST_SUGGESTED = 8


def filtered_by(body: Body) -> pa.Array:
    """For each row, the cell that leaves it out, as in 'Status is "Cancelled"', or null."""
    causes = pa.nulls(len(body.data), pa.string())
    for at, cells in body.filters().items():
        kept, label = set(map(_folded, cells)), body.header.labels[at]
        encoded = body.data.columns[at].dictionary_encode()
        by_text = [
            None if _folded(text) in kept else f"{label} is {quoted(text)}"
            for text in encoded.dictionary.to_pylist()
        ]
        causes = pc.coalesce(causes, pa.array(by_text, pa.string()).take(encoded.indices))
    return causes


def refuse_marked_rows(body: Body, used: Collection[int]) -> None:
    """Whether such a row counts is the user's decision, so it is neither used nor dropped."""
    for index, fault in marked_rows(body, used):
        raise InputRefused(f"{body.name}, row {body.data.row_numbers[index]}: {fault}")


def marked_rows(body: Body, used: Collection[int]) -> Iterator[tuple[int, str]]:
    """The index of each row that its file marks as cancelled or the like, and what to say of it."""
    is_kept = filtered_by(body).is_null()
    for at in body.unknown_indices():
        if at in used:
            continue
        label, column = name_of(body.header.labels, at), body.data.columns[at]
        texts = column.filter(is_kept).unique()
        is_mark = _are_marks(texts, key_of(label), body)
        if not is_mark.any():
            continue
        others = list(map(visible, texts.filter(~is_mark)[:_MOST_SUGGESTED].to_pylist()))
        remedy = (
            f"In fuelroute.toml, list the cells of the rows to keep under "
            f"[filters.{body.table.name}], as in {_toml(label)} = {_toml(others or ['...'])}. "
            f"To use every row, add {_toml(label)} to ignore_columns."
        )
        for index in np.flatnonzero(pc.and_(is_kept, pc.is_in(column, texts.filter(is_mark)))):
            cell = quoted(column[index].as_py())
            yield int(index), f"{label} is {cell}, so the row may not be meant to count. {remedy}"


def _are_marks(texts: pa.Array, header: str, body: Body) -> np.ndarray:
    """Which of these cells mark their rows, in a column with this header."""
    if _GONE_HEADER.fullmatch(header):
        return ~_is_among(texts, NO | NO_VALUE)
    if _IN_USE_HEADER.fullmatch(header):
        return _is_among(texts, NO) | matches(texts, f"(?i){_GONE}")
    if _STATUS_HEADER.fullmatch(header):
        may_be_done = body.table == ORDERS or body.table.visit
        words = f"{_GONE}|{_HALTED}" if may_be_done else f"{_GONE}|{_HALTED}|{_SHUT}"
        return matches(texts, rf"(?i)(?:^|\PL)(?:{words})(?:\PL|$)")
    return matches(texts, rf"(?i)^\PL*(?:order )?(?:{_GONE})(?: by .*|\PL*)$")


def _is_among(texts: pa.Array, words: Collection[str]) -> np.ndarray:
    return np.array([_folded(text) in words for text in texts.to_pylist()], bool)


def _folded(text: str) -> str:
    return visible(text).casefold()


def _toml(value: str | list[str]) -> str:
    return json.dumps(value, ensure_ascii=False)
