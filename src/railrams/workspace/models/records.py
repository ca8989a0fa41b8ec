"""What every editable record has."""

from typing import Any, ClassVar
from uuid import uuid4

from django.db import models

from railrams.workspace.models.site import Workspace


class Record(models.Model):
    """`version` goes up with each change, so that an edit of an older one can be caught."""

    version = models.PositiveIntegerField(default=1, editable=False)
    affects_results: ClassVar[bool] = False

    class Meta:
        abstract = True

    def save(self, *arguments: Any, **options: Any) -> None:
        self.version += not self._state.adding
        super().save(*arguments, **options)
        if self.affects_results:
            outdate_results()

    def delete(self, *arguments: Any, **options: Any) -> tuple[int, dict[str, int]]:
        if self.affects_results:
            outdate_results()
        return super().delete(*arguments, **options)


class TableRow(Record):
    """A row of one of the history's tables, and the import that brought it, if one did."""

    brought_by = models.ForeignKey(
        "workspace.Import", models.PROTECT, null=True, editable=False, related_name="+"
    )
    row = models.PositiveIntegerField(null=True, editable=False)
    table: ClassVar[str]
    affects_results = True

    class Meta:
        abstract = True


def outdate_results() -> None:
    Workspace.objects.update(revision=uuid4())
