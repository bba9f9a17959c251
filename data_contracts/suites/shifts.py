"""What is expected of the roster."""

import great_expectations.expectations as gxe

from data_contracts import inputs
from data_contracts.contract import Contract, blocking_rule, warning_rule
from data_contracts.suites.cells import contract_for
from data_contracts.suites.orders import NUMBERS_AGREE
from data_contracts.suites.vehicles import SHIFT_IS_IN_MINUTES

SHIFTS = contract_for(
    inputs.SHIFTS,
    NUMBERS_AGREE,
    blocking_rule(
        "vehicle_number is one of the vehicle's trucks",
        gxe.ExpectColumnPairValuesAToBeGreaterThanB(
            column_A="count",
            column_B="vehicle_number",
            or_equal=True,
            ignore_row_if="either_value_is_missing",
        ),
        "{source}: vehicle_number is {vehicle_number}, but {vehicle_id} has a count of {count}. "
        "Correct one of them.",
        about="vehicle_number",
    ),
    SHIFT_IS_IN_MINUTES,
)

CLASHES = Contract(
    "shift_clashes",
    blocking_rule(
        "no truck or driver is in two shifts at once",
        gxe.ExpectColumnValuesToBeNull(column="clash"),
        "{clash}",
    ),
)

ROSTER_END = Contract(
    "roster_end",
    warning_rule(
        "no truck's dated shifts have run out",
        gxe.ExpectColumnValuesToBeNull(column="ended"),
        "{shifts_file}: the roster has run out for {ended}. Such a truck stays idle. Add its "
        "shifts, or a row with no date for its usual hours.",
    ),
)
