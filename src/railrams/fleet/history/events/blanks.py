"""What the blank cells of a log leave open.

A column that is blank throughout was not supplied, and leaves nothing open: its figures are absent.
"""

from collections.abc import Iterator, Sequence

import polars as pl

from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

BLANKS = FrameSchema(
    ("blank_service", bool, "a failure that is not counted as a service failure, but may be one"),
    ("blank_chargeable", bool, "a failure that is counted, but may not be chargeable"),
    ("blank_delay blank_downtime blank_repair blank_cost", bool, "a failure of unknown amount"),
)
OUT_OF_SERVICE = ["withdrawn", "not-dispatched"]
_TELLING = (
    "effect",
    "delay_minutes",
    "marked_chargeable",
    "downtime_hours",
    "repair_hours",
    "cost",
)


def with_blanks(
    events: pl.DataFrame, trusted: Sequence[str], earlier: pl.DataFrame | None
) -> pl.DataFrame:
    """Add the `BLANKS` to events whose `ruled` is what the log or the code says is charged.

    A blank in a `trusted` column is an answer. Any `earlier` events show how the log is kept too.
    """
    log = pl.concat(each.select(_TELLING) for each in (events, earlier) if each is not None)

    def blank(column: str, name: str) -> pl.Expr:
        return pl.col(column).is_null() & (log[column].count() > 0 and name not in trusted)

    effect, no_minutes = pl.col("effect"), pl.col("delay_minutes").is_null()
    effects = set(log["effect"].drop_nulls().unique())
    supplied = bool(effects or log["delay_minutes"].count())
    unexplained = not {"delay", "effect"} & {*trusted}
    delay = no_minutes & (effect.eq_missing("delay") | (supplied and unexplained))
    delay &= effect.ne_missing("none")
    # A log that marks only the exceptions, and never writes "none" or "yes", means that by a blank.
    withdrawn = blank("effect", "effect") & (
        "none" in effects and bool(effects & {*OUT_OF_SERVICE})
    )
    unruled = blank("marked_chargeable", "chargeable") & pl.col("ruled").is_null()
    flags = {
        "blank_service": (delay | withdrawn) & ~pl.col("service"),
        "blank_chargeable": unruled & log["marked_chargeable"].any(),
        "blank_delay": delay & (log["delay_minutes"].count() > 0),
        "blank_downtime": blank("downtime_hours", "downtime"),
        "blank_repair": blank("repair_hours", "repair"),
        "blank_cost": blank("cost", "cost"),
    }
    return events.with_columns(**{name: pl.col("failure") & flag for name, flag in flags.items()})


def blank_notes(events: pl.DataFrame) -> Iterator[Note]:
    """A note on each kind of blank among the failures."""
    no_minutes, delayed = pl.col("delay_minutes").is_null(), pl.col("effect").eq_missing("delay")
    kinds = (
        (
            warning,
            "delay-not-given",
            "delay_minutes",
            pl.col("blank_service") & delayed,
            N_(
                "{count:delay has|delays have} no minutes, and may or may not be long enough for "
                "a service failure. Both extremes are given."
            ),
        ),
        (
            warning,
            "delay-not-given",
            "delay_minutes",
            pl.col("blank_service") & no_minutes & ~delayed,
            N_(
                "{count:failure has|failures have} no minutes of delay, and may or may not be "
                "service failures. Both extremes are given. If a blank means no delay, "
                "[[give {@trust_blanks:delay}||write 0 or the effect none]]."
            ),
        ),
        (
            warning,
            "effect-not-given",
            "effect",
            pl.col("blank_service") & ~no_minutes,
            N_(
                "{count:failure has|failures have} a short delay and no effect, and may have taken "
                "a train out of service. Both extremes are given.[[ If a blank means that it ran "
                "on, give {@trust_blanks:effect}.||]]"
            ),
        ),
        (
            warning,
            "chargeable-not-given",
            "chargeable",
            pl.col("blank_chargeable"),
            N_(
                "{count:failure is|failures are} marked neither as chargeable nor as not. They are "
                "counted, and both extremes are given.[[ If a blank means chargeable, give "
                "{@trust_blanks:chargeable}.||]]"
            ),
        ),
        (
            warning,
            "downtime-not-given",
            "downtime_hours",
            pl.col("blank_downtime"),
            N_("{count:failure has|failures have} no downtime, so availability may be too high."),
        ),
        (
            info,
            "repair-not-given",
            "repair_hours",
            pl.col("blank_repair"),
            N_(
                "{count:failure has|failures have} no repair hours. The MTTR is that of the others."
            ),
        ),
        (
            info,
            "cost-not-given",
            "cost",
            pl.col("blank_cost"),
            N_("{count:failure has|failures have} no cost, so sums of cost may be too low."),
        ),
    )
    for level, code, column, condition, template in kinds:
        rows = events.lazy().filter(condition, "failure").select("source", "row", column).collect()
        yield from about_rows(level, code, template, rows, column)
