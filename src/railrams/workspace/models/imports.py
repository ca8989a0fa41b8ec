"""Imports, their files, and what is remembered for the next one."""

from django.db import models

from railrams.language import N_
from railrams.workspace.lazy_text import _
from railrams.workspace.models import fields
from railrams.workspace.models.accounts import User
from railrams.workspace.models.records import Record

STATES = {
    "reading": N_("reading the files"),
    "matching": N_("columns to confirm"),
    "checking": N_("checking"),
    "checked": N_("ready to review"),
    "importing": N_("importing"),
    "done": N_("imported"),
    "undoing": N_("undoing"),
    "undone": N_("undone"),
}
# Each state in which a job runs, and the one to which the import returns if that fails.
WORKING = {"reading": "matching", "checking": "matching", "importing": "checked", "undoing": "done"}


class Import(Record):
    """Notes are stored as data, so that each reader has them in their own language.

    `sheets` is what the files hold and how it is matched, `counts` what each table gains, and
    `updates` the cells that were overwritten, before and after. `errors` say why a step failed.
    `outcomes` count what becomes of the log's rows, and `profile` is the text of its choices.
    `pairs` are new rows beside the stored events that they may correct. `shares` lists the imports
    whose rows it holds too, and is null in one that an earlier release made.
    """

    name = models.TextField(_("Files"))
    user = models.ForeignKey(User, models.PROTECT, null=True, verbose_name=_("User"))
    created = models.DateTimeField(_("Created"), auto_now_add=True)
    committed = models.DateTimeField(_("Imported"), null=True)
    state = fields.word(_("State"), STATES, default="reading")
    job = models.CharField(max_length=64, null=True, editable=False)
    sheets = models.JSONField(default=list)
    options = models.JSONField(default=dict)
    counts = models.JSONField(_("Rows"), default=dict)
    updates = models.JSONField(default=list)
    notes = models.JSONField(default=list)
    errors = models.JSONField(default=list)
    outcomes = models.JSONField(default=dict)
    profile = models.TextField(default="")
    pairs = models.JSONField(default=list)
    shares = models.JSONField(null=True)
    unrecorded = ("notes", "options", "outcomes", "profile", "pairs", "shares")

    class Meta:
        verbose_name = _("Import")
        constraints = [fields.one_of("state", STATES)]

    def __str__(self) -> str:
        return str(self.name)


class ImportFile(models.Model):
    """Kept, compressed, as the record of what an import brought."""

    batch = models.ForeignKey(Import, models.CASCADE, related_name="files")
    name = models.TextField()
    content = models.BinaryField()


class ImportRows(models.Model):
    """Each row of an import's log with its outcome, as a Parquet file."""

    batch = models.OneToOneField(Import, models.CASCADE, related_name="+")
    content = models.BinaryField()


class Layout(models.Model):
    """How a sheet with these headers was last matched."""

    signature = models.CharField(max_length=64, unique=True)
    table = models.CharField(max_length=20)
    columns = models.JSONField()
    options = models.JSONField()


class FormerRow(models.Model):
    """A row as it was before someone changed or deleted it, so that no import brings it back.

    `record` is its id, and `corrected` names the cells that were changed.
    """

    table = models.CharField(max_length=20, db_index=True)
    record = models.BigIntegerField()
    cells = models.JSONField()
    corrected = models.JSONField(default=list)
    batch = models.ForeignKey(Import, models.CASCADE, null=True, related_name="+")
