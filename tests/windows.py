"""Imitates Windows, where a file that one program has open is out of bounds to others."""

import io
import math
import os
from contextlib import contextmanager
from pathlib import Path

import pytest

from connectors.storage import disk


@contextmanager
def held_open(path, *, exclusively=False, refusals=math.inf):
    """`path` cannot be replaced or deleted, nor read if `exclusively`, until `refusals` are up."""

    def guarded(function):
        def call(*arguments, **options):
            nonlocal refusals
            paths = [Path(given) for given in arguments if isinstance(given, str | Path)]
            if path in paths and refusals > 0:
                refusals -= 1
                raise PermissionError(13, "The file is being used by another process", str(path))
            return function(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        if refusals == math.inf:
            patch.setattr(disk, "RETRY_SECONDS", 0)
        patch.setattr(os, "replace", guarded(os.replace))
        patch.setattr(os, "unlink", guarded(os.unlink))
        if exclusively:
            patch.setattr(io, "open", guarded(io.open))
        yield
