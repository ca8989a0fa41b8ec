"""The Django application that holds the models."""

from django.apps import AppConfig


class WorkspaceConfig(AppConfig):
    name = "railrams.workspace"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from railrams.workspace.storage.transactions import keep_changes

        keep_changes(self.get_models())
