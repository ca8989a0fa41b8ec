"""When each asset is next examined."""

from datetime import date, timedelta
from zlib import crc32

import numpy as np
import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY
from railrams.fleet.settings import Settings
from railrams.life.lifetimes import Floats
from railrams.tables.event_kinds import EventKind
from railrams.tables.schemas.frame_schema import FrameSchema

USUAL_DAYS = 90.0
RHYTHM = FrameSchema(
    ("asset train", str, "an asset, and the top-level asset that it is examined with"),
    ("day retired", int, "the last examination in days since 1970; its retirement in seconds"),
    ("gap", float, "days between examinations"),
)


def examination_rhythm(history: History, settings: Settings) -> pl.DataFrame:
    """When each asset's train was last examined, if ever, and how often it is.

    An examination is an inspection that names no part. The gap is the stated one, or else the usual
    one of the train's type in the log. A car that has moved is examined with its present trainset.
    """
    register = history.register
    days = (
        history.events.select("root", "kind", "part", "at")
        .filter(pl.col("part").is_null(), kind=EventKind.INSPECTION)
        .select("root", day=pl.col("at") // DAY)
        .unique()
        .sort("root", "day")
        .with_columns(gap=pl.col("day").diff().over("root"))
    )
    days = days.with_columns(type=register.frame["type"].gather(days["root"]))
    trains = (
        days.with_columns(usual=pl.col("gap").median().over("type"))
        .group_by("root")
        .agg(pl.col("day").max(), pl.col("usual").first())
    )
    gap = pl.coalesce(pl.lit(settings.examination_days, pl.Float64), "usual", USUAL_DAYS)
    assets = register.frame.select("asset", "root", "retired")
    if settings.end:
        then = np.full(len(register), history.observation.last)
        assets = assets.with_columns(register.where(register["id"], then)["root"])
    assets = assets.join(trains, on="root", how="left", maintain_order="left")
    train = register.frame["asset"].gather(assets["root"])
    return RHYTHM.check(assets.select("asset", "day", "retired", gap=gap, train=train))


def days_to_examination(history: History, settings: Settings) -> Floats:
    """The days from the end of observation to each asset's next examination.

    With none on record, a whole gap remains.
    """
    gap, since = pl.col("gap"), (history.observation.last // DAY - pl.col("day")).fill_null(0)
    left = examination_rhythm(history, settings).select(gap - since % gap)
    return np.asarray(left.to_series(), dtype=np.float64)


def coming_examinations(rhythm: pl.DataFrame, today: date, days: int) -> dict[str, list[date]]:
    """The dates of each train's examinations, over `days` and one more gap.

    Trains with none on record are spread evenly.
    """
    first, found = (today - date(1970, 1, 1)).days, {}
    for train, last, retired, usual in rhythm.filter(pl.col("asset") == pl.col("train"))[
        "train", "day", "retired", "gap"
    ].rows():
        gap = max(round(usual), 1)
        begins = first + ((crc32(train.encode()) if last is None else last) - first) % gap
        ends = min(first + days + gap, retired // DAY)
        found[train] = [
            today + timedelta(day - first) for day in range(begins, ends + 1, gap) if day != last
        ]
    return found
