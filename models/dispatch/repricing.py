"""What a published trip's load costs, once the prices or its litres have changed."""

from dataclasses import replace

from models.day import Day
from models.route import Route
from models.rules.buying import price_premium, product_cost


def at_todays_prices(day: Day, route: Route) -> Route:
    """For a trip that has yet to load."""
    lifting = day, route.depot_id, route.litres_by_product
    return _costing(route, product_cost(*lifting), price_premium(*lifting))


def at_prices_paid(day: Day, route: Route, published: Route) -> Route:
    """For a trip that has loaded, and delivers other litres than were `published`.

    The prices that it paid are not kept by product, so today's say how its costs are shared.
    """
    now, then = at_todays_prices(day, route), at_todays_prices(day, published)

    def scaled(paid: float | None, worth: float | None, whole: float | None) -> float | None:
        if paid is None or not published.litres:
            return None if paid is None else worth or 0
        return paid * ((worth or 0) / whole if whole else route.litres / published.litres)

    return _costing(
        route,
        scaled(published.product_cost, now.product_cost, then.product_cost),
        scaled(published.price_premium, now.price_premium, then.price_premium),
    )


def _costing(route: Route, cost: float | None, premium: float | None) -> Route:
    total_cost = route.total_cost + ((premium or 0) - (route.price_premium or 0))
    return replace(route, total_cost=total_cost, product_cost=cost, price_premium=premium)
