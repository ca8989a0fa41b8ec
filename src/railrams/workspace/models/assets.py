"""The assets, and their moves between trainsets, lines and depots."""

from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Func, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce, NullIf

from railrams.language import N_
from railrams.tables.schemas.move_table import MOVED, NO_PARENT
from railrams.workspace.lazy_text import _
from railrams.workspace.models import fields
from railrams.workspace.models.records import TableRow

ASSET_CLASSES = {"train": N_("train"), "fixed": N_("fixed plant")}


class Asset(TableRow):
    """`parent`, `line` and `depot` are what held before its first move.

    One that is not `listed` is known only from the records that name it.
    """

    table = "assets"
    asset = fields.name(_("Asset"), unique=True)
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="children",
        verbose_name=_("Parent"),
    )
    type = fields.optional_name(_("Type"))
    line = fields.optional_name(_("Line"))
    in_service = fields.WallClockField(_("In service since"), null=True, blank=True)
    retired = fields.WallClockField(_("Retired"), null=True, blank=True)
    depot = fields.optional_name(_("Depot"))
    asset_class = fields.word(_("Class of asset"), ASSET_CLASSES)
    listed = models.BooleanField(_("In the register"), default=True, editable=False)

    class Meta:
        verbose_name = _("Asset")
        constraints = [
            models.CheckConstraint(
                condition=Q(retired__gte=F("in_service")),
                name="retired_after_service",
                violation_error_message=_("An asset cannot be retired before it enters service."),
            ),
            models.CheckConstraint(condition=~Q(parent=F("id")), name="asset_not_in_itself"),
            fields.one_of("asset_class", ASSET_CLASSES),
        ]

    def __str__(self) -> str:
        return str(self.asset)

    def clean(self) -> None:
        above = self.parent
        while above and above.pk != self.pk:
            above = above.parent
        if above:
            raise ValidationError({"parent": _("An asset cannot be inside itself.")})

    @classmethod
    def placed(cls, at: datetime | None = None) -> QuerySet[Any]:
        """Every asset with `parent_then`, `line_then` and `depot_then`, at a moment or now."""
        cells = {f"{cell}_then": cell_then(cell, at) for cell in MOVED}
        placed: QuerySet[Any] = cls.objects.annotate(**cells)
        return placed

    def lineage(self, at: datetime | None = None) -> list["Asset"]:
        """Itself, and then each that holds it, at a moment or now."""
        found, placed = [self], Asset.placed(at)
        above: Any = Subquery(placed.filter(pk=self.pk).values("parent_then"))
        while above and (parent := placed.filter(asset=above).first()) and parent not in found:
            found.append(parent)
            above = parent.parent_then
        return found

    def with_contents(self, at: datetime | None = None) -> list["Asset"]:
        """Itself, and all that is inside it, at a moment or now."""
        found, level = [self], [self]
        while level:
            inside = Asset.placed(at).filter(parent_then__in=[each.asset for each in level])
            level = list(inside.exclude(pk=self.pk).order_by("asset"))
            found += level
        return found


class Move(TableRow):
    """What holds from `date`. `parent` is a name, since `NO_PARENT` is one of its values."""

    table = "moves"
    asset = models.ForeignKey(
        Asset, models.PROTECT, db_index=False, related_name="moves", verbose_name=_("Asset")
    )
    date = fields.WallClockField(_("Holds from"))
    parent = fields.optional_name(_("Parent"))
    line = fields.optional_name(_("Line"))
    depot = fields.optional_name(_("Depot"))

    class Meta:
        verbose_name = _("Move")
        constraints = [
            models.UniqueConstraint(
                fields=["asset", "date"],
                name="one_move_at_a_time",
                violation_error_message=_("It has a move from that date already. Edit that one."),
            ),
            models.CheckConstraint(
                condition=~Q(parent=None, line=None, depot=None),
                name="moves_somewhere",
                violation_error_message=_("Give the parent, the line or the depot."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.asset} {self.date.date()}"


def cell_then(cell: str, at: datetime | None = None, path: str = "") -> Func:
    """An asset's parent, line or depot at a moment or now, in a query of assets.

    In a query of other records, `path` leads to their asset, as `asset__` does.
    """
    moves = Move.objects.filter(asset=OuterRef(f"{path}pk")).exclude(**{cell: None})
    latest = (moves.filter(date__lte=at) if at else moves).order_by("-date").values(cell)[:1]
    first = f"{path}parent__asset" if cell == "parent" else path + cell
    return NullIf(Coalesce(Subquery(latest), first), Value(NO_PARENT))
