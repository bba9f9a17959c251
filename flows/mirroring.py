"""The last step of whatever changes plans/ or reports/, where a mirror is set."""

from connectors.workspace import Workspace
from flows.failures import messages_of
from models.steps import task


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
