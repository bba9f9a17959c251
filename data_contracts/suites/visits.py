"""What is expected of deliveries and loadings. A fault only warns: the next day needs its plan."""

from dataclasses import replace

import great_expectations.expectations as gxe

from data_contracts.columns import InputTable
from data_contracts.contract import Contract, Effect, warning_rule
from data_contracts.inputs import RECORD_TABLES
from data_contracts.suites.cells import contract_for

_RULES = (
    warning_rule(
        "optional cells can be read",
        gxe.ExpectColumnValuesToBeNull(column="unread_cells"),
        "{source}: {unread_cells} The litres count, without that cell.",
    ),
    warning_rule(
        "times can be right",
        gxe.ExpectColumnValuesToBeNull(column="time_doubt"),
        "{source}: {time_doubt}. The litres count, without that time. Correct it, or leave it "
        "blank.",
    ),
)


def _contract(table: InputTable) -> Contract:
    declared = contract_for(table, effect=Effect.WARNS).rules
    set_aside = (replace(r, message=f"{r.message} The row is set aside.") for r in declared)
    return Contract(table.name, *set_aside, *_RULES)


CONTRACTS = {table: _contract(table) for table in RECORD_TABLES}
