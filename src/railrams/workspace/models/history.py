"""What happened: events, meter readings and period totals."""

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from railrams.language import N_
from railrams.system.fmea_scores import GRADES, SEVERITY_LEVELS
from railrams.tables.event_kinds import ORDERED_AHEAD
from railrams.workspace.lazy_text import _
from railrams.workspace.models import fields
from railrams.workspace.models.assets import Asset
from railrams.workspace.models.catalogue import Part
from railrams.workspace.models.records import TableRow

KINDS = {
    "failure": N_("failure"),
    "preventive": N_("preventive replacement"),
    "inspection": N_("inspection"),
    "defect": N_("defect found"),
    "install": N_("installation"),
    "overhaul": N_("overhaul"),
    "modification": N_("modification"),
    "other": N_("other work"),
}
STATUSES = {
    "closed": N_("closed"),
    "open": N_("still open"),
    "planned": N_("planned"),
    "cancelled": N_("cancelled"),
}
RESULTS = {
    "replaced": N_("replaced"),
    "repaired": N_("repaired"),
    "no-fault-found": N_("no fault found"),
}
FOUND = {"service": N_("in service"), "examination": N_("at an examination")}
PERIODS = {"day": N_("day"), "week": N_("week"), "month": N_("month"), "year": N_("year")}
EFFECTS = {
    "none": N_("no effect"),
    "delay": N_("delay"),
    "withdrawn": N_("withdrawn"),
    "not-dispatched": N_("not dispatched"),
}


# The rows that are history. A failure has happened even while its order is open.
HAPPENED = ~Q(status__in=["cancelled", "planned"]) & ~Q(status="open", kind__in=ORDERED_AHEAD)


class Event(TableRow):
    """`reference` is the sender's own name for it, by which a second sending is recognised."""

    table = "events"
    date = fields.WallClockField(_("Date"))
    asset = models.ForeignKey(
        Asset, models.PROTECT, null=True, blank=True, db_index=False, verbose_name=_("Asset")
    )
    kind = fields.word(_("Kind"), KINDS, default="failure")
    line = fields.optional_name(_("Line"))
    subsystem = fields.optional_name(_("Subsystem"))
    part = models.ForeignKey(
        Part, models.PROTECT, null=True, blank=True, db_index=False, verbose_name=_("Part")
    )
    position = fields.optional_name(_("Position"))
    code = fields.optional_name(_("Code"))
    mode = fields.optional_name(_("Failure mode"))
    effect = fields.word(_("Effect on the service"), EFFECTS)
    delay_minutes = fields.amount(_("Delay (min)"))
    downtime_hours = fields.amount(_("Downtime (h)"))
    repair_hours = fields.amount(_("Repair time (h)"))
    chargeable = fields.flag(_("Chargeable"))
    cost = fields.amount(_("Cost"), -fields.LARGEST)
    serial_off = fields.optional_name(_("Serial taken off"))
    serial_on = fields.optional_name(_("Serial fitted"))
    notes = fields.text(_("Notes"))
    fmea_grade = fields.word(_("FMEA grade then"), {grade: grade for grade in GRADES})
    fmea_severity_level = fields.count(_("Severity level then"), 1, 4)
    order = fields.optional_name(_("Order number"))
    follows = fields.optional_name(_("Follows up order"))
    status = fields.word(_("Order status"), STATUSES)
    result = fields.word(_("Result"), RESULTS)
    distance = fields.amount(_("Odometer"))
    trainset = fields.optional_name(_("Trainset"))
    found = fields.word(_("Found"), FOUND)
    scope = fields.optional_name(_("Scope"))
    suggestions = models.TextField(_("Suggested labels"), null=True, editable=False)
    reference = models.CharField(max_length=200, null=True, editable=False)
    entered = models.DateTimeField(_("Entered"), default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("Event")
        indexes = [
            models.Index(fields=["date"]),
            models.Index(fields=["asset", "date"]),
            models.Index(fields=["part", "date"]),
            *(
                models.Index(fields=[name], condition=Q(**{f"{name}__isnull": False}), name=name)
                for name in ("serial_off", "serial_on")
            ),
            models.Index(fields=["order"], condition=Q(order__isnull=False), name="order_number"),
        ]
        constraints = [
            fields.one_of("kind", KINDS),
            fields.one_of("effect", EFFECTS),
            fields.one_of("fmea_grade", GRADES),
            fields.one_of("fmea_severity_level", SEVERITY_LEVELS),
            *fields.at_least_zero("delay_minutes", "downtime_hours", "repair_hours", "distance"),
            fields.one_of("status", STATUSES),
            fields.one_of("result", RESULTS),
            fields.one_of("found", FOUND),
            models.UniqueConstraint(
                fields=["reference"], condition=Q(reference__isnull=False), name="sent_once"
            ),
        ]

    def __str__(self) -> str:
        return " ".join(
            str(each) for each in (self.date.date(), self.asset, self.part or self.code) if each
        )


def true_failures() -> Q:
    """The rows that are failures of their own: no follow-up of one, and with a fault found."""
    failure = HAPPENED & Q(kind="failure")
    first = Event.objects.filter(failure, order=OuterRef("follows")).exclude(pk=OuterRef("pk"))
    return failure & ~Q(result="no-fault-found") & (Q(follows=None) | ~Q(Exists(first)))


class Reading(TableRow):
    """An asset may have two on one day: the old meter's last and the new one's first."""

    table = "usage"
    asset = models.ForeignKey(Asset, models.PROTECT, db_index=False, verbose_name=_("Asset"))
    date = fields.WallClockField(_("Date"))
    distance = fields.amount(_("Distance"))
    hours = fields.amount(_("Hours run"))
    cycles = fields.amount(_("Cycles"))
    per = fields.word(_("Amount run in a"), PERIODS)

    class Meta:
        verbose_name = _("Meter reading")
        indexes = [models.Index(fields=["asset", "date"]), models.Index(fields=["date"])]
        constraints = [
            *fields.at_least_zero("distance", "hours", "cycles"),
            fields.one_of("per", PERIODS),
            models.CheckConstraint(
                condition=~Q(distance=None, hours=None, cycles=None),
                name="reads_something",
                violation_error_message=_("Give the distance, the hours or the cycles."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.asset} {self.date.date()}"


class PeriodTotal(TableRow):
    table = "totals"
    period = fields.name(_("Period"))
    asset = fields.optional_name(_("Asset"))
    failures = fields.count(_("Failures"), default=0)
    service_failures = fields.count(_("Service failures"))
    distance = fields.amount(_("Distance"))
    hours = fields.amount(_("Hours run"))

    class Meta:
        verbose_name = _("Period total")
        constraints = fields.at_least_zero("distance", "hours")

    def __str__(self) -> str:
        return f"{self.period} {self.asset or ''}".strip()
