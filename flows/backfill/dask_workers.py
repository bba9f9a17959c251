"""Days solved on a Dask cluster. A day is sent whole, so the workers need no workspace."""

import os
import pickle
from concurrent.futures import CancelledError
from contextlib import ExitStack
from typing import Any

import distributed

from connectors.masking import is_loopback
from flows.orchestration.environment import NO_TELEMETRY
from models.day import Day
from models.errors import OutsideFailure
from models.options import SolveOptions
from models.plan import Plan
from models.solve import solve
from models.steps import task

CONNECT_SECONDS = 15
NO_WORKERS_SECONDS = 120


class DaskWorkers:
    """Dask gives the day of a worker that dies to another one."""

    def __init__(self, address: str, count: int | None) -> None:
        self.address = address
        try:
            with ExitStack() as resources:
                self.client = self._connect(resources)
                # Before any task imports Prefect there. This fails where fuelroute is missing.
                self.client.run_on_scheduler(_turn_telemetry_off)
                self.client.register_plugin(_NoTelemetry(), name="fuelroute-no-telemetry")
                self._require_a_worker()
                self.close = resources.pop_all().close
        except (OSError, ValueError) as error:
            raise OutsideFailure(
                f"The Dask scheduler at {address} cannot be reached: {error}. "
                "Start it, or correct `dask_address`."
            ) from None
        except ImportError as error:
            raise OutsideFailure(
                f"The Dask cluster at {address} lacks a module: {error}. "
                "Install fuelroute, with its dask extra, on the scheduler and every worker."
            ) from None
        self.count = count or sum(self.client.nthreads().values())

    @task()
    def solve(self, day: Day, options: SolveOptions) -> Plan:
        future = self.client.submit(solve_job, pack_job(day, options), pure=False)
        return pickle.loads(self._result_of(future))

    def _connect(self, resources: ExitStack) -> distributed.Client:
        client = distributed.Client(self.address, timeout=CONNECT_SECONDS, set_as_default=False)
        resources.callback(client.close)
        return client

    def _require_a_worker(self) -> None:
        try:
            self.client.wait_for_workers(1, timeout=NO_WORKERS_SECONDS)
        except TimeoutError:
            raise OutsideFailure(
                f"The Dask scheduler at {self.address} has had no worker for {NO_WORKERS_SECONDS} "
                f"seconds. Start some: dask worker {self.address} --nthreads 1"
            ) from None

    def _result_of(self, future: distributed.Future) -> Any:
        try:
            while True:
                try:
                    return future.result(timeout=CONNECT_SECONDS)
                except TimeoutError:
                    if future.done():
                        raise
                    self._require_a_worker()
        except distributed.KilledWorker:
            raise OutsideFailure(
                "Every Dask worker that took this day died. Give the workers more memory."
            ) from None
        except (CancelledError, OSError) as error:
            raise OutsideFailure(f"The Dask cluster at {self.address} was lost: {error}") from None


class PrefectDaskWorkers(DaskWorkers):
    """Each day is a Prefect task that runs on a worker, through prefect-dask."""

    def solve(self, day: Day, options: SolveOptions) -> Plan:
        from flows.orchestration.tasks import prefect_task

        if not self._workers_can_reach_prefect():
            return super().solve(day, options)
        remote = prefect_task(solve_job, f"solve {day.delivery_date}")
        future = self._runner.submit(remote, {"job": pack_job(day, options)})
        self._result_of(future.wrapped_future)
        return pickle.loads(future.result())

    def _connect(self, resources: ExitStack) -> distributed.Client:
        from prefect_dask import DaskTaskRunner

        runner = DaskTaskRunner(address=self.address, client_kwargs={"timeout": CONNECT_SECONDS})
        self._runner = resources.enter_context(runner)
        return self._runner.client

    def _workers_can_reach_prefect(self) -> bool:
        """A server on loopback, as a temporary one is, is closed to other machines."""
        from prefect.settings import get_current_settings

        server = get_current_settings().api.url or ""
        return not is_loopback(server) or all(map(is_loopback, self.client.nthreads()))


def pack_job(day: Day, options: SolveOptions) -> bytes:
    """As bytes, which neither Prefect nor Dask will walk through."""
    return pickle.dumps((day, options))


def solve_job(job: bytes) -> bytes:
    day, options = pickle.loads(job)
    return pickle.dumps(solve(day, options))


class _NoTelemetry(distributed.WorkerPlugin):
    idempotent = True

    def setup(self, worker: distributed.Worker) -> None:
        _turn_telemetry_off()


def _turn_telemetry_off() -> None:
    os.environ.update(NO_TELEMETRY | os.environ)
