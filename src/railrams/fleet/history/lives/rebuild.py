"""From the history to the lives."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY, LONG_AGO
from railrams.fleet.history.lives.boundaries import life_spans
from railrams.fleet.history.lives.columns import LINKED_LIVES
from railrams.fleet.history.lives.examinations import (
    Examinations,
    hidden_failures,
    with_last_working,
)
from railrams.fleet.history.lives.measuring import Measure
from railrams.fleet.history.lives.pools import with_pools
from railrams.fleet.history.lives.serials import with_serials
from railrams.fleet.history.lives.uncertain_ages import with_uncertain_ages
from railrams.fleet.history.lives.unseen_years import with_unseen_renewals
from railrams.language import N_
from railrams.notes import Note, info, warning

_OF_SLOT = ("id", "part", "meter", "start", "log_start", "retired", "examination_days")
_LEFT_OUT = {
    "no-readings": N_(
        "Left out of the fits: {count:life|lives} ({failures} ending in failure) for which the "
        "meter's reading at fitting is unknown."
    ),
    "no-running": N_(
        "Left out of the fits: {failures:failure|failures} with no running observed since fitting."
    ),
    "cycle-unknown": N_(
        "Left out of the fits: {count:life|lives} ({failures} ending in failure) that an overhaul "
        "before the log may have renewed. The log does not show how often they recur, so add each "
        "asset's last one before it."
    ),
    "scope-unknown": N_(
        "Left out of the fits: the rest of {count:life|lives} ({failures} ending in failure) after "
        "an overhaul of unknown scope."
    ),
}


def rebuild_lives(
    history: History, examination_days: float | None = None
) -> tuple[pl.DataFrame, list[Note]]:
    """The rows of `LINKED_LIVES`: every life that was observed, usable in a fit or not.

    A life has several rows if its serial or its asset moves, and each enters at the age at which
    the one before ended. So does each stretch between the failures of a repairable part. A removal
    that names no position has a row with none. `examination_days` serves where the log gives no
    gap.
    """
    notes: list[Note] = []
    examinations = hidden_failures(history, examination_days)
    slots = _slots(history, examinations)
    spans, unplaced = life_spans(history, slots)

    def described(rows: pl.DataFrame, at: str) -> pl.DataFrame:
        own = slots.select(_OF_SLOT)[rows["slot"]]
        where = history.register.where(own["id"], rows[at]).select("root", "line")
        return with_last_working(rows.with_columns(*own, *where), history, examinations)

    spans, unplaced = with_serials(described(spans, "began"), notes), described(unplaced, "at")
    spans, unplaced = with_pools(spans, unplaced, history)
    lives = with_uncertain_ages(pl.concat(_measured(spans, unplaced, history), how="diagonal"))
    positions = history.positions.select("part", "position")[lives["slot"]]
    assets = history.register.frame["asset"].gather(lives["id"])
    origins = history.events.select(pl.col("source", "row", "asset").gather(lives["event"]))
    placed = pl.col("life").is_not_null()
    lives = lives.hstack([*positions, *origins]).with_columns(
        pl.when(placed).then("position"), asset=pl.when(placed).then(assets).otherwise("asset")
    )
    return LINKED_LIVES.check(lives.select(LINKED_LIVES.names)), [*notes, *_notes(lives)]


def _slots(history: History, examinations: Mapping[str, Examinations]) -> pl.DataFrame:
    """The positions, each with its part's number, and when its log and its observation begin.

    A failure that the first examination finds may date from the one before, so they begin there.
    """
    parts = history.parts.select(
        "part", "repairable", pl.col("meter").cast(pl.Categorical), number=pl.int_range(pl.len())
    )
    slots = history.positions.select("slot", "id", "part", "subsystem", "selected")
    slots = slots.join(parts, on="part", how="left", maintain_order="left")
    assets, observation = slots["id"].to_numpy(), history.observation
    entered = history.register["in_service"][assets]
    starts = np.array([observation.starts[assets], np.maximum(entered, observation.log_start)])
    gap = np.full(assets.size, np.nan)
    for part, each in examinations.items():
        if each.mostly and each.gap:
            own = (slots["part"] == part).to_numpy()
            for start in starts:
                earlier = each.last_by(assets[own], start[own] - 1)
                start[own] = np.where(earlier < entered[own] + each.gap / 4, entered[own], earlier)
            gap[own] = each.gap / DAY
    return slots.with_columns(
        part="number",
        retired=history.register["retired"][assets],
        start=starts[0],
        log_start=starts[1],
        examination_days=pl.Series(gap, nan_to_null=True),
    )


def _measured(
    spans: pl.DataFrame, unplaced: pl.DataFrame, history: History
) -> Iterator[pl.DataFrame]:
    """The rows on each meter. Only the parts with a hole have their running estimated."""
    unread = np.zeros(spans.height, dtype=bool)
    assets, fitted = spans["id"].to_numpy(), spans["fitted"].to_numpy()
    for name, meter in history.meters.items():
        own = (spans["meter"] == name).to_numpy() & meter.known[assets]
        unread |= own & ((fitted == LONG_AGO) | (fitted < meter.origin[assets]))
    hole = (pl.lit(pl.Series(unread)) & (pl.col("at") >= pl.col("start"))) | pl.col("pooled")
    holed = spans.filter(hole | pl.col("examination_days").is_not_null())["part"].unique()
    spans = spans.with_columns(beyond=pl.col("part").is_in(holed.implode()))
    groups = spans.partition_by("meter", "beyond", as_dict=True) or {("days", False): spans}
    for (name, beyond), rows in groups.items():
        measure = Measure(history, str(name), bool(beyond))
        yield measure.spans(with_unseen_renewals(rows, measure))
        if beyond:
            yield measure.unplaced(unplaced.filter(meter=name))


def _notes(lives: pl.DataFrame) -> Iterator[Note]:
    left_out = lives.group_by("left_out").agg(count=pl.len(), failures=pl.col("failed").sum())
    for reason, count, failures in left_out.drop_nulls().sort("left_out").iter_rows():
        if failures or reason != "no-running":
            yield warning(f"lives-{reason}", _LEFT_OUT[reason], count=count, failures=failures)
    if count := lives.filter("estimated")["id"].n_unique():
        template = N_(
            "For {count:asset|assets}, the running before the first reading was estimated at the "
            "asset's own pace. This gives the ages of parts, and adds nothing to indices."
        )
        yield info("running-estimated", template, count=count)
