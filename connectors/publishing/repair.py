"""Rebuilds what is derived from history/: plans/ and analytics.duckdb."""

from connectors.publishing.commit import draft_run, writing_history
from connectors.publishing.plans_folder import update_plans_folder
from connectors.storage.disk import drafts_in, rename_durably
from connectors.storage.duck import refuse_unwritable_path
from connectors.storage.month_copies import write_empty_months
from connectors.storage.run_folders import HISTORY_FOLDER, days_with_runs
from connectors.storage.run_tables import EMPTY_RUN, empty_run_files
from connectors.views.analytics_file import refresh_analytics_file
from connectors.workspace import Workspace


def repair(workspace: Workspace) -> None:
    """Sets up a new workspace, follows a move or an upgrade, and finishes a killed run's work."""
    refuse_unwritable_path(workspace.root)
    with writing_history(workspace):
        if not (workspace.root / EMPTY_RUN).exists():
            rename_durably(draft_run(workspace, empty_run_files()), workspace.root / EMPTY_RUN)
        write_empty_months(workspace.root)
        # Readers take a folder's columns from its first file, and fail on a later one that lacks
        # any. So the first day is the last to gain new columns.
        for day in reversed(days_with_runs(workspace.root)):
            update_plans_folder(workspace, day)
        refresh_analytics_file(workspace.root, drafts_in(workspace.root / HISTORY_FOLDER))
