"""The report of `railrams trend`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from railrams.language import N_, _
from railrams.life.recurrent.trend import Trend
from railrams.notes import Note
from railrams.report.life import life_charts, model_tables
from railrams.report.life.fit_json_and_sheets import fit_json
from railrams.report.render.document import (
    Block,
    Chart,
    Charts,
    Document,
    Finding,
    Section,
    Sheet,
    Table,
    Tone,
)
from railrams.report.render.json_output import fields
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import number, span
from railrams.tables.inputs.recurrence_records import RecurrenceRecords

_FINDINGS: dict[str, tuple[str, str, Tone]] = {
    "worsening": (
        N_("Failures are coming more often with age."),
        N_("The times between them are not alike, so fit no life distribution to them."),
        "watch",
    ),
    "improving": (
        N_("Failures are coming less often with age."),
        N_("The times between them are not alike, so fit no life distribution to them."),
        "fine",
    ),
    "unclear": (
        N_("There may be a trend."),
        N_("The two tests do not agree. Look at the chart."),
        "watch",
    ),
    "none": (N_("The data show no trend."), N_("A constant failure rate fits."), "plain"),
    "undetermined": (N_("There are too few failures to test for a trend."), "", "plain"),
}
_COLUMNS = {
    "age": N_("Age"),
    "at_risk": N_("At risk"),
    "failures": N_("Failures"),
    "mean": N_("Failures of one unit"),
    "std_error": N_("Standard error"),
    "lower": N_("Lower bound"),
    "upper": N_("Upper bound"),
}


@dataclass(frozen=True)
class TrendReport:
    """The report of each group's trend, with the mean cumulative function at `ages`."""

    records: RecurrenceRecords
    trends: Mapping[str | None, Trend]
    ages: Sequence[float]

    @property
    def notes(self) -> Sequence[Note]:
        return self.records.notes

    def document(self, brief: bool) -> Document:
        sections = [
            Section(
                _("Group {name}", name=name) if name else _("Summary"),
                self._blocks(trend, brief),
                f"trend-{n}",
                brief=True,
            )
            for n, (name, trend) in enumerate(self.trends.items())
        ]
        subtitle = _("ages in {unit}", unit=self.records.unit) if self.records.unit else ""
        return Document(
            _("Trend of repairable units"),
            subtitle,
            with_note_sections(sections, self.notes, self.records.sources),
        )

    def _blocks(self, trend: Trend, brief: bool) -> list[Block]:
        headline, advice, tone = _FINDINGS[trend.direction]
        counts = {"failures": trend.recurrences.age.size, "units": len(trend.recurrences.names)}
        body = _("Based on {failures:failure|failures} of {units:unit|units}.", **counts)
        blocks: list[Block] = [
            Finding(_(headline), f"{_(advice)} {body}" if advice else body, tone)
        ]
        if not trend.recurrences.age.size:
            return blocks
        process = trend.process
        estimates = {
            model_tables.parameter_name(name): estimate
            for name, estimate in process.estimates.items()
        }
        estimates[_("MTBF at the oldest age")] = trend.current_mtbf
        rows = [
            [name, number(each.value, 4), span(each.lower, each.upper, 4)]
            for name, each in estimates.items()
        ]
        caption = _("By a given age, a unit is expected to fail (age / scale) ^ shape times.")
        tests = {_("Laplace"): trend.laplace, "MIL-HDBK-189": trend.mil_hdbk_189}
        blocks.append(
            model_tables.tests_table(
                tests, _("Both test against a constant failure rate, two-sided.")
            )
        )
        if process.model:
            headers = [
                _("Power-law process"),
                _("Estimate"),
                model_tables.bounds_header(process.bounding),
            ]
            blocks.append(Table(headers, rows, caption=caption))
        ages = self.ages or [float(trend.recurrences.end.max())]
        means = [
            [f"{age:,.10g}", model_tables.with_bounds(trend.mean_cumulative.at(age))]
            for age in ages
        ]
        blocks.append(Table([_("Age"), _("Failures of one unit")], means))
        if not brief:
            chart = life_charts.mean_cumulative(trend, self.records.unit)
            hint = _("A straight line means a constant rate.")
            blocks.append(Charts([Chart(_("Mean cumulative function"), chart, hint)]))
        return blocks

    def json(self) -> dict[str, Any]:
        return {
            "trends": [
                {
                    "group": name,
                    "units": len(trend.recurrences.names),
                    "failures": trend.recurrences.age.size,
                    **fields(trend, "direction laplace mil_hdbk_189 current_mtbf"),
                    "process": fit_json(trend.process, name),
                    "at": [
                        {"age": age, **trend.mean_cumulative.at(age)._asdict()} for age in self.ages
                    ],
                    "mean_cumulative": _frame(trend).to_dicts(),
                }
                for name, trend in self.trends.items()
            ]
        }

    def sheets(self) -> list[Sheet]:
        frames = {name: _frame(trend) for name, trend in self.trends.items()}
        return [model_tables.curve_sheet(_("Mean cumulative function"), frames, _COLUMNS)]


def _frame(trend: Trend) -> pl.DataFrame:
    return pl.DataFrame({key: getattr(trend.mean_cumulative, key) for key in _COLUMNS})
