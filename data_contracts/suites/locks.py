"""What is expected of the locks, and of trips made by hand. The solver tests their rules."""

from collections.abc import Collection, Sequence

import great_expectations.expectations as gxe

from data_contracts import inputs
from data_contracts.contract import Contract, Effect, Row, Rule
from data_contracts.suites.cells import contract_for
from models.wording import truck_named

LOCKS = contract_for(
    inputs.LOCKS,
    Rule(
        "a truck has one number",
        Effect.BLOCKS,
        gxe.ExpectColumnPairValuesToBeEqual(column_A="vehicle_number", column_B="named_number"),
        "{source}: the truck is {vehicle_id} #{named_number}, but vehicle_number is "
        "{vehicle_number}. Give the number once.",
        where=lambda row: row["named_number"],
    ),
)
# Evaluating a trip names its unknown IDs as violations, so they are not refused here.
TRIPS = Contract("trips", tuple(rule for rule in LOCKS.rules if not rule.parameter))


def lock_rows(locks: Sequence[Row], vehicle_ids: Collection[str]) -> list[Row]:
    """A truck's name, as in "Rigid #2", is taken apart. `named_number` is the number in it."""
    rows = []
    for lock in locks:
        vehicle_id, number = truck_named(lock["vehicle_id"] or "", vehicle_ids)
        given = lock["vehicle_number"]
        rows.append(
            lock
            | {
                "vehicle_id": vehicle_id or None,
                "vehicle_number": number if given is None else given,
                "named_number": number,
            }
        )
    return rows
