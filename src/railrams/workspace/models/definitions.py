"""How failures are coded and rated, and what is expected of a train."""

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Coalesce

from railrams.notes import InputError
from railrams.system.failure_codes import SEGMENTS, segment_value
from railrams.system.fmea_scores import OCCURRENCE_LEVELS, SEVERITY_LEVELS
from railrams.system.rcm import CONSEQUENCES
from railrams.workspace.lazy_text import _
from railrams.workspace.models import fields
from railrams.workspace.models.catalogue import Part
from railrams.workspace.models.records import TableRow

LISTED_SEGMENTS = {
    name.replace("_", "-"): text for name, text in SEGMENTS.items() if name != "part"
}


class Code(TableRow):
    table = "codes"
    code = fields.name(_("Code"), unique=True)
    description = fields.text(_("Description"))
    subsystem = fields.optional_name(_("Subsystem"))
    chargeable = fields.flag(_("Chargeable"))

    class Meta:
        verbose_name = _("Code")

    def __str__(self) -> str:
        return str(self.code)


class Segment(TableRow):
    table = "segments"
    segment = fields.word(_("Segment"), LISTED_SEGMENTS, default="symptom")
    value = fields.name(_("Code"))
    description = fields.text(_("Description"))
    chargeable = fields.flag(_("Chargeable"))

    class Meta:
        verbose_name = _("Segment")
        constraints = [
            fields.one_of("segment", LISTED_SEGMENTS),
            models.UniqueConstraint(
                "segment",
                "value",
                name="one_meaning",
                violation_error_message=_("That code is listed already."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.value} {self.description or ''}".strip()

    def clean(self) -> None:
        try:
            if self.segment in LISTED_SEGMENTS and self.value:
                self.value = segment_value(self.segment.replace("-", "_"), self.value)
        except InputError as error:
            raise ValidationError({"value": str(error)}) from None


class FailureMode(TableRow):
    table = "fmea"
    subsystem = fields.optional_name(_("Subsystem"))
    unit = fields.optional_name(_("Unit"))
    part = models.ForeignKey(
        Part, models.PROTECT, null=True, blank=True, related_name="modes", verbose_name=_("Part")
    )
    function = fields.text(_("Function"))
    mode = fields.name(_("Failure mode"))
    effect = fields.text(_("Effect"))
    cause = fields.text(_("Cause"))
    controls = fields.text(_("Present controls"))
    action = fields.text(_("Action"))
    severity_level = fields.count(_("Severity level"), 1, 4)
    occurrence_level = fields.count(_("Occurrence level"), 1, 5)
    consequence = fields.word(_("Consequence"), CONSEQUENCES)
    warning_days = fields.positive(_("Warning time (days)"))
    severity = fields.count(_("Severity"), 1, 100)
    occurrence = fields.count(_("Occurrence"), 1, 100)
    detection = fields.count(_("Detection"), 1, 100)
    rpn = fields.count(_("Stated RPN"))
    failure_rate = fields.positive(_("Failures per hour"))
    mode_ratio = fields.amount(_("Mode ratio"), most=1)
    effect_probability = fields.amount(_("Effect probability"), most=1)
    operating_hours = fields.positive(_("Operating hours"))

    class Meta:
        verbose_name = _("Failure mode")
        constraints = [
            fields.one_of("severity_level", SEVERITY_LEVELS),
            fields.one_of("occurrence_level", OCCURRENCE_LEVELS),
            fields.one_of("consequence", CONSEQUENCES),
            *fields.above_zero("warning_days", "failure_rate", "operating_hours"),
            *fields.at_least_zero("mode_ratio", "effect_probability"),
        ]

    def __str__(self) -> str:
        return f"{self.part}: {self.mode}" if self.part else self.mode


class Target(TableRow):
    table = "targets"
    subsystem = fields.optional_name(_("Subsystem"))
    mtbf = fields.positive(_("MTBF (h)"))
    mdbf = fields.positive("MDBF")
    mtbsf = fields.positive(_("MTBSF (h)"))
    mdbsf = fields.positive("MDBSF")
    weight = fields.amount(_("Weight"))

    class Meta:
        verbose_name = _("Target")
        constraints = [
            *fields.above_zero("mtbf", "mdbf", "mtbsf", "mdbsf"),
            *fields.at_least_zero("weight"),
            models.UniqueConstraint(
                Coalesce("subsystem", models.Value("")),
                name="one_target",
                violation_error_message=_("That subsystem has a target already."),
            ),
        ]

    def __str__(self) -> str:
        return self.subsystem or str(_("Whole train"))
