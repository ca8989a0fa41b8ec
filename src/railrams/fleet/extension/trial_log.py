"""The cases that a trial has had so far. A failure that may be one of them counts as one."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY
from railrams.tables.event_kinds import INSPECTION_KINDS, EventKind

# A failure may be booked this many days after the planned replacement that it caused.
_BOOKED_LATE = 3
# The share of the step that may be missing, beside the half day that dates leave open.
_SHORT = 0.02
_CASES = pl.Schema({"day": pl.Float64, "train": pl.String, "cases": pl.Int64, "failed": pl.Int64})


class TrialLog(NamedTuple):
    """A row of `cases` and `failed` for each `day` and `train`, and what was left out of them.

    Attributes:
        assets: Those that were named, and any other that the log shows at the longer interval.
        cut_short: The replacements or inspections that were done before the new interval.
        defects: The items that a defect took out within the step.
        uncharged: The part's failures that are not chargeable.
        unnamed: The failures that name no part and none of its modes.
    """

    rows: pl.DataFrame
    assets: list[str]
    cut_short: int
    defects: int
    uncharged: int
    unnamed: int


def with_trains(lives: pl.DataFrame, history: History) -> pl.DataFrame:
    """Add the top-level asset of each row, as `train`."""
    assets = history.register.frame
    trains = assets.select("asset", train=assets["asset"].gather(assets["root"]))
    return lives.join(trains, on="asset", maintain_order="left")


def replacement_log(
    history: History,
    evidence: PartEvidence,
    assets: Sequence[str],
    start: float,
    ages: tuple[float, float],
) -> TrialLog:
    """A case is an item that ran from the old age to the new one, or failed beyond the old."""
    (now, then), day = ages, evidence.pace
    watched, days = (
        pl.col("clock_to") - pl.col("clock_from"),
        pl.col("last_day") - pl.col("first_day"),
    )
    age, planned = pl.col("age"), pl.col("ended_by").is_in(["preventive", "overhaul"])
    # Where a failure names no position, this is the age if it was another item's.
    rows = with_trains(evidence.lives, history).with_columns(
        age=pl.coalesce(
            age, pl.when(pl.col("fitted").is_not_null()).then(pl.col("seen_before") + watched)
        )
    )
    late = (planned & (age >= now + day)).shift().over("asset", "position", order_by="first_day")
    rows = rows.with_columns(follows_late=late).filter(pl.col("last_day") >= start)

    def day_at(wanted: float) -> pl.Expr:
        return pl.col("last_day") - ((age - wanted).clip(0) * days / watched).fill_nan(0)

    reached = age >= then - _SHORT * (then - now) - day / 2
    ran_on = rows.filter(reached, day_at(now) >= start)["train"]
    named = pl.col("train").is_in(trial := sorted({*assets, *ran_on}))
    booked_late = pl.col("follows_late") & (days <= _BOOKED_LATE)
    # An item that is a day short of the old age may have failed in the first hours of the step.
    fails = (age >= now + day) | (named & (age.is_null() | (age > now - day) | booked_late))
    rows = rows.with_columns(fails=(pl.col("failed") & fails).fill_null(False))
    items = (
        rows.drop_nulls("life")
        .group_by("life")
        .agg(
            pl.col("train").last(),
            day=day_at(then).filter(reached).min(),
            # One that had outlived the old age before the trial was chosen for having done so.
            counts=(day_at(now).min() >= start) & reached.any() & ~pl.col("fails").any(),
        )
    )
    cases = [
        items.filter("counts").select("day", "train", cases=1, failed=0),
        rows.filter("fails").select(pl.col("last_day").alias("day"), "train", cases=1, failed=1),
    ]
    early = rows.filter(named, planned, ~reached, age > now - day)
    defects = int(early["after_defect"].sum())
    return _with_strays(history, evidence, cases, trial, start, early.height - defects, defects)


def inspection_log(
    history: History,
    evidence: PartEvidence,
    assets: Sequence[str],
    start: float,
    then: float,
    *,
    tests: bool,
) -> TrialLog:
    """A case is a failure; or a defect, or with `tests` a test, at the end of a long gap."""
    part, events = evidence.catalogue.part, _events(history)
    looks = events.filter(
        pl.col("part").fill_null(part) == part, pl.col("kind").is_in(INSPECTION_KINDS)
    )
    if looks.filter(kind=EventKind.INSPECTION)["part"].count():
        looks = looks.drop_nulls("part")
    gaps = looks.select("train", "day").unique().sort("day")
    gaps = gaps.with_columns(long=pl.col("day").diff().over("train") >= then - 0.5)
    gaps = gaps.filter(pl.col("day") > start).drop_nulls()
    mostly_long = gaps.group_by("train").agg(pl.col("long").mean()).filter(pl.col("long") > 0.5)
    named = pl.col("train").is_in(trial := sorted({*assets, *mostly_long["train"]}))
    gaps, own = (
        gaps.filter(named),
        events.filter(named, pl.col("day") > start, part=part).sort("day"),
    )
    if tests:
        items = with_trains(evidence.lives.filter("current"), history)["train"].value_counts()
        counted = gaps.filter("long").join(items, on="train")
        finds = own.filter(pl.col("kind").is_in([EventKind.DEFECT, EventKind.FAILURE]))
        finds = finds.join(mostly_long, on="train", how="semi")
        cases = [
            counted.select("day", "train", cases="count", failed=0),
            finds.select("day", "train", cases=0, failed=1),
        ]
    else:
        found = own.filter(kind=EventKind.DEFECT)
        found = found.join_asof(gaps, on="day", by="train", tolerance=2, check_sortedness=False)
        cases = [
            found.filter("long").select("day", "train", cases=1, failed=0),
            own.filter("failure").select("day", "train", cases=1, failed=1),
        ]
    log = _with_strays(history, evidence, cases, trial, start, int((~gaps["long"]).sum()), 0)
    return log._replace(uncharged=0) if tests else log


def _events(history: History) -> pl.DataFrame:
    assets, events = history.register.frame, history.events
    train = assets.select(pl.when("listed").then("asset")).to_series().gather(events["root"])
    kept = "part", "kind", "failure", "chargeable", "mode_id"
    return events.select(*kept, day=pl.col("at") // DAY, train=train)


def _with_strays(
    history: History,
    evidence: PartEvidence,
    cases: list[pl.DataFrame],
    trial: list[str],
    start: float,
    cut_short: int,
    defects: int,
) -> TrialLog:
    """Add the failures of the part on no known asset, and those that name only one of its modes."""
    part, nowhere = evidence.catalogue.part, pl.col("train").is_null()
    events = _events(history).filter(pl.col("day") >= start, nowhere | pl.col("train").is_in(trial))
    own, bare = pl.col("part").eq_missing(part), pl.col("part").is_null()
    modes = history.modes.filter(part=part)["mode_id"].implode()
    by_mode = pl.col("mode_id").is_in(modes).fill_null(False)
    strays = events.filter("failure", (own & nowhere) | (bare & by_mode))
    cases.append(strays.select("day", "train", cases=1, failed=1))
    return TrialLog(
        pl.concat(each.cast(_CASES) for each in cases).sort("day", "train"),
        trial,
        cut_short,
        defects,
        events.filter(own, ~pl.col("chargeable"), kind=EventKind.FAILURE).height,
        events.filter("failure", bare, ~by_mode).height,
    )
