"""Saved analyses, and demonstration tests with their rulings."""

from django.db import models

from railrams.workspace.lazy_text import _
from railrams.workspace.models import fields
from railrams.workspace.models.accounts import User
from railrams.workspace.models.history import Event
from railrams.workspace.models.records import Record


class SavedAnalysis(Record):
    """`result` is the report as it was laid out, and its figures as `--json` would give them."""

    title = fields.name(_("Title"))
    kind = models.CharField(_("Kind"), max_length=20)
    author = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=_("Author")
    )
    created = models.DateTimeField(_("Created"), auto_now_add=True)
    program = models.CharField(_("Program version"), max_length=40)
    inputs = models.JSONField()
    result = models.JSONField()
    content = models.BinaryField()
    unrecorded = ("inputs",)

    class Meta:
        verbose_name = _("Saved analysis")

    def __str__(self) -> str:
        return str(self.title)


class DemonstrationTest(Record):
    """`terms` are shaped as a terms file is. Once `locked`, they and the `speed` never change.

    `names` are what the top-level assets were called then, by their ids.
    """

    title = fields.name(_("Title"))
    terms = models.JSONField(_("Terms"), default=dict)
    speed = fields.positive(_("Mean speed"))
    names = models.JSONField(default=dict, editable=False)
    unrecorded = ("names",)
    locked = models.DateTimeField(_("Started"), null=True, blank=True)
    locked_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Started by")
    )

    class Meta:
        verbose_name = _("Demonstration test")

    def __str__(self) -> str:
        return str(self.title)


class Ruling(Record):
    """For one test alone. The latest on a failure holds, and the earlier ones are kept.

    `subject` and `event_version` are the failure as it was when ruled on.
    """

    test = models.ForeignKey(
        DemonstrationTest,
        models.PROTECT,
        related_name="rulings",
        verbose_name=_("Demonstration test"),
    )
    event = models.ForeignKey(Event, models.PROTECT, verbose_name=_("Event"))
    subject = models.TextField()
    event_version = models.PositiveIntegerField()
    chargeable = models.BooleanField(_("Chargeable"))
    reason = models.TextField(_("Reason"))
    author = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("Author"))
    created = models.DateTimeField(_("Created"), auto_now_add=True)

    class Meta:
        verbose_name = _("Ruling")

    def __str__(self) -> str:
        return f"{self.test}: {self.event}"
