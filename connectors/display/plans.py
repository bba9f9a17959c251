"""A plan as it is shown: whole in the user's unit of volume, with its messages converted."""

from dataclasses import replace

from connectors.display.messages import details_in_units
from connectors.display.units import Units
from connectors.display.whole_gallons import in_whole_gallons
from models.names import Names
from models.plan import Plan


def plan_for_display(plan: Plan, units: Units, names: Names) -> Plan:
    """Amounts stay metric, for `units` to write."""
    routes, unserved = in_whole_gallons(plan.routes, plan.unserved, units)
    named = (replace(line, detail=names.in_message(line.detail)) for line in unserved)
    return replace(
        plan,
        routes=routes,
        unserved=details_in_units(named, units),
        phases=details_in_units(plan.phases, units),
    )
