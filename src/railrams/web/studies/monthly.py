"""The monthly report."""

from datetime import datetime

import polars as pl
from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Count, Q

from railrams.fleet.history.clock import seconds
from railrams.fleet.indices.drill_down import Scope
from railrams.language import N_
from railrams.language import _ as gettext
from railrams.report.fleet.monthly_report import MonthlyReport
from railrams.report.render.document import Section, Tile, Tiles
from railrams.report.render.outputs import Result
from railrams.report.render.quantities import whole
from railrams.web.forms.fields import Name
from railrams.web.pages.history.records import excerpt
from railrams.web.record_types import LISTINGS
from railrams.web.studies.base import Study
from railrams.workspace.lazy_text import _
from railrams.workspace.models.history import KINDS

_LISTED = 15


class MonthlyStudy(Study):
    title = N_("Monthly reliability report")
    about = N_("For the fleet or a line, fit to print.")
    groups = {_("Monthly reliability report"): "line month"}
    line = Name(
        "line", label=_("Line"), required=False, help_text=_("Empty means the whole fleet.")
    )
    month = forms.RegexField(
        r"^\d{4}-\d\d$",
        label=_("Month"),
        required=False,
        widget=forms.TextInput({"type": "month"}),
        help_text=_("Empty means the last whole month."),
    )

    def _longest_delays(self, first: datetime, following: datetime, scope: Scope) -> list[int]:
        """Of the failures that the month's figures count."""
        results = self.results
        wanted = pl.col("at").is_between(seconds(first), seconds(following), "left")
        wanted &= pl.col("failure") & ~pl.col("excluded") & (pl.col("delay_minutes") > 0)
        if scope.line:
            wanted &= pl.col("line") == scope.line
        counted = pl.concat(
            history.events.filter(wanted).select(
                pl.col("row").cast(pl.Int64), "delay_minutes", "at"
            )
            for history in (results.analysis.history, results.recent)
            if history
        )
        longest = counted.sort("delay_minutes", "at", descending=[True, False])
        return longest["row"].head(_LISTED).to_list()

    def _listed(self, month: str, scope: Scope) -> list[Section]:
        history = self.results.analysis.history
        if history is None:
            return []
        first = datetime.strptime(month, "%Y-%m")
        following = first.replace(year=first.year + first.month // 12, month=first.month % 12 + 1)
        events = LISTINGS["events"].rows().filter(date__gte=first, date__lt=following)
        if scope.line:
            assets = history.register.frame.filter(line=scope.line)["asset"].to_list()
            unplaced = (
                Q(asset=None) | Q(asset__listed=False) | Q(asset__line=None, asset__parent=None)
            )
            events = events.filter(Q(asset__asset__in=assets) | (unplaced & Q(line=scope.line)))
        ids = self._longest_delays(first, following, scope)
        longest = LISTINGS["events"].rows().filter(pk__in=ids).order_by("-delay_minutes", "date")
        work = (
            events.exclude(kind="failure")
            .order_by("kind")
            .values_list("kind")
            .annotate(Count("id"))
        )
        tiles = [Tile(gettext(KINDS[kind]), whole(count)) for kind, count in work]
        return [
            Section(
                gettext("Longest delays"), excerpt("events", longest, _LISTED, "kind"), "delays"
            ),
            Section(gettext("Maintenance done"), [Tiles(tiles)] if tiles else [], "work"),
        ]

    def run(self) -> Result:
        results, scope = self.results, Scope(self.given.line)
        monthly, rolling = results.over_time(scope)
        if monthly.is_empty() or (
            self.given.line and self.given.line not in results.indices(Scope(), "line")["key"]
        ):
            raise ValidationError({"line": gettext("Nothing is recorded for this.")})
        months = monthly["month"]
        month = (
            self.given.month
            or (monthly.filter(~pl.col("partial"))["month"].to_list() or months.to_list())[-1]
        )
        if month not in months:
            raise ValidationError(
                {
                    "month": gettext(
                        "The records run from {first} to {last}.", first=months[0], last=months[-1]
                    )
                }
            )
        end, analysis = (months.index_of(month) or 0) + 1, results.analysis
        subsystems = (
            results.by_month(scope, "subsystem").filter(pl.col("month") <= month)
            if analysis.history
            else pl.DataFrame()
        )
        subject = (
            gettext("Line {name}", name=self.given.line) if self.given.line else self.site.name
        )
        notes = [
            note
            for note in analysis.notes
            if note.code
            in ("chargeability-not-supplied", "excluded", "outside-readings", "unknown-asset")
        ]
        frames = (
            monthly.head(end),
            rolling.head(end),
            subsystems,
            results.snapshot.tables["targets"],
        )
        return Result(
            MonthlyReport(
                analysis, subject, *frames, self._listed(month, scope), notes, self.site.simulated
            )
        )
