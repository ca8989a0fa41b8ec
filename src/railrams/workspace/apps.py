"""The Django application that holds the models."""

from typing import Any

from django.apps import AppConfig

from railrams.workspace.results.signals import snapshot_refreshed


class WorkspaceConfig(AppConfig):
    name = "railrams.workspace"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from railrams.workspace.storage.transactions import keep_changes

        keep_changes(self.get_models())
        snapshot_refreshed.connect(_raise_due_requests)


def _raise_due_requests(snapshot: Any, **_signal: Any) -> None:
    # Imported on use, since a command that needs no results should not load the analysis.
    from railrams.workspace.maintenance.due_requests import raise_if_outdated
    from railrams.workspace.models import Workspace

    raise_if_outdated(snapshot, Workspace.get())
