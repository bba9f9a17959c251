"""What it takes to declare a contract: expectations, each with its weight and its message."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from data_contracts.records import ContractResult, Severity

if TYPE_CHECKING:
    from great_expectations.expectations import Expectation

Row = dict[str, Any]


class Effect(Enum):
    """What a fault does to the day."""

    BLOCKS = auto()
    BLOCKS_UNLESS_PARTIAL = auto()
    WARNS = auto()

    def rule(self, name: str, expectation: "Expectation", message: str, **options: Any) -> "Rule":
        return Rule(name, self, expectation, message, **options)

    def result(
        self, contract: str, expectation: str, faults: tuple[str, ...] = (), failing_rows: int = 0
    ) -> ContractResult:
        severity: Severity = "warning" if self is Effect.WARNS else "blocking"
        is_waivable = self is Effect.BLOCKS_UNLESS_PARTIAL
        return ContractResult(contract, expectation, severity, faults, failing_rows, is_waivable)


BLOCKING = (Effect.BLOCKS, Effect.BLOCKS_UNLESS_PARTIAL)

blocking_rule = Effect.BLOCKS.rule
waivable_rule = Effect.BLOCKS_UNLESS_PARTIAL.rule
warning_rule = Effect.WARNS.rule


def columns_of(expectation: "Expectation") -> list[str]:
    named = (getattr(expectation, key, None) for key in ("column", "column_A", "column_B"))
    return [name for name in named if name] + list(getattr(expectation, "column_list", None) or ())


@dataclass(frozen=True, eq=False)
class Rule:
    """An expectation, and what to say of each row that fails it.

    `message` is a format string over the row. `where` keeps out rows whose fault another rule
    reports. `about` names the user's column when the expectation reads one derived from it.
    """

    name: str
    effect: Effect
    expectation: "Expectation"
    message: str
    where: Callable[[Row], Any] = lambda row: True
    about: str | None = None

    @property
    def columns(self) -> list[str]:
        return columns_of(self.expectation)

    @property
    def cell(self) -> str:
        """The column whose value cannot be trusted in a row that fails."""
        return self.about or self.columns[0]

    @property
    def parameter(self) -> str | None:
        """The name of the list of known values, for an expectation that looks values up."""
        value_set = getattr(self.expectation, "value_set", None)
        return value_set["$PARAMETER"] if isinstance(value_set, dict) else None


class Contract:
    def __init__(self, name: str, *rules: Rule) -> None:
        # Only expectations of single rows have `mostly`. Any other would fail with no row to name.
        if others := [r.name for r in rules if getattr(r.expectation, "mostly", None) != 1]:
            raise TypeError(f"{others} must judge each row. Derive a row for a table's figures.")
        self.name, self.rules = name, rules
