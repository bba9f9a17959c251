"""Days solved by processes on this machine, each running this module on its own pipes.

The pools of the standard library, loky and pebble do not fit: one dead process can break the whole
pool, and their processes start in the terminal's process group, where Ctrl-C prints tracebacks.
"""

import os
import pickle
import subprocess
import sys
import threading
import traceback
from contextlib import suppress
from queue import SimpleQueue

from flows.failures import explained, is_debugging
from models.day import Day
from models.errors import FuelrouteError, OutsideFailure
from models.options import SolveOptions
from models.plan import Plan
from models.solve import solve
from models.steps import task

ATTEMPTS = 2
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class LocalWorkers:
    def __init__(self, count: int) -> None:
        self.count, self._lock, self._is_closed = count, threading.Lock(), False
        self._processes: list[subprocess.Popen[bytes]] = []
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        for _ in range(count):
            self._idle.put(self._start())

    @task()
    def solve(self, day: Day, options: SolveOptions) -> Plan:
        """Waits for the verified plan. Up to `count` threads call this at once."""
        process = self._idle.get()
        try:
            for _ in range(ATTEMPTS):
                if plan := _solve_in(process, day, options):
                    return plan
                _stop(process)
                process = self._start()
        finally:
            self._idle.put(process)
        raise OutsideFailure(
            f"{ATTEMPTS} processes died while solving {day.delivery_date}. "
            "If the machine is short of memory, run again with fewer `workers`."
        )

    def close(self) -> None:
        """Ends every call to `solve` at once."""
        with self._lock:
            self._is_closed = True
            for process in self._processes:
                _stop(process)

    def _start(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._is_closed:
                raise OutsideFailure("The backfill was stopped.")
            # In a process group of its own, Ctrl-C reaches only the parent, which then stops it.
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if is_debugging() else subprocess.DEVNULL,
                env=os.environ | _ONE_THREAD,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self._processes.append(process)
            return process


def _solve_in(process: subprocess.Popen[bytes], day: Day, options: SolveOptions) -> Plan | None:
    """None if the process is dead, or dies."""
    assert process.stdin and process.stdout
    try:
        pickle.dump((day, options), process.stdin)
        process.stdin.flush()
        reply = pickle.load(process.stdout)
    except (OSError, ValueError, EOFError, pickle.UnpicklingError):
        return None
    if isinstance(reply, FuelrouteError):
        raise reply
    return reply


def _stop(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), process:
        process.kill()
    process.wait()


def _work() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    jobs: SimpleQueue[tuple[Day, SolveOptions]] = SimpleQueue()
    threading.Thread(target=_receive, args=(jobs,), daemon=True).start()
    while True:
        try:
            reply = pickle.dumps(solve(*jobs.get()))
        except Exception as error:
            # A pickle keeps an exception's notes, but not its traceback.
            failure = explained(error)
            failure.add_note(f"In the worker:\n{traceback.format_exc()}")
            reply = pickle.dumps(failure)
        replies.write(reply)
        replies.flush()


def _receive(jobs: SimpleQueue[tuple[Day, SolveOptions]]) -> None:
    """Ends the worker as soon as its parent is gone, even in the middle of a day."""
    with suppress(Exception):
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    os._exit(0)


if __name__ == "__main__":
    _work()
