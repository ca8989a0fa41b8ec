"""Policies, the requests that they raise, and the orders that carry those out."""

from typing import Any

from django.db import models
from django.db.models import F, Q

from railrams.fleet.maintenance.policies import KINDS, PartPolicy
from railrams.language import N_
from railrams.workspace.lazy_text import _
from railrams.workspace.models import fields
from railrams.workspace.models.accounts import User
from railrams.workspace.models.assets import Asset
from railrams.workspace.models.catalogue import INTERVAL_CELLS, METERS, Part
from railrams.workspace.models.guides import ACTIONS, GuideVersion
from railrams.workspace.models.history import Event
from railrams.workspace.models.records import Record

REQUEST_STATES = {
    "open": N_("open"),
    "planned": N_("planned"),
    "deferred": N_("deferred"),
    "ordered": N_("ordered"),
    "done": N_("done"),
    "cancelled": N_("cancelled"),
    "lapsed": N_("no longer due"),
}
# From this urgency on, a part has no mode of severity 1 and does not bear on safety.
HARMLESS = 110
LIVE = ("open", "planned", "deferred", "ordered")
ORDER_STATES = {
    "assigned": N_("assigned"),
    "started": N_("started"),
    "completed": N_("completed"),
    "signed-off": N_("signed off"),
    "cancelled": N_("cancelled"),
}
OUTCOMES = {
    "replaced": N_("Replaced as planned"),
    "sound": N_("Inspected, and found sound"),
    "defect-mended": N_("Defect found, and mended in place"),
    "defect-replaced": N_("Defect found, and the item replaced"),
    "failed": N_("Found failed, and put right"),
    "other": N_("Other work, which renews nothing"),
}


def _person(label: str) -> "models.ForeignKey[Any, User | None]":
    return models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=label
    )


def _time(label: str) -> "models.DateTimeField[Any, Any]":
    return models.DateTimeField(label, null=True, blank=True)


class Policy(Record):
    """One task of a part, which has at most one for each action. Nothing but a person changes it.

    `evidence` is what the data said when it was adopted. Run to failure takes the place of the
    replacement, and stands alone.
    """

    part = models.ForeignKey(Part, models.PROTECT, related_name="policies", verbose_name=_("Part"))
    kind = fields.word(_("Policy"), KINDS, default="age")
    interval = fields.positive(_("Interval"))
    meter = fields.word(_("Counted in"), METERS, default="distance")
    action = fields.word(_("Action"), dict(list(ACTIONS.items())[:2]), default="replace")
    labour_hours = fields.positive(_("Labour hours for one item"), default=1)
    reason = fields.text(_("Reason"))
    overrides = models.BooleanField(_("Overrides the recommendation"), default=False)
    evidence = models.JSONField(_("Evidence"), default=dict)
    since = fields.WallClockField(_("In force since"))
    adopted_by = _person(_("Adopted by"))
    examined_until = fields.WallClockField(
        _("Whole examinations count until"), null=True, editable=False
    )
    affects_results = True

    class Meta:
        verbose_name = _("Policy")
        constraints = [
            fields.one_of("kind", KINDS),
            models.CheckConstraint(
                condition=Q(kind="run-to-failure", interval=None)
                | (~Q(kind="run-to-failure") & Q(interval__isnull=False, interval__gt=0)),
                name="policy_has_interval",
            ),
            models.UniqueConstraint(fields=["part", "action"], name="one_policy_for_an_action"),
        ]

    def __str__(self) -> str:
        return str(self.part)

    @property
    def rule(self) -> PartPolicy:
        return PartPolicy(self.kind, self.interval, self.meter, self.action, self.examined_until)


def cells_set_by_policies(part: Part) -> set[str]:
    """The cells of a part that its policies set, and that nothing else may therefore change."""
    policies = part.policies.all() if part.pk else ()
    return {
        cell
        for action, cells in INTERVAL_CELLS.items()
        if any(each.action == action or each.kind == "run-to-failure" for each in policies)
        for cell in cells
    }


