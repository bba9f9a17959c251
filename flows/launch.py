"""Starts a run for the command line: in place, or through Prefect.

Imports wait until they are needed. Prefect reads its environment when it is imported, a direct
run never imports it, and everything else can load while a temporary server starts.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import asdict
from datetime import date
from functools import partial
from typing import Any

from connectors.workspace import Workspace
from flows.backfill.request import Backfill
from flows.orchestration.environment import set_prefect_defaults
from flows.outcome import DayOutcome, Unsuccessful, current_watcher
from flows.reconciling.outcome import Dates, Reconciliation, Unmirrored
from flows.replanning import ReplanRequest
from flows.slow_imports import import_slow
from models.options import SolveOptions


def launch_plan(
    workspace: Workspace,
    day: date,
    options: SolveOptions,
    request: ReplanRequest | None,
    *,
    direct: bool,
) -> DayOutcome:
    if direct:
        import_slow("flows.daily")
        from flows.daily import plan_day

        return plan_day(workspace, day, options, request=request)
    with _prefect_server(options):
        from flows.deployments import daily_plan

        parameters = _as_parameters(options) | (asdict(request) if request else {})
        try:
            return daily_plan(str(workspace.root), day, **parameters)
        except Unsuccessful as ending:
            return ending.outcome


def launch_backfill(
    workspace: Workspace, request: Backfill, options: SolveOptions, *, direct: bool
) -> tuple[str, ...]:
    """The current watcher is given each day's outcome. Returns the mirror's faults."""
    from models.solvers.compilation import start_compiling

    if request.dask_address is None:
        start_compiling(options)
    if direct:
        from flows.backfill.run import run_backfill

        return run_backfill(workspace, request, options, through_prefect=False)
    with _prefect_server(options):
        from flows.deployments import backfill

        try:
            backfill(str(workspace.root), **asdict(request), **_as_parameters(options))
        except Unsuccessful as ending:
            return ending.mirror_faults
    return ()


def launch_reconcile(workspace: Workspace, dates: Dates | None, *, direct: bool) -> Reconciliation:
    if direct:
        from flows.upkeep import reconcile_and_mirror

        return reconcile_and_mirror(workspace, dates)
    with _prefect_server(None):
        from flows.deployments import reconcile

        try:
            return reconcile(str(workspace.root), None, *(dates or ()))
        except Unmirrored as ending:
            return ending.reconciliation


def launch_schedule(workspace: Workspace, port: int | None, say: Callable[[str], None]) -> None:
    set_prefect_defaults(quiet=False)
    from flows.orchestration.serving import serve_workspace

    serve_workspace(workspace, port, say)


def warm_up() -> None:
    """What the first check and the first solve would otherwise wait for."""
    from models.solve import prepare_solver
    from models.solvers.compilation import compile_queues, start_compiling

    start_compiling(SolveOptions())
    import_slow("data_contracts.check")
    compile_queues()
    prepare_solver(SolveOptions())


def _prefect_server(options: SolveOptions | None) -> AbstractContextManager[None]:
    set_prefect_defaults(quiet=True)
    from flows.orchestration.connection import prefect_api

    return prefect_api(current_watcher(), meanwhile=partial(_start_up, options))


def _start_up(options: SolveOptions | None) -> None:
    import_slow("flows.deployments")
    import_slow("data_contracts.check")
    if options and options.method == "best":
        from models.solvers.compilation import compile_kernels

        compile_kernels(may_leave_search=True)


def _as_parameters(options: SolveOptions) -> dict[str, Any]:
    return {name: value for name, value in asdict(options).items() if name != "cores"}
