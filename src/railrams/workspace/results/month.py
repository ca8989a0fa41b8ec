"""One month of the fleet or of a line, for the monthly report."""

from dataclasses import dataclass
from datetime import datetime
from typing import Self

import polars as pl
from django.db.models import Count, Q

from railrams.fleet.history.clock import seconds
from railrams.fleet.indices.drill_down import Scope
from railrams.language import N_
from railrams.notes import refusal
from railrams.setting_names import Setting
from railrams.tables.event_kinds import EventKind
from railrams.workspace.models import Event
from railrams.workspace.models.history import HAPPENED
from railrams.workspace.results.live import LiveResults


@dataclass(frozen=True)
class Month:
    """Indices by month, over a rolling year and by subsystem, each ending with one month."""

    results: LiveResults
    line: str | None
    monthly: pl.DataFrame
    rolling: pl.DataFrame
    subsystems: pl.DataFrame

    @classmethod
    def of(cls, results: LiveResults, line: str | None, month: str | None) -> Self:
        """Take `month`, such as 2024-03, or else the last whole one."""
        monthly, rolling = results.over_time(Scope(line))
        if monthly.is_empty() or (line and line not in results.indices(Scope(), "line")["key"]):
            raise refusal("no-records", N_("Nothing is recorded for this."), about=Setting("line"))
        months = monthly["month"].to_list()
        month = month or (monthly.filter(~pl.col("partial"))["month"].to_list() or months)[-1]
        if month not in months:
            template = N_("The records run from {first} to {last}.")
            raise refusal(
                "no-records", template, first=months[0], last=months[-1], about=Setting("month")
            )
        end, subsystems = months.index(month) + 1, pl.DataFrame()
        if results.analysis.history:
            subsystems = results.by_month(Scope(line), "subsystem").filter(pl.col("month") <= month)
        return cls(results, line, monthly.head(end), rolling.head(end), subsystems)

    @property
    def _edges(self) -> tuple[datetime, datetime]:
        first = datetime.strptime(self.monthly["month"][-1], "%Y-%m")
        return first, first.replace(year=first.year + first.month // 12, month=first.month % 12 + 1)

    def longest_delays(self, most: int) -> list[int]:
        """Give the ids of the longest delays among the failures that the month's indices count."""
        first, following = map(seconds, self._edges)
        wanted = pl.col("at").is_between(first, following, "left")
        wanted &= pl.col("failure") & ~pl.col("excluded") & (pl.col("delay_minutes") > 0)
        if self.line:
            wanted &= pl.col("line") == self.line
        counted = pl.concat(
            history.events.filter(wanted).select(
                pl.col("row").cast(pl.Int64), "delay_minutes", "at"
            )
            for history in (self.results.analysis.history, self.results.recent)
            if history
        )
        longest = counted.sort("delay_minutes", "at", descending=[True, False])
        return longest["row"].head(most).to_list()

    def work_done(self) -> list[tuple[str, int]]:
        """Count the month's events of each kind but failures."""
        first, following = self._edges
        events = Event.objects.filter(HAPPENED, date__gte=first, date__lt=following).exclude(
            kind=EventKind.FAILURE
        )
        if self.line and (history := self.results.analysis.history):
            assets = history.register.frame.filter(line=self.line)["asset"].to_list()
            unplaced = (
                Q(asset=None) | Q(asset__listed=False) | Q(asset__line=None, asset__parent=None)
            )
            events = events.filter(Q(asset__asset__in=assets) | (unplaced & Q(line=self.line)))
        return list(events.order_by("kind").values_list("kind").annotate(Count("id")))
