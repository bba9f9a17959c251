"""What is expected of deliveries and loadings. A fault only warns: the next day needs its plan."""

import great_expectations.expectations as gxe

from data_contracts.contract import Effect, warning_rule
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

CONTRACTS = {table: contract_for(table, *_RULES, effect=Effect.WARNS) for table in RECORD_TABLES}