class RepairRequest(Record):
    """`why` holds the figures behind one that a limit raised. `cycle` names the life it was for."""

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("Asset"))
    part = models.ForeignKey(Part, models.PROTECT, null=True, blank=True, verbose_name=_("Part"))
    position = fields.optional_name(_("Position"))
    action = fields.word(_("Action"), ACTIONS, default="repair")
    note = fields.text(_("What is wrong"))
    state = fields.word(_("State"), REQUEST_STATES, default="open")
    due_on = models.DateField(_("Due"))
    planned_on = models.DateField(_("Planned for"), null=True, blank=True)
    deferred_until = models.DateField(_("Deferred until"), null=True, blank=True)
    reason = fields.text(_("Reason"))
    labour_hours = fields.positive(_("Labour hours"), default=1)
    automatic = models.BooleanField(_("Raised by a limit"), default=False)
    raised = models.DateTimeField(_("Raised"), auto_now_add=True)
    raised_by = _person(_("Raised by"))
    cycle = models.CharField(max_length=60, null=True, editable=False)
    why = models.JSONField(default=dict, editable=False)
    grade = models.CharField(_("Grade"), max_length=3, null=True, editable=False)
    urgency = models.SmallIntegerField(default=114, editable=False)
    chance_of_failure = models.FloatField(_("Chance of failure"), null=True, editable=False)
    expected_cost = models.FloatField(_("Expected cost"), null=True, editable=False)
    # They follow the readings, and can be worked out again.
    unrecorded = ("why", "urgency", "grade", "chance_of_failure", "expected_cost", "cycle")

    class Meta:
        verbose_name = _("Repair request")
        ordering = [
            "urgency",
            "automatic",
            F("expected_cost").desc(nulls_last=True),
            F("chance_of_failure").desc(nulls_last=True),
            "due_on",
            "id",
        ]
        indexes = [models.Index(fields=["state", "planned_on"])]
        constraints = [
            fields.one_of("state", REQUEST_STATES),
            fields.one_of("action", ACTIONS),
            models.CheckConstraint(
                condition=~Q(state="planned", planned_on=None), name="planned_has_day"
            ),
            models.UniqueConstraint(
                fields=["asset", "part", "position", "action"],
                condition=Q(automatic=True, state__in=LIVE),
                name="one_live_request",
            ),
        ]

    def __str__(self) -> str:
        return " · ".join(str(each) for each in (self.asset, self.part, self.position) if each)

    @property
    def bears_on_safety(self) -> bool:
        return self.urgency < HARMLESS


class WorkOrder(Record):
    request = models.OneToOneField(
        RepairRequest, models.PROTECT, related_name="order", verbose_name=_("Repair request")
    )
    state = fields.word(_("State"), ORDER_STATES, default="assigned")
    assignee = _person(_("Assigned to"))
    procedure = models.ForeignKey(
        GuideVersion, models.PROTECT, null=True, blank=True, verbose_name=_("Procedure")
    )
    started = _time(_("Started"))
    completed = _time(_("Completed"))
    completed_by = _person(_("Completed by"))
    outcome = fields.word(_("Outcome"), OUTCOMES)
    findings = fields.text(_("Findings"))
    steps_done = models.JSONField(_("Steps done"), default=list, blank=True)
    labour_hours = fields.amount(_("Labour hours"))
    cost = fields.amount(_("Cost"))
    signed_off = _time(_("Signed off"))
    signed_off_by = _person(_("Signed off by"))

    class Meta:
        verbose_name = _("Work order")
        constraints = [
            fields.one_of("state", ORDER_STATES),
            models.CheckConstraint(
                condition=~Q(state__in=["completed", "signed-off"])
                | Q(completed__isnull=False, outcome__isnull=False),
                name="completed_has_outcome",
            ),
        ]

    def __str__(self) -> str:
        return f"#{self.pk} {self.request}"


class OrderEvent(models.Model):
    """An event that completing the order wrote. It can be corrected, but not deleted."""

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="written")
    event = models.OneToOneField(Event, models.PROTECT, related_name="work")

    class Meta:
        verbose_name = _("Work order")
