"""The page of the monthly report."""

from django import forms

from railrams.language import N_
from railrams.language import _ as gettext
from railrams.report.fleet.monthly_report import MonthlyReport
from railrams.report.render.document import Section, Tile, Tiles
from railrams.report.render.number_text import whole
from railrams.report.render.outputs import Result
from railrams.web.forms.fields import Name
from railrams.web.record_pages import excerpt
from railrams.web.record_types import LISTINGS
from railrams.web.studies.analysis_form import AnalysisForm
from railrams.workspace.lazy_text import _
from railrams.workspace.models.history import KINDS
from railrams.workspace.results.month import Month

_LISTED = 15
_NOTES_SHOWN = ("chargeability-not-supplied", "excluded", "outside-readings", "unknown-asset")


class MonthlyPage(AnalysisForm):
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

    def _lists(self, month: Month) -> list[Section]:
        longest = LISTINGS["events"].rows().filter(pk__in=month.longest_delays(_LISTED))
        delays = excerpt("events", longest.order_by("-delay_minutes", "date"), _LISTED, "kind")
        tiles = [Tile(gettext(KINDS[kind]), whole(count)) for kind, count in month.work_done()]
        return [
            Section(gettext("Longest delays"), delays, "delays"),
            Section(gettext("Maintenance done"), [Tiles(tiles)] if tiles else [], "work"),
        ]

    def run(self) -> Result:
        line, site, analysis = self.cleaned_data["line"], self.depot.site, self.depot.analysis
        month = Month.of(self.depot.results, line, self.cleaned_data["month"])
        report = MonthlyReport(
            analysis,
            gettext("Line {name}", name=line) if line else site.name,
            month.monthly,
            month.rolling,
            month.subsystems,
            self.depot.tables["targets"],
            self._lists(month) if analysis.history else [],
            [note for note in analysis.notes if note.code in _NOTES_SHOWN],
            site.simulated,
        )
        return Result(report)
