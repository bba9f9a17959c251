"""What is expected of the tanks, and of their readings and sales.

A fault in the readings or sales only warns, since refusing the day would leave every tank dry.
"""

import great_expectations.expectations as gxe

from data_contracts import inputs
from data_contracts.columns import InputTable
from data_contracts.contract import Contract, Effect, Rule, waivable_rule, warning_rule
from data_contracts.suites.cells import contract_for
from models.tanks.tank import READING_DAYS, SALES_DAYS

_EITHER_WAY = "It is sent no more than fits either way."


def _balanced(name: str, doubt: str, message: str) -> Rule:
    expectation = gxe.ExpectColumnValuesToNotBeInSet(column="doubt", value_set=[doubt])
    return warning_rule(name, expectation, "{last_source}: " + message)


TANKS = contract_for(
    inputs.TANKS,
    waivable_rule(
        "the safety stock is from 0 to under the capacity",
        gxe.ExpectColumnValuesToBeNull(column="impossible_safety_litres"),
        "{source}: {name} has safety_litres {safety_litres}, and holds "
        "{capacity_litres:litres}. Give 0 or more, and less than that.",
    ),
    waivable_rule(
        "a station's tanks of one product have IDs that differ",
        gxe.ExpectColumnValuesToBeNull(column="namesakes"),
        "{namesakes}: station {station_id} has several tanks of {product} that cannot be "
        "told apart. Give each its own tank_id, or delete the repeat.",
    ),
    effect=Effect.BLOCKS_UNLESS_PARTIAL,
)


def _usable_rows(table: InputTable) -> Contract:
    unknown = warning_rule(
        "tanks are known",
        gxe.ExpectColumnValuesToBeNull(column="unknown_tank"),
        f"{{source}}: {{unknown_tank}} is not in {{tanks_file}}, so it gets no orders from its "
        f"{table.name}. Correct the row, add the tank, or use [filters.{table.name}].",
    )
    unclear = warning_rule(
        "each row can mean only one tank",
        gxe.ExpectColumnValuesToBeNull(column="unclear_tank"),
        "{source}: {unclear_tank} could be any of several in {tanks_file}, so the row is not "
        "used. Give its station_id, and its product or tank_id.",
    )
    return contract_for(table, unknown, unclear, effect=Effect.WARNS)


READINGS, SALES = map(_usable_rows, (inputs.READINGS, inputs.SALES))

# A tank that fails one of these is named at the top of the report.
TANK_LEVELS = Contract(
    "tank_levels",
    warning_rule(
        "every tank has a reading",
        gxe.ExpectColumnValuesToNotBeNull(column="read_at"),
        f"{{source}}: {{name}} has no usable reading in the {READING_DAYS} days before "
        "{delivery_date}, so nothing is ordered for it. Add one to inputs/readings/.",
    ),
    warning_rule(
        "readings are recent",
        gxe.ExpectColumnValuesToBeNull(column="stale_hours"),
        "{last_source}: {name} was last read at {last_read_at:%Y-%m-%d %H:%M}, "
        "{stale_hours:,.0f} hours before the day. Its stock is projected. Check the gauge.",
    ),
    warning_rule(
        "levels are within the capacity",
        gxe.ExpectColumnValuesToBeNull(column="overfull_litres"),
        "{last_source}: {name} reads {overfull_litres:,.0f litres}, but holds "
        "{capacity_litres:,.0f (litres)}. {overfull_use} Check the gauge, its unit and the "
        "capacity.",
    ),
    _balanced(
        "no gauge is stuck",
        "stuck",
        "{name} has read {since_litres:,.0f litres} since {since_at:%Y-%m-%d %H:%M}, though it "
        "has been selling. The gauge may be stuck, so the stock is projected from "
        "{read_at:%Y-%m-%d %H:%M}. Dip the tank.",
    ),
    _balanced(
        "no level falls by more than was sold",
        "fell",
        "{name} reads {read_litres:,.0f litres}, but had {since_litres:,.0f litres} at "
        "{since_at:%Y-%m-%d %H:%M}, and its sales and deliveries since would leave "
        "{most_litres:,.0f litres}. The gauge may be wrong, or the tank may leak. "
        f"{_EITHER_WAY} Dip the tank.",
    ),
    _balanced(
        "gauges are in the unit that their files name",
        "gauge_scale",
        "{name} sells {scale:,.1f} times what its gauge falls by, so it may hold up to "
        "{most_litres:,.0f litres} where it reads {read_litres:,.0f litres}. "
        f"{_EITHER_WAY} Put the gauge's unit in the header, as in Level (%) or Volume (US "
        "gal), or check the sales.",
    ),
    _balanced(
        "sales are in scale with the levels",
        "sales_scale",
        "the sales of {name} are {scale:.2g} times what its gauge falls by, day after day. "
        "They are scaled to match the gauge. Check their unit, and that none is missing or "
        "counted twice.",
    ),
    warning_rule(
        "no day's sales are impossible",
        gxe.ExpectColumnValuesToBeNull(column="impossible_sales"),
        "{impossible_source}: the sales of {name}, {impossible_sales}, do not square with its "
        "size or its gauge, and are not used. Correct them.",
    ),
    warning_rule(
        "every tank has sales",
        gxe.ExpectColumnValuesToNotBeNull(column="last_sales_date"),
        f"{{source}}: {{name}} has no sales in the {SALES_DAYS} days before {{delivery_date}}, "
        "so it is filled only once it reads its safety stock. Add them to inputs/sales/.",
    ),
)

TANK_SALES = Contract(
    "tank_sales",
    warning_rule(
        "sales have no gaps",
        gxe.ExpectColumnValuesToBeNull(column="missing_dates"),
        "{source}: {name} has a gap in its sales, on {missing_dates}. The forecast passes over "
        "those days. Add them to inputs/sales/, with 0 if nothing was sold.",
    ),
    warning_rule(
        "files agree on a day's sales",
        gxe.ExpectColumnValuesToBeNull(column="rival_date"),
        "{rival_file} and {counted_file} differ on the sales of {name} on {rival_date}. "
        "{counted_file} counts, as a correction. If each has one tank's sales, give them a "
        "tank_id column, and they are added up.",
    ),
    warning_rule(
        "planned deliveries show in the levels",
        gxe.ExpectColumnValuesToBeNull(column="unseen_delivery_litres"),
        "{last_source}: {name} does not show the {unseen_delivery_litres:,.0f litres} that "
        "were planned or recorded for it, so they are taken not to have come. If they did, or "
        "are still to come, add a new reading.",
    ),
)
