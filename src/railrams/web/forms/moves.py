"""The forms that change where an asset is: a move, and the asset's own."""

from datetime import time
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from railrams.language import _ as gettext
from railrams.tables.schemas.move_table import MOVED, NO_PARENT
from railrams.web.forms.fields import Moment, Named, form_field
from railrams.web.forms.records import RecordForm
from railrams.web.values import shown
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Asset, Move
from railrams.workspace.records import editing
from railrams.workspace.records.moves import assets_now, check_move, move_from, overtaken_by


class _ParentOrDash(Named):
    """The name of a known asset, or a dash for none."""

    def clean(self, value: Any) -> Any:
        if str(value).strip() in (NO_PARENT, "–", "—"):
            return NO_PARENT
        return (found := super().clean(value)) and found.asset


class MoveForm(RecordForm):
    """The form for a move. It asks for a time of day only if the move has one."""

    parent = _ParentOrDash(Asset, label=_("Parent"), required=False)

    class Meta:
        model = Move
        formfield_callback = form_field
        fields = ["asset", "date", *MOVED]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not (self.instance.pk and self.instance.date.time() != time()):
            self.fields["date"] = Moment(timed=False, label=_("Holds from"))
        self.fields["line"].help_text = gettext("Its line from then. Empty means unchanged.")


class AssetEditForm(RecordForm):
    """An asset as it is now. A new parent, line or depot is a move, unless it was always so."""

    since = Moment(timed=False, label=_("From when?"), required=False)
    always = forms.BooleanField(
        label=_("It was always so"),
        help_text=_("This corrects a mistake, for all time."),
        required=False,
    )

    class Meta:
        model = Asset
        formfield_callback = form_field
        fields = ["asset", "type", "asset_class", "in_service", "retired", *MOVED]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        placed = assets_now().get(pk=self.instance.pk)
        self.now = {cell: getattr(placed, f"{cell}_then") for cell in MOVED}
        self.moved: dict[str, str | None] = {}
        self.move: Move | None = None
        self.initial.update(self.now)
        self.fields["since"].help_text = gettext(
            "Earlier failures and running stay where they were."
        )
        self.groups = {
            gettext("What it is"): "asset type asset_class in_service retired",
            gettext("Where it is now"): " ".join(MOVED),
            gettext("If you change where it is"): "since always",
        }

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        given = {cell: cleaned[cell] and str(cleaned[cell]) for cell in MOVED if cell in cleaned}
        changed = {cell: value for cell, value in given.items() if value != self.now[cell]}
        since, always = cleaned.get("since"), cleaned.get("always")
        if changed and bool(since) == bool(always) and "since" not in self.errors:
            advice = gettext("Give the day of the change, or else tick that it was always so.")
            self.add_error("since", advice)
        elif since and not changed and len(given) == len(MOVED):
            self.add_error("since", gettext("The parent, the line and the depot are as they were."))
        corrected = changed if always and not since else {}
        self.moved = {} if corrected else changed
        for cell in given.keys() - corrected.keys():
            # The asset's own row keeps what held before its first move.
            cleaned[cell] = getattr(self.instance, cell)
        for cell in corrected:
            if move := self.instance.moves.exclude(**{cell: None}).order_by("date").last():
                cause = gettext(
                    "The move of {day} set this. Correct that move, on the asset's page.",
                    day=shown(move.date),
                )
                self.add_error(cell, cause)
        return cleaned

    def check(self) -> None:
        super().check()
        if not self.moved:
            return
        self.move = move_from(self.instance, self.cleaned_data["since"], self.moved)
        try:
            self.warnings += check_move(self.move, self.site)
        except ValidationError as error:
            causes = error.error_dict.items()
            raise ValidationError({"since" if n == "date" else n: c for n, c in causes}) from None
        if later := overtaken_by(self.move, self.moved):
            until = gettext("This holds only until the move of {day}.", day=shown(later.date))
            self.warnings.append(until)

    def store(self) -> None:
        super().store()
        if self.move:
            editing.save_record(self.move)
