"""The system's Chromium, driven by Playwright."""

import shutil

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.programs import missing

QUIET_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


# Not for the session: Playwright keeps an event loop running, which would trip Prefect's tests.
@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        missing("Chromium is not on PATH")
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=program, args=QUIET_FLAGS)
        except Error as error:  # Ubuntu's chromium-browser may be only a note to install the snap.
            missing(f"{program} does not start: {error.message}")
        yield chromium
        chromium.close()
