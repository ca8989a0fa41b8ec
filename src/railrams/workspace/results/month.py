"""One month of the fleet or of a line, for the monthly report."""

from dataclasses import dataclass
from datetime import datetime
from typing import Self

import polars as pl
from django.db.models import Count

from railrams.fleet.history.clock import seconds
from railrams.fleet.history.events.whereabouts import whereabouts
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
    """Indices by month, over a rolling year and by subsystem, each ending with one month.

    Where there are both trains and fixed plant, each frame has rows for both, by `asset_class`.
    """

    results: LiveResults
    line: str | None
    monthly: pl.DataFrame
    rolling: pl.DataFrame
    subsystems: pl.DataFrame

    @classmethod
    def of(cls, results: LiveResults, line: str | None, month: str | None) -> Self:
        """Take `month`, such as 2024-03, or else the last whole one."""
        classes = results.classes(Scope(line))
        scopes = [Scope(line, asset_class=name) for name in classes] or [Scope(line)]
        both = [results.over_time(scope) for scope in scopes]
        monthly, rolling = (pl.concat(frames) for frames in zip(*both, strict=True))
        lines = (results.indices(scope._replace(line=None), "line")["key"] for scope in scopes)
        if monthly.is_empty() or (line and not any(line in each for each in lines)):
            raise refusal("no-records", N_("Nothing is recorded for this."), about=Setting("line"))
        months = monthly["month"].unique(maintain_order=True).to_list()
        if len(scopes) > 1:
            months.sort()
        # A month is whole only if it is so for each class that it has.
        partial = set(monthly.filter("partial")["month"])
        month = month or ([each for each in months if each not in partial] or months)[-1]
        if month not in months:
            template = N_("The records run from {first} to {last}.")
            raise refusal(
                "no-records", template, first=months[0], last=months[-1], about=Setting("month")
            )
        so_far, subsystems = (
            pl.col("month").is_in(months[: months.index(month) + 1]),
            pl.DataFrame(),
        )
        if results.analysis.history:
            by_class = (results.by_month(scope, "subsystem") for scope in scopes)
            subsystems = pl.concat(by_class).filter(pl.col("month") <= month)
        return cls(results, line, monthly.filter(so_far), rolling.filter(so_far), subsystems)

    @property
    def _edges(self) -> tuple[datetime, datetime]:
        first = datetime.strptime(str(self.monthly["month"].max()), "%Y-%m")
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
        if not (self.line and (history := self.results.analysis.history)):
            return list(events.order_by("kind").values_list("kind").annotate(Count("id")))
        rows = pl.DataFrame(
            [
                (kind, asset, line, seconds(date))
                for kind, asset, line, date in events.values_list(
                    "kind", "asset__asset", "line", "date"
                )
            ],
            {"kind": pl.String, "asset": pl.String, "line": pl.String, "at": pl.Int64},
            orient="row",
        )
        rows = rows.with_columns(id=history.register.ids(pl.col("asset")))
        rows = rows.with_columns(whereabouts(rows, history.register)).filter(line=self.line)
        return rows["kind"].value_counts().sort("kind").rows()
