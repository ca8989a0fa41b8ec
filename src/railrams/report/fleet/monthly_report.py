"""The monthly reliability report of a line or a fleet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from railrams.fleet import Analysis
from railrams.fleet.indices.targets_and_pareto import against_targets
from railrams.language import _
from railrams.notes import Note
from railrams.report.fleet.analysis_sheets import index_headers
from railrams.report.fleet.indices import index_charts, trend_and_target_sections
from railrams.report.fleet.indices.index_labels import leading_index, titled
from railrams.report.fleet.indices.summary_section import headline_tiles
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
from railrams.report.render.note_sections import framed
from railrams.report.render.quantities import number, whole

_MONTHS, _SUBSYSTEMS = 36, 15


def monthly_charts(
    monthly: pl.DataFrame,
    rolling: pl.DataFrame,
    analysis: Analysis,
    targets: Mapping[str, float | None],
) -> Charts:
    charts = [Chart(_("Failures by month"), index_charts.failures_by_month(monthly))]
    if (index := leading_index(monthly)) and monthly[index].count():
        figure = index_charts.trend(
            monthly, rolling, index, titled(index, analysis), targets.get(index)
        )
        charts.insert(0, Chart(_("{index} by month", index=index.upper()), figure))
    return Charts(charts)


@dataclass(frozen=True)
class MonthlyReport:
    """`monthly`, `rolling` and `subsystems` are by month, and end with the month reported on."""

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
        return str(self.monthly["month"][-1])

    def _figures(self, frame: pl.DataFrame, absent: str) -> list[Block]:
        row = frame.row(-1, named=True)
        return [
            Paragraph(absent)
            if row["failures"] is None
            else Tiles(headline_tiles(row, self.analysis))
        ]

    def _against_targets(self) -> list[Block]:
        whole_train = self.targets.filter(pl.col("subsystem").is_null())
        windows = self.rolling.with_columns(
            level=pl.lit("fleet"),
            key=pl.lit("all"),
            excluded=False,
            predicted_mtbf=None,
            predicted_mdbf=None,
        )
        judged = against_targets(windows.tail(1), windows.clear(), whole_train, [])
        if judged.is_empty() or not judged["lower"].count():
            return []
        (table,) = trend_and_target_sections.targets(replace(self.analysis, targets=judged)).blocks
        assert isinstance(table, Table)
        return [
            replace(
                table,
                headers=[
                    _("Last 12 months") if h == _("Whole period") else h for h in table.headers
                ],
            )
        ]

    def _charts(self) -> list[Block]:
        monthly, rolling = self.monthly.tail(_MONTHS), self.rolling.tail(_MONTHS)
        goals = self.targets.filter(pl.col("subsystem").is_null()).to_dicts()
        return [monthly_charts(monthly, rolling, self.analysis, goals[0] if goals else {})]

    def _by_subsystem(self) -> list[Block]:
        if self.subsystems.is_empty():
            return []
        now = pl.col("month") == self.month
        year = self.monthly.tail(13).head(-1).filter(~pl.col("partial"))["month"]
        excluded = self.analysis.indices.filter("excluded", level="subsystem")["key"]
        rows = (
            self.subsystems.group_by("key")
            .agg(
                pl.col("failures", "service_failures", "delay_minutes").filter(now).first(),
                usual=pl.col("failures").filter(pl.col("month").is_in(year.implode())).mean(),
            )
            .filter(pl.col("failures") > 0)
            .sort("failures", "key", descending=[True, False])
        )
        headers = [
            _("Subsystem"),
            _("Failures"),
            _("Service failures"),
            _("Delay (min)"),
            _("Failures in a month, the year before"),
        ]
        cells = [
            [
                f"{key} ({_('excluded')})" if key in excluded else key,
                *map(whole, counts),
                number(usual, 2),
            ]
            for key, *counts, usual in rows.head(_SUBSYSTEMS).rows()
        ]
        return [Table(headers, cells)] if cells else []

    def document(self, brief: bool) -> Document:
        partial = [Paragraph(_("The month was observed only in part."))] * bool(
            self.monthly["partial"][-1]
        )
        sections = [
            Section(
                _("This month"), [*self._figures(self.monthly, ""), *partial], "month", brief=True
            ),
            Section(
                _("Last 12 months"),
                [
                    *self._figures(self.rolling, _("There are not yet 12 whole months.")),
                    *self._against_targets(),
                ],
                "year",
                brief=True,
            ),
            Section(_("Over time"), self._charts(), "trend"),
            Section(_("By subsystem"), self._by_subsystem(), "subsystems"),
            *self.listed,
        ]
        banner = _("Simulated data. No real fleet is shown.") if self.simulated else None
        return Document(
            _("Monthly reliability report"),
            f"{self.subject} · {self.month}",
            framed(sections, self.notes, ()),
            banner,
        )

    def json(self) -> dict[str, Any]:
        return {"month": self.month, "monthly": self.monthly, "rolling": self.rolling}

    def sheets(self) -> list[Sheet]:
        headers = {
            key: text
            for key, text in index_headers(self.analysis).items()
            if key not in ("level", "per")
        }
        frames = {
            _("By month"): self.monthly,
            _("Rolling 12 months"): self.rolling,
            _("By subsystem"): self.subsystems,
        }
        return [Sheet(name, frame, headers) for name, frame in frames.items()]
