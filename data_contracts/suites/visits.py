"""What is expected of deliveries and loadings. A fault only warns: the next day needs its plan."""

import great_expectations.expectations as gxe

from data_contracts.contract import Effect, warning_rule
from data_contracts.inputs import RECORD_TABLES
from data_contracts.suites.cells import contract_for

_RULES = (
    (
        "optional cells can be read",
        "unread_cells",
        "{source}: {unread_cells} The litres count, without that cell.",
    ),
    (
        "times can be right",
        "dropped_times",
        "{source}: {time_doubt}, so the litres count without {dropped_times}. Correct the time, "
        "or leave it blank.",
    ),
)

CONTRACTS = {
    table: contract_for(
        table,
        *(
            warning_rule(name, gxe.ExpectColumnValuesToBeNull(column=column), message)
            for name, column, message in _RULES
        ),
        effect=Effect.WARNS,
    )
    for table in RECORD_TABLES
}
