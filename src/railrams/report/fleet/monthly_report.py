"""The monthly reliability report of a line or a fleet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import polars as pl

from railrams.fleet import Analysis
from railrams.fleet.history.assets.class_words import FIXED
from railrams.fleet.indices.comparisons import last_month_by_key
from railrams.fleet.indices.targets_and_pareto import last_year_against_targets
from railrams.language import _
from railrams.notes import Note
from railrams.report.fleet.analysis_sheets import index_headers
from railrams.report.fleet.indices import index_charts
from railrams.report.fleet.indices.extremes import figure
from railrams.report.fleet.indices.index_labels import (
    by_class,
    class_title,
    leading_index,
    titled,
    with_worded_classes,
)
from railrams.report.fleet.indices.summary_section import headline_tiles
from railrams.report.fleet.indices.trend_and_target_sections import targets_table
from railrams.report.render.document import (
    Block,
    Chart,
    Charts,
    Document,
    Paragraph,
    Section,
    Sheet,
    Table,
    Tiles,
)
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import number, whole

_MONTHS, _SUBSYSTEMS = 36, 15


def monthly_charts(
    monthly: pl.DataFrame,
    rolling: pl.DataFrame,
    analysis: Analysis,
    targets: Mapping[str, float | None],
) -> Charts:
    """The charts of one scope's leading index and of its failures, by month."""
    charts = [Chart(_("Failures by month"), index_charts.failures_by_month(monthly))]
    if (index := leading_index(monthly)) and monthly[index].count():
        chart = index_charts.trend(
            monthly, rolling, index, titled(index, analysis), targets.get(index)
        )
        charts.insert(0, Chart(_("{index} by month", index=index.upper()), chart))
    return Charts(charts)


@dataclass(frozen=True)
class MonthlyReport:
    """The report on one month of `subject`, a line or the fleet.

    `monthly`, `rolling` and `subsystems` are indices by month, and end with the month reported on.
    They have rows for both trains and fixed plant if the subject has both, by `asset_class`.
    `targets` is the targets table, and `listed` are further sections.
    """

    analysis: Analysis
    subject: str
    monthly: pl.DataFrame
    rolling: pl.DataFrame
    subsystems: pl.DataFrame
    targets: pl.DataFrame
    listed: Sequence[Section]
    notes: Sequence[Note]
    simulated: bool

    @property
    def month(self) -> str:
        months = self.monthly["month"]
        return str(months.max() if "asset_class" in self.monthly else months[-1])

    def _each_class(self) -> list[tuple[str | None, Self]]:
        """A report of its own for each class of asset that was observed in the month."""
        if "asset_class" not in self.monthly:
            return [(None, self)]
        return [
            (
                name,
                replace(
                    self,
                    monthly=monthly,
                    rolling=self.rolling.filter(asset_class=name),
                    subsystems=self.subsystems.filter(asset_class=name),
                    targets=self.targets.clear() if name == FIXED else self.targets,
                ),
            )
            for name, monthly in by_class(self.monthly)
            if self.month in monthly["month"]
        ]

    def _tiles(self, frame: pl.DataFrame, absent: str) -> list[Block]:
        row = frame.row(-1, named=True)
        if row["failures"] is None:
            return [Paragraph(absent)]
        return [Tiles(headline_tiles(row, self.analysis))]

    def _against_targets(self) -> list[Block]:
        judged = last_year_against_targets(self.rolling, self.targets, self.analysis.settings)
        if not judged["lower"].count():
            return []
        return [targets_table(judged, _("Last 12 months"), self.analysis)]

    def _charts(self) -> list[Block]:
        monthly, rolling = self.monthly.tail(_MONTHS), self.rolling.tail(_MONTHS)
        goals = self.targets.filter(pl.col("subsystem").is_null()).to_dicts()
        return [monthly_charts(monthly, rolling, self.analysis, goals[0] if goals else {})]

    def _by_subsystem(self) -> list[Block]:
        if self.subsystems.is_empty():
            return []
        excluded = self.analysis.indices.filter("excluded", level="subsystem")["key"]
        rows = last_month_by_key(self.subsystems, self.monthly).head(_SUBSYSTEMS).to_dicts()
        headers = [_("Subsystem"), _("Failures"), _("Service failures"), _("Delay (min)")]
        headers.append(_("Failures in a month, the year before"))
        cells = [
            [
                row["key"] + f" ({_('excluded')})" * (row["key"] in excluded),
                *(figure(row, n, whole) for n in ("failures", "service_failures", "delay_minutes")),
                number(row["usual"], 2),
            ]
            for row in rows
        ]
        return [Table(headers, cells)] if cells else []

    def _sections(self, asset_class: str | None) -> list[Section]:
        month = self._tiles(self.monthly, "")
        if self.monthly["partial"][-1]:
            month.append(Paragraph(_("The month was observed only in part.")))
        year = self._tiles(self.rolling, _("There are not yet 12 whole months."))
        sections = [
            Section(_("This month"), month, "month", brief=True),
            Section(_("Last 12 months"), year + self._against_targets(), "year", brief=True),
            Section(_("Over time"), self._charts(), "trend"),
            Section(_("By subsystem"), self._by_subsystem(), "subsystems"),
        ]
        suffix = f"-{FIXED}" * (asset_class == FIXED)
        return [
            replace(
                each, title=class_title(each.title, asset_class), anchor=f"{each.anchor}{suffix}"
            )
            for each in sections
        ]

    def document(self, brief: bool) -> Document:
        sections = [each for name, own in self._each_class() for each in own._sections(name)]
        sections += self.listed
        title, subtitle = _("Monthly reliability report"), f"{self.subject} · {self.month}"
        banner = _("Simulated data. No real fleet is shown.") if self.simulated else None
        return Document(title, subtitle, with_note_sections(sections, self.notes, ()), banner)

    def json(self) -> dict[str, Any]:
        (_name, first), *others = self._each_class()
        found: dict[str, Any] = {
            "month": self.month,
            "monthly": first.monthly,
            "rolling": first.rolling,
        }
        return found | {
            str(name): {"monthly": own.monthly, "rolling": own.rolling} for name, own in others
        }

    def sheets(self) -> list[Sheet]:
        headers = index_headers(self.analysis)
        del headers["level"], headers["per"]
        frames = {
            _("By month"): self.monthly,
            _("Rolling 12 months"): self.rolling,
            _("By subsystem"): self.subsystems,
        }
        return [Sheet(name, with_worded_classes(frame), headers) for name, frame in frames.items()]
