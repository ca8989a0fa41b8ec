"""The ages of the spans on one meter, each cut to the time in which it was observed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY, LONG_AGO, Ints, as_datetime
from railrams.fleet.history.lives.running import Running
from railrams.fleet.history.lives.serials import with_carried_ages
from railrams.life.lifetimes import Floats
from railrams.tables.event_kinds import EventKind

_MARK = pl.col("mark").cast(pl.String)


@dataclass(frozen=True, eq=False)
class Measure:
    """One meter of a history. With `beyond`, running outside the readings is estimated.

    A part with a whole history does without that, and so rests on readings alone.
    """

    history: History
    name: str
    beyond: bool

    @cached_property
    def running(self) -> Running:
        return Running(self.history.meters[self.name], self.history.observation.ends)

    def reading(self, assets: Ints, at: Ints) -> Floats:
        return (self.running if self.beyond else self.running.meter).reading(assets, at)

    def _limits(self, rows: pl.DataFrame) -> tuple[Ints, Ints]:
        """From when to when each row's asset is observed and has a running."""
        meter, assets = self.running.meter, rows["id"].to_numpy()
        if not self.beyond:
            return meter.first[assets], meter.last[assets]
        # With no date of entering service, the first reading may be just that.
        dated = self.history.register["in_service"][assets] > LONG_AGO
        start = rows["start"].to_numpy()
        first = np.where(dated, start, np.maximum(start, meter.origin[assets]))
        return first, self.running.last[assets]

    def spans(self, spans: pl.DataFrame) -> pl.DataFrame:
        """The spans that were observed, with their ages and their places on their pools' clocks."""
        history, meter = self.history, self.running.meter
        assets, clocks, began, ended, fitted = (
            spans[name].to_numpy() for name in ("id", "clock", "began", "at", "fitted")
        )
        start, end = spans["start"].to_numpy(), history.observation.ends[assets]
        first, last = self._limits(spans)
        entered, left = np.maximum(began, first), np.minimum(ended, last)
        # The failure with which the log opens was seen, though no time before it was.
        opening = history.observation.log_start
        entered -= (
            (entered == opening)
            & (began < opening)
            & ((ended == opening) | spans["pooled"].to_numpy())
        )
        # Before the log, the item may have been renewed unseen, so only later running is certain.
        inherited = fitted == LONG_AGO
        seen_from = np.minimum(
            np.maximum(spans["log_start"].to_numpy(), np.where(first > start, first, LONG_AGO)),
            entered,
        )
        counted_from = np.where(inherited, seen_from, fitted)
        at_zero, at_entry, at_exit = (
            self.reading(assets, at) for at in (counted_from, entered, left)
        )
        working = spans["working"].to_numpy().clip(entered, np.maximum(left, entered))
        all_new = spans["all_new"].to_numpy()
        undated = all_new == LONG_AGO
        at_new = self.reading(assets, np.where(undated, seen_from, all_new))
        if undated.any():
            at_new = at_new - undated * self.running.total_since_new(assets, seen_from)
        frame = spans.with_columns(
            entry=at_entry - at_zero,
            age=at_exit - at_zero,
            last_working=self.reading(assets, working) - at_zero,
            run=np.where(
                meter.known[assets],
                at_exit - self.reading(assets, np.maximum(began, counted_from)),
                0,
            ).clip(0),
            unseen=np.where(inherited, at_zero - at_new, 0).clip(0),
            since_new=(at_exit - at_new).clip(0),
            undated=undated,
            inherited=inherited,
            clock_from=self.reading(clocks, entered),
            clock_working=self.reading(clocks, working),
            clock_to=self.reading(clocks, left),
            first_day=entered / DAY,
            last_day=left / DAY,
            observed=(ended >= start) & (began <= end) & (start <= end),
            metered=meter.known[assets]
            & (self.beyond | (counted_from >= meter.origin[assets]))
            & (entered <= left),
            estimated=self.beyond
            & meter.known[assets]
            & (np.where(inherited & ~undated, all_new, counted_from) < meter.origin[assets]),
            cut=(ended > last) & (last < end),
            retired=history.register["retired"][assets] <= history.observation.end,
            until=np.minimum(ended, end),
            as_of=left,
        )
        if "gone" in frame:
            gone = spans["gone"].fill_null(spans["at"]).to_numpy()
            frame = with_carried_ages(frame, self.reading(assets, np.minimum(gone, left)) - at_zero)
        return self._described(frame.filter("observed"))

    def _described(self, frame: pl.DataFrame) -> pl.DataFrame:
        known, metered = ~pl.col("inherited"), pl.col("metered")
        cut, current = metered & pl.col("cut"), (_MARK == "running") & ~pl.col("retired")
        failure = _MARK == EventKind.FAILURE
        left_out = (
            pl.when(~metered)
            .then(pl.lit("no-readings"))
            .when("doubted")
            .then(pl.lit("scope-unknown"))
            .when("cycle_unknown")
            .then(pl.lit("cycle-unknown"))
            .when(
                pl.col("age") <= pl.col("entry"),
                ~(failure & (pl.col("life") != pl.col("stint")) & (pl.col("age") > 0)),
            )
            .then(pl.lit("no-running"))
        )
        instant = pl.col("until") <= pl.max_horizontal("began", "start")
        hidden = pl.when(left_out.is_null(), ~known).then(pl.lit("fitting-date-unknown"))
        return frame.filter(~instant | failure | current).select(
            *("order", "slot", "id", "event", "life", "serial", "line", "run", "estimated"),
            *("clock_from", "clock_working", "clock_to", "unseen", "since_new", "undated"),
            *("first_day", "last_day", "examined", "examination_days", "cycle_days", "pooled"),
            *("repairable", "renewed_every"),
            pl.col("part").alias("part_number"),
            pl.when(known & metered).then(pl.col("entry", "age")),
            last_working=pl.when(known & metered, pl.col("last_working") < pl.col("age")).then(
                "last_working"
            ),
            seen_before="entry",
            pool=pl.when(metered, ~pl.col("doubted"), ~pl.col("cycle_unknown")).then("pool"),
            meter=pl.lit(self.name),
            fitted=as_datetime(pl.col("fitted")),
            ended=as_datetime(pl.when(cut).then("as_of").otherwise("until")),
            ended_by=pl.when(cut)
            .then(pl.lit("readings-end"))
            .when((_MARK == "running") & pl.col("retired"))
            .then(pl.lit("retired"))
            .otherwise(_MARK),
            failed=failure & ~cut,
            used=left_out.is_null() & known,
            left_out=left_out,
            age_hidden=hidden,
            position_drawn=pl.col("guessed").fill_null(False),
            planned_alone=(_MARK == EventKind.PREVENTIVE) & ~pl.col("whole") & ~cut,
            current=current,
            as_of=as_datetime(pl.col("as_of")),
        )

    def unplaced(self, removals: pl.DataFrame) -> pl.DataFrame:
        """A row with no position and no age for each removal that names no position."""
        assets, clocks, at = (removals[name].to_numpy() for name in ("id", "clock", "at"))
        (first, last), earlier = self._limits(removals), at < removals["start"].to_numpy()
        metered = self.running.meter.known[assets] & ((first <= at) | earlier) & (at <= last)
        rows = removals.with_columns(
            clock_working=self.reading(clocks, np.minimum(removals["working"].to_numpy(), at)),
            clock_to=self.reading(clocks, at),
            metered=metered,
        )
        return rows.select(
            *("slot", "id", "event", "line", "clock_working", "clock_to"),
            *("examined", "examination_days"),
            pl.col("part").alias("part_number"),
            as_datetime(pl.col("at")).alias("ended"),
            as_datetime(pl.col("at")).alias("as_of"),
            last_day=pl.col("at") / DAY,
            earlier=earlier,
            pool=pl.when("metered").then("pool"),
            meter=pl.lit(self.name),
            ended_by=_MARK,
            failed=_MARK == EventKind.FAILURE,
            left_out=pl.when(~pl.col("metered")).then(pl.lit("no-readings")),
            age_hidden=pl.when("metered").then(pl.lit("position-unknown")),
            position_drawn=True,
            **dict.fromkeys(("used", "current", "planned_alone", "estimated"), False),
        )
