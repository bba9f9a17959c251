"""Compiles the kernels, or loads them from the disk cache, before any clock starts."""

from datetime import date

import numpy as np
from numba.core import event

from models.day import Day, Depot, Order, Station, Travel, Vehicle
from models.options import SolveOptions
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem
from models.solvers.bound.generation import ColumnGeneration
from models.solvers.budget import Budget
from models.solvers.proof.enumeration import all_routes
from models.solvers.queueing.scheduler import estimate
from models.solvers.queueing.turns import QueuedDuty
from models.solvers.search.annealing import anneal
from models.solvers.search.driver import Search
from models.solvers.search.instance import instance_of
from models.steps import current_runner

_ONE_STOP_DAY = Day(
    delivery_date=date.min,
    depots=[Depot("depot")],
    stations=[Station("station")],
    vehicles=[Vehicle("truck", (1,), fixed_cost=1)],
    orders=[Order("station", "fuel", 1)],
    travel=Travel(["depot", "station"], np.ones((2, 2))),
)


def compile_kernels() -> None:
    """Every day has the same types, so the smallest one compiles the kernels for all."""
    if anneal.signatures:  # type: ignore[attr-defined]
        return
    problem = Problem.of(_ONE_STOP_DAY)
    instance = instance_of(problem)
    with event.install_listener("numba:compile", _Announcer()):
        estimate({}, [QueuedDuty(Evaluation(problem, problem.duty(0, [0])))], tries=0)
        all_routes(problem, instance, Budget())
        search = Search(problem, instance, SolveOptions(cores=1))
        search.construct(Budget())
        ColumnGeneration(problem, instance, search.best).raise_bound(Budget(iterations=1))


class _Announcer(event.Listener):
    _has_announced = False

    def on_start(self, _: event.Event) -> None:
        if not self._has_announced:
            self._has_announced = True
            current_runner().announce(
                "Compiling the search. This happens once, and takes a minute or two."
            )

    def on_end(self, _: event.Event) -> None:
        pass
