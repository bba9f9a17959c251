"""What Prefect must find in the environment before it is imported."""

import os
from collections.abc import Mapping
from urllib.request import getproxies

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
# Logs still reach Prefect's server and UI.
_NO_CONSOLE_LOGS = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL": "CRITICAL",
}
_DATED_LOGS = {"PREFECT_LOGGING_FORMATTERS_STANDARD_DATEFMT": "%Y-%m-%d %H:%M:%S"}


def set_prefect_defaults(*, quiet: bool) -> None:
    set_defaults(NO_TELEMETRY | (_NO_CONSOLE_LOGS if quiet else _DATED_LOGS))
    _bypass_proxies_on_loopback()


def set_defaults(variables: Mapping[str, str]) -> None:
    """A variable that the user has set stays as it is."""
    for name, value in variables.items():
        os.environ.setdefault(name, value)


def _bypass_proxies_on_loopback() -> None:
    """A company's proxy cannot reach this machine's own servers."""
    proxies = dict(getproxies())
    exceptions = [host for host in proxies.pop("no", "").split(",") if host]
    if not proxies or "*" in exceptions:
        return
    # On Windows and macOS, setting no_proxy hides the system's proxies, so they are copied first.
    for scheme in proxies.keys() & {"http", "https"}:
        os.environ[f"{scheme}_proxy"] = proxies[scheme]
    os.environ["no_proxy"] = ",".join(dict.fromkeys([*exceptions, "127.0.0.1", "localhost"]))
