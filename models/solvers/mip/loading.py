"""One trip's loading rules as PuLP constraints, for FJA's models and for cutting large orders."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import combinations, zip_longest

from pulp import LpAffineExpression, LpProblem, LpVariable, lpSum

from models.day import Day, Vehicle
from models.rules.loading.load_plan import sharing_of
from models.rules.loading.packer import Lot, lot_of, lots_of


class TripLoading:
    """`litres[j][p]` is what the trip brings visit j of product p, and `used` the paper's Z_k.

    The paper's X_kmp becomes `takes[lot][m]`: how many the lot takes of the compartments that are
    like compartment m, in size and in what they may hold, since those are interchangeable.
    """

    def __init__(
        self,
        lp: LpProblem,
        name: str,
        day: Day,
        vehicle: Vehicle,
        litres: Mapping[int, Mapping[str, LpAffineExpression]],
        used: LpVariable | int = 1,
    ) -> None:
        self.lp, self.day, self.vehicle, self.used = lp, day, vehicle, used
        sorts = list(zip_longest(vehicle.compartments, vehicle.compartment_products))
        self.first_alike = [sorts.index(sort) for sort in sorts]
        self.counts = Counter(self.first_alike)
        shares: dict[Lot, list[LpAffineExpression]] = defaultdict(list)
        for visit, order in litres.items():
            for product, amount in order.items():
                shares[lot_of(vehicle, visit, product)].append(amount)
        self.lots = {lot: lpSum(amounts) for lot, amounts in shares.items()}
        self.takes = {
            lot: {
                m: lp.add_variable(f"X_{name}_{m}_{p}", 0, count, "Integer")
                for m, count in self.counts.items()
                if vehicle.may_hold(m, lot.product)
            }
            for p, lot in enumerate(self.lots)
        }
        products = sorted({lot.product for lot in self.lots})
        self.rivals = [pair for pair in combinations(products, 2) if not day.may_mix(*pair)]
        self.carries = {
            product: lp.add_variable(f"C_{name}_{p}", cat="Binary")
            for p, product in enumerate(sorted(set().union(*self.rivals)))
        }
        self._keep_products_apart()
        self._keep_rivals_off_one_trip()
        self._fit_loads_in_compartments()
        self._respect_payload()

    @property
    def compartments_used(self) -> LpAffineExpression:
        return lpSum(count for takes in self.takes.values() for count in takes.values())

    def values_of(self, orders: Mapping[int, Mapping[str, int]]) -> Counter[LpVariable]:
        """The variables' values when the trip brings these visits their litres by product."""
        visits, lots = list(orders), lots_of(self.vehicle, orders.values())
        aboard = {lot.product for lot in lots}
        values = Counter(self.carries[product] for product in aboard & self.carries.keys())
        every = range(len(self.vehicle.compartments))
        for (product, stop), share in sharing_of(self.vehicle, lots, every).items():
            # A metered truck's lots have no stop, and `lot_of` then ignores the visit.
            takes = self.takes[lot_of(self.vehicle, visits[stop or 0], product)]
            values.update(takes[self.first_alike[m]] for m in share)
        return values

    def _keep_products_apart(self) -> None:
        """sum_p X_kmp <= Z_k (Eq. 11 and 14)."""
        for m, count in self.counts.items():
            self.lp += lpSum(takes.get(m, 0) for takes in self.takes.values()) <= count * self.used

    def _keep_rivals_off_one_trip(self) -> None:
        """X_kmp <= C_p, and C_p + C_q <= 1 if p is `not_with` q, which the paper does not have."""
        for lot, takes in self.takes.items():
            if lot.product in self.carries:
                for m, taken in takes.items():
                    self.lp += taken <= self.counts[m] * self.carries[lot.product]
        for product, other in self.rivals:
            self.lp += self.carries[product] + self.carries[other] <= 1

    def _fit_loads_in_compartments(self) -> None:
        """sum_j d_jp Y_jk <= sum_m cv_km X_kmp (Eq. 15-18, with the volumes W eliminated)."""
        sizes = self.vehicle.compartments
        for lot, litres in self.lots.items():
            self.lp += litres <= lpSum(sizes[m] * count for m, count in self.takes[lot].items())
        # Implied by the above, but HiGHS finds its best cuts on this plain knapsack.
        self.lp += lpSum(self.lots.values()) <= self.vehicle.capacity_litres * self.used

    def _respect_payload(self) -> None:
        """sum_j kg_j Y_jk <= payload_k Z_k, which the paper does not have."""
        if (payload_kg := self.vehicle.max_payload_kg) is not None:
            density = self.day.density_kg_per_litre
            kg = lpSum(density[lot.product] * litres for lot, litres in self.lots.items())
            self.lp += kg <= payload_kg * self.used
