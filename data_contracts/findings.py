"""What one contract found in one table, put into words."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from data_contracts.contract import BLOCKING, Contract, Effect, Row, Rule
from data_contracts.records import ContractResult
from data_contracts.validator import Known, failing_rows
from models.messages import joined, worded
from models.wording import MOST_SUGGESTIONS, did_you_mean


class Fault(NamedTuple):
    rule: Rule
    place: int
    message: str


@dataclass(frozen=True, eq=False)
class Findings:
    """A row whose `is_needed` is false cannot block the day, and earns no mere warning."""

    contract: Contract
    rows: Sequence[Row]
    faults: tuple[Fault, ...]

    def results(self) -> Iterator[ContractResult]:
        for rule in self.contract.rules:
            faults = [fault for fault in self.faults if fault.rule is rule]
            needed = [fault for fault in faults if self._is_needed(fault.place)]
            told = {fault.message for fault in needed}
            # A row that is not needed fails with the needed one that it repeats.
            yield self._result(rule.name, rule.effect, [f for f in faults if f.message in told])
            spare = [fault for fault in faults if fault.message not in told]
            if spare and rule.effect is not Effect.WARNS:
                name = f"{rule.name}, in rows that the day does not need"
                yield self._result(name, Effect.WARNS, spare)

    def invalid(self) -> dict[int, list[Fault]]:
        """The faults that make a needed row invalid, by the row's place."""
        by_place = defaultdict(list)
        for fault in self.faults:
            if fault.rule.effect is not Effect.WARNS and self._is_needed(fault.place):
                by_place[fault.place].append(fault)
        return dict(sorted(by_place.items()))

    def valid_rows(self) -> list[Row]:
        invalid = self.invalid()
        return [row for place, row in enumerate(self.rows) if place not in invalid]

    def faults_by_row(self, effects: Collection[Effect]) -> list[list[str]]:
        """Each row's messages, whether or not the day needs it."""
        messages: list[list[str]] = [[] for _ in self.rows]
        for fault in self.faults:
            if fault.rule.effect in effects:
                messages[fault.place].append(fault.message)
        return messages

    def sound_rows(self) -> list[Row]:
        faults = self.faults_by_row(BLOCKING)
        return [row for row, own in zip(self.rows, faults, strict=True) if not own]

    def needed_rows(self) -> list[Row]:
        """With invalid cells left blank, so that later contracts can go on without them."""
        invalid = self.invalid()
        return [
            row | {fault.rule.cell: None for fault in invalid.get(place, ())}
            for place, row in enumerate(self.rows)
            if self._is_needed(place)
        ]

    def trusts(self, *columns: str) -> bool:
        """Whether these cells are valid in every needed row. Unreadable cells look blank."""
        for place, faults in self.invalid().items():
            row = self.rows[place]
            if any(fault.rule.cell in columns for fault in faults):
                return False
            if row.get("fault") and any(row[column] is None for column in columns):
                return False
        return True

    def _result(self, expectation: str, effect: Effect, faults: list[Fault]) -> ContractResult:
        """Rows that repeat each other share a message, and a wide row's lines share a row."""
        messages = tuple(dict.fromkeys(fault.message for fault in faults))
        rows = {
            (row.get("source_file"), row.get("source_row", fault.place))
            for fault in faults
            for row in [self.rows[fault.place]]
        }
        return effect.result(self.contract.name, expectation, messages, len(rows))

    def _is_needed(self, place: int) -> bool:
        return self.rows[place].get("is_needed", True)


def examine(contract: Contract, rows: Sequence[Row], **known: Collection[str]) -> Findings:
    """`known` has the values that the contract's expectations look up, by parameter name."""
    faults = (
        Fault(rule, place, _message(rule, rows[place], known, rank < MOST_SUGGESTIONS))
        for rule, places in failing_rows(contract, rows, known).items()
        for rank, place in enumerate(places)
    )
    return Findings(contract, rows, tuple(faults))


def _message(rule: Rule, row: Row, known: Known, may_suggest: bool) -> str:
    message = worded(rule.message, **row)
    if not rule.parameter:
        return message
    suggestion = may_suggest and did_you_mean(row[rule.columns[0]], known[rule.parameter])
    return joined([message, suggestion or "Correct it, or add it there."])
