"""`make demo` on fresh clones of two commits: python -m benchmarks.first_run RELEASE [COMMIT]

They run in turn, so the machine must be quiet. Each has a new Prefect home. Both install from
uv's cache, which is filled first, so that neither pays for downloads.
"""

import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parents[1]
# These would let one run use what another has left.
SHARED_STATE = ("NUMBA_", "PREFECT_", "PYTHONPATH", "PYTHONPYCACHEPREFIX", "UV_PROJECT", "VIRTUAL_")


@contextmanager
def fresh_clone(commit: str) -> Iterator[partial]:
    """Gives a function that runs a command in the clone."""
    with tempfile.TemporaryDirectory() as scratch:
        clone = Path(scratch, "fuelroute")
        environment = {k: v for k, v in os.environ.items() if not k.startswith(SHARED_STATE)}
        environment["PREFECT_HOME"] = str(Path(scratch, "prefect"))
        run = partial(subprocess.run, env=environment, stdout=subprocess.DEVNULL, check=True)
        # A clone has other names for the branches.
        found = subprocess.check_output(["git", "rev-parse", commit], cwd=ROOT, text=True).strip()
        run(["git", "clone", "--quiet", "--no-checkout", ROOT, clone])
        run(["git", "checkout", "--quiet", "--detach", found], cwd=clone)
        yield partial(run, cwd=clone)


def download_packages(commit: str) -> None:
    uv = ".tools/uv/bin/uv"
    with fresh_clone(commit) as run:
        run(["make", uv])
        run([uv, "sync", "--quiet", "--locked", "--no-dev", "--no-compile-bytecode"])


def demo_seconds(commit: str) -> float:
    with fresh_clone(commit) as run:
        started = time.monotonic()
        run(["make", "demo"])
        return time.monotonic() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", help="the commit to compare with")
    parser.add_argument("commit", nargs="?", default="HEAD")
    parser.add_argument("--runs", type=int, default=3, help="of each; the median is shown")
    args = parser.parse_args()
    commits = args.release, args.commit
    for commit in commits:
        download_packages(commit)
    pairs = [[demo_seconds(commit) for commit in commits] for _ in range(args.runs)]
    print("| commit | seconds | each run | share of the release's |")
    print("| --- " * 4 + "|")
    for commit, seconds in zip(commits, zip(*pairs, strict=True), strict=True):
        each = ", ".join(f"{one:.0f}" for one in seconds)
        share = median(seconds) / median(pair[0] for pair in pairs)
        print(f"| {commit} | {median(seconds):.0f} | {each} | {share:.0%} |")


if __name__ == "__main__":
    main()
