"""What Prefect must find in the environment before it is imported."""

import os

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


def set_prefect_defaults(*, quiet: bool) -> None:
    """A variable that the user has set stays as it is."""
    for name, value in (NO_TELEMETRY | (_NO_CONSOLE_LOGS if quiet else {})).items():
        os.environ.setdefault(name, value)
