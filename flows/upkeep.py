"""What is done to published days with no solver: withdrawing, reconciling and mirroring."""

from dataclasses import replace
from datetime import date

from connectors.publishing.publish import record_withdrawal
from connectors.publishing.reading import decision_on
from connectors.publishing.repair import repair
from connectors.publishing.run import Run
from connectors.report.writing import remove_report
from connectors.warehouse.loading import forget_orders, remembers_orders
from connectors.workspace import Workspace
from flows.failures import messages_of
from flows.reconciling.outcome import Dates, Reconciliation
from flows.reconciling.run import reconcile_after_withdrawing, reconcile_days
from models.errors import InputRefused
from models.steps import task


def withdraw_day(workspace: Workspace, day: date) -> tuple[str, ...]:
    """Cancels its plan, its reports, and the orders that the warehouse remembers for it.

    Returns warnings of files that still show the plan. Running it again finishes the work.
    """
    repair(workspace)
    if not decision_on(workspace, day) and not remembers_orders(workspace, day):
        raise InputRefused(
            f"{day} has no plan, and no orders for it have been read, so there is nothing to "
            "withdraw. Check the date."
        )
    forget_orders(workspace, day)
    run = Run(delivery_date=day, load=None, settings=workspace.settings)
    stale_files = (*record_withdrawal(workspace, run), *remove_report(workspace, day))
    return (*stale_files, *reconcile_after_withdrawing(workspace, day))


def reconcile_and_mirror(workspace: Workspace, dates: Dates | None) -> Reconciliation:
    return replace(reconcile_days(workspace, dates), mirror_faults=mirror_faults(workspace))


def mirror_faults(workspace: Workspace) -> tuple[str, ...]:
    """Updates the mirror. A failure is returned, since the caller's own result still stands."""
    try:
        if workspace.settings.mirror.url:
            mirror(workspace)
    except Exception as error:
        return messages_of(error)
    return ()


@task()
def mirror(workspace: Workspace) -> None:
    from connectors.mirror.sync import update_mirror

    settings, options = workspace.settings.mirror, {}
    if settings.credentials_block:
        from flows.orchestration.secrets import storage_options_in

        options = storage_options_in(settings.credentials_block)
    update_mirror(workspace, options)
