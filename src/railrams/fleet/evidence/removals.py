"""The removals that are no failures: for a defect, at an examination, or with no fault found."""

import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY
from railrams.tables.event_kinds import EventKind

# How long a defect may wait for its replacement, and an examination's work for its booking.
_MENDED_WITHIN, _BOOKED_WITHIN = 45 * DAY, 2 * DAY
_FLAGS = "after_defect", "at_examination"


def with_removal_causes(lives: pl.DataFrame, history: History) -> pl.DataFrame:
    """Add whether each row ended in a replacement `after_defect`, or `at_examination`."""
    events = history.events.select(
        "id", "root", "part", "position", "kind", at=pl.col("at") // DAY * DAY
    )
    defects, looks = (events.filter(kind=each) for each in (EventKind.DEFECT, EventKind.INSPECTION))
    if defects.is_empty() and looks.is_empty():
        return lives.with_columns(**dict.fromkeys(_FLAGS, False))
    rows = lives.with_row_index("row_number").filter(ended_by="preventive").drop_nulls("event")
    removals = events[rows["event"]].with_columns(rows["row_number"]).sort("at")

    def following(others: pl.DataFrame, keys: list[str], within: int) -> list[pl.Series]:
        """The removals soon after one of `others`, whose last key matches any if empty."""
        found = []
        for by, own in (keys, others), (keys[:-1], others.filter(pl.col(keys[-1]).is_null())):
            earlier = own.select(*by, "at", seen=True).sort("at")
            joined = removals.join_asof(
                earlier, on="at", by=by, tolerance=within, check_sortedness=False
            )
            found.append(joined.filter("seen")["row_number"])
        return found

    for_defect = following(defects, ["id", "part", "position"], _MENDED_WITHIN)
    for_defect.append(removals.filter(kind=EventKind.DEFECT)["row_number"])
    examined = following(looks, ["root", "part"], _BOOKED_WITHIN)
    return lives.with_columns(
        pl.int_range(pl.len(), dtype=pl.UInt32).is_in(pl.concat(found).implode()).alias(name)
        for name, found in zip(_FLAGS, (for_defect, examined), strict=True)
    )


def removal_days(history: History) -> dict[str, tuple[tuple[float, ...], tuple[float, ...]]]:
    """By part, the days with no fault found, and those of defects that were not repaired."""
    kind, result, day = pl.col("kind"), pl.col("result"), pl.col("at") / DAY
    no_fault = (kind == EventKind.OTHER) & (result == "no-fault-found")
    defect = (kind == EventKind.DEFECT) & result.ne_missing("repaired")
    events = history.events.select("part", "kind", "result", "observed", "at")
    rows = events.filter("observed", no_fault | defect).group_by("part")
    days = rows.agg(no_fault=day.filter(no_fault).sort(), defect=day.filter(defect).sort())
    return {part: (tuple(one), tuple(other)) for part, one, other in days.rows()}
