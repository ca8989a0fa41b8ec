"""What the assets are made of."""

from django.db import models
from django.db.models import Q

from railrams.language import N_
from railrams.workspace.lazy_text import _
from railrams.workspace.models import fields
from railrams.workspace.models.records import TableRow

METERS = {
    "distance": N_("distance"),
    "hours": N_("hours"),
    "cycles": N_("cycles"),
    "days": N_("days"),
}
# For each action, a part's cells that hold its interval and the unit of that.
INTERVAL_CELLS = {
    "replace": ("current_interval", "current_interval_meter"),
    "inspect": ("inspection_interval", "inspection_interval_meter"),
}


class Part(TableRow):
    """One that is not `listed` is known only from the records that name it."""

    table = "parts"
    part = fields.name(_("Part"), unique=True)
    name = fields.text(_("Name"))
    number = fields.optional_name(_("Part number"))
    repairable = fields.flag(_("Repaired in place"))
    preventive_cost = fields.positive(_("Preventive cost"))
    failure_cost = fields.positive(_("Failure cost"))
    inspection_cost = fields.positive(_("Inspection cost"))
    defect_cost = fields.positive(_("Defect cost"))
    current_interval = fields.positive(_("Current interval"))
    current_interval_meter = fields.word(_("Unit of that interval"), METERS)
    inspection_interval = fields.positive(_("Inspection interval"))
    inspection_interval_meter = fields.word(_("Unit of the inspection interval"), METERS)
    meter = fields.word(_("Ages by"), METERS)
    predicted_rate = fields.positive(_("Predicted failures per hour"))
    lead_time_days = fields.amount(_("Lead time (days)"))
    stock = fields.count(_("Stock"))
    listed = models.BooleanField(_("In the catalogue"), default=True, editable=False)

    class Meta:
        verbose_name = _("Part")
        constraints = [
            *fields.above_zero("preventive_cost", "failure_cost", "inspection_cost", "defect_cost"),
            *fields.above_zero("current_interval", "inspection_interval", "predicted_rate"),
            *fields.at_least_zero("lead_time_days"),
            fields.one_of("meter", METERS),
            fields.one_of("current_interval_meter", METERS),
            fields.one_of("inspection_interval_meter", METERS),
        ]

    def __str__(self) -> str:
        return str(self.part)


class BillRow(TableRow):
    table = "bom"
    type = fields.name(_("Type"))
    part = models.ForeignKey(Part, models.PROTECT, related_name="places", verbose_name=_("Part"))
    subsystem = fields.optional_name(_("Subsystem"))
    unit = fields.optional_name(_("Unit"))
    position = fields.optional_name(_("Position"))
    quantity = fields.count(_("Quantity"), most=10_000)
    part_of = models.ForeignKey(
        Part, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Part of")
    )
    lru = fields.flag(_("Changed whole (LRU)"))

    class Meta:
        verbose_name = _("Row of the bill")

    def __str__(self) -> str:
        return " / ".join(filter(None, (self.type, str(self.part), self.position)))


class ScopeRow(TableRow):
    table = "scopes"
    scope = fields.name(_("Scope"))
    part = models.ForeignKey(Part, models.PROTECT, related_name="scopes", verbose_name=_("Part"))

    class Meta:
        verbose_name = _("Part in a scope")
        constraints = [models.UniqueConstraint(fields=["scope", "part"], name="once_in_a_scope")]

    def __str__(self) -> str:
        return f"{self.scope}: {self.part}"


class Serial(TableRow):
    table = "serials"
    serial = fields.name(_("Serial number"))
    part = models.ForeignKey(
        Part, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Part")
    )
    supplier = fields.optional_name(_("Supplier"))
    batch = fields.optional_name(_("Batch"))

    class Meta:
        verbose_name = _("Serial")
        constraints = [
            models.UniqueConstraint(fields=["serial", "part"], name="serial_once"),
            models.UniqueConstraint(
                fields=["serial"],
                condition=Q(part=None),
                name="serial_of_no_part_once",
                violation_error_message=_("This serial number is listed already."),
            ),
        ]

    def __str__(self) -> str:
        return str(self.serial)


class Rule(TableRow):
    table = "rules"
    view = fields.name(_("View"))
    group = fields.name(_("Group"))
    type = fields.optional_name(_("Type"))
    subsystem = fields.optional_name(_("Subsystem"))
    unit = fields.optional_name(_("Unit"))
    part = fields.optional_name(_("Part"))
    position = fields.optional_name(_("Position"))
    order = models.IntegerField(_("Order"), default=0)

    class Meta:
        verbose_name = _("Rule")
        ordering = ["order", "id"]

    def __str__(self) -> str:
        return f"{self.view}: {self.group}"
