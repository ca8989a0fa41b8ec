"""Repair procedures and diagnoses. A version is never changed: an edit makes the next."""

from django.db import models

from railrams.language import N_
from railrams.workspace.lazy_text import _
from railrams.workspace.models import fields
from railrams.workspace.models.accounts import User
from railrams.workspace.models.catalogue import Part
from railrams.workspace.models.records import Record

GUIDE_KINDS = {"procedure": N_("procedure"), "diagnosis": N_("diagnosis")}
ACTIONS = {"replace": N_("replace"), "inspect": N_("inspect"), "repair": N_("repair")}


class Guide(Record):
    """It is offered for its part, subsystem, mode and symptom, as far as it names them."""

    kind = fields.word(_("Kind"), GUIDE_KINDS, default="procedure")
    title = fields.name(_("Title"))
    part = models.ForeignKey(Part, models.PROTECT, null=True, blank=True, verbose_name=_("Part"))
    subsystem = fields.optional_name(_("Subsystem"))
    mode = fields.optional_name(_("Failure mode"))
    symptom = fields.optional_name(_("Symptom"))
    action = fields.word(_("Action"), ACTIONS)
    example = models.BooleanField(_("An example, not an approved instruction"), default=False)
    withdrawn = models.BooleanField(_("Withdrawn"), default=False)

    class Meta:
        verbose_name = _("Guide")
        constraints = [fields.one_of("kind", GUIDE_KINDS)]

    def __str__(self) -> str:
        return str(self.title)

    @property
    def latest(self) -> "GuideVersion":
        return self.editions.latest("number")


class GuideVersion(Record):
    """Each of `steps` has `text`, and may have `caution` and `picture` (an id).

    In a diagnosis a question has `yes` and `no`, the numbers of other steps, and a cause has
    `remedy`.
    """

    guide = models.ForeignKey(
        Guide, models.PROTECT, related_name="editions", verbose_name=_("Guide")
    )
    number = models.PositiveIntegerField(_("Version"))
    tools = fields.text(_("Tools"))
    safety = fields.text(_("Safety notes"))
    steps = models.JSONField()
    author = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=_("Author")
    )
    created = models.DateTimeField(_("Created"), auto_now_add=True)
    unrecorded = ("steps",)

    class Meta:
        verbose_name = _("Version")
        constraints = [models.UniqueConstraint("guide", "number", name="one_of_each_version")]

    def __str__(self) -> str:
        return f"{self.guide} (v{self.number})"


class Picture(models.Model):
    """A JPEG that was made here from the upload, so that nothing else of the file is kept."""

    content = models.BinaryField()
