"""The one row that holds the workspace's own settings."""

import secrets
from datetime import datetime
from typing import Any
from uuid import uuid4
from zoneinfo import ZoneInfo

from django.db import models

from railrams.language import N_
from railrams.workspace.lazy_text import _
from railrams.workspace.models import fields

DISTANCE_UNITS = {"km": N_("km"), "mi": N_("miles")}


def new_secret() -> str:
    return secrets.token_urlsafe(48)


class Workspace(models.Model):
    """`revision` changes with everything that the figures depend on.

    Requests were last raised on the day `raised_on`, from the snapshot taken at `raised_from`.
    """

    name = fields.name(_("Name"), default="railrams")
    distance_unit = fields.word(_("Distance unit"), DISTANCE_UNITS, default="km")
    currency = models.CharField(_("Currency"), max_length=20, null=True, blank=True)
    time_zone = models.CharField(_("Time zone"), max_length=60, default="UTC")
    speed = fields.positive(_("Mean speed"))
    since = models.DateField(_("Observe from"), null=True, blank=True)
    merge_within = fields.amount(_("Merge an item's failures within (days)"), 0, 3650)
    confidence = fields.amount(_("Confidence level"), 0.5, 0.9999, default=0.95)
    service_delay = fields.positive(_("Delay that makes a service failure (min)"), default=5)
    mission_hours = fields.positive(_("Mission (h)"))
    repair_within = fields.positive(_("Time allowed for a repair (h)"), default=4)
    min_failures = fields.count(_("Failures needed for a recommendation"), 1, 1000, default=5)
    due_within = fields.amount(_("Close to due within this fraction"), 0, 0.99, default=0.1)
    tolerated_risk = fields.amount(_("Tolerated risk"), 1e-9, 0.5, default=0.01)
    examination_days = fields.count(_("Days between examinations"), 1, 3650)
    horizon_days = fields.count(_("Planning horizon (days)"), 1, 730, default=90)
    labour_hours = fields.positive(_("Labour hours a day"), default=40)
    excluded = models.JSONField(_("Excluded from the trains' indices"), default=list, blank=True)
    trust_blanks = models.JSONField(_("Blank cells"), default=list, blank=True)
    scales = models.JSONField(_("FMEA scales"), default=dict, blank=True)
    keywords = models.JSONField(_("Keywords"), default=dict, editable=False)
    simulated = models.BooleanField(default=False, editable=False)
    version = models.PositiveIntegerField(default=1, editable=False)
    revision = models.UUIDField(default=uuid4, editable=False)
    raised_from = models.DateTimeField(null=True, editable=False)
    raised_on = models.DateField(null=True, editable=False)
    # In the database, so that every server of one workspace honours the same sign-ins.
    secret = models.CharField(max_length=100, default=new_secret, editable=False)

    class Meta:
        verbose_name = _("Settings")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_workspace")]

    def __str__(self) -> str:
        return str(self.name)

    def save(self, *arguments: Any, **options: Any) -> None:
        self.version += not self._state.adding
        self.pk, self.revision = 1, uuid4()
        super().save(*arguments, **options)

    @classmethod
    def get(cls) -> "Workspace":
        return cls._default_manager.get()

    def now(self) -> datetime:
        """On the depot's clock."""
        return datetime.now(ZoneInfo(self.time_zone)).replace(tzinfo=None, microsecond=0)
