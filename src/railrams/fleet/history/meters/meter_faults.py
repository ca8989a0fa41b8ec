"""Raw meter readings to a running total that never falls."""

import numpy as np
import polars as pl

from railrams.fleet.history.clock import DAY
from railrams.fleet.history.meters.junk_readings import junk_readings, without_junk
from railrams.fleet.history.meters.meter_names import meter_name
from railrams.language import N_
from railrams.notes import Note, problem, refusal, warning
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema
from railrams.tables.table_set import places

# A step this many times the usual pace is a slip of the pen or another meter.
_IMPLAUSIBLE = 10
_MOST_FALLS = 0.25


RUNNING_TOTALS = FrameSchema(
    ("id at", int, "the asset, and the reading's moment in seconds since 1970"),
    ("total pace", float, "the running so far in the meter's unit, and its usual rise a second"),
)


def running_totals(readings: pl.DataFrame, meter: str, notes: list[Note]) -> pl.DataFrame:
    """Turn the `readings` of one meter into totals, past wrong readings and changed meters."""
    frame = _with_steps(_in_order(readings.with_columns(value=pl.col(meter))))
    named = {"meter": meter_name(meter)}
    if (junk := junk_readings(frame)).any():
        template = N_(
            "Set aside {count:reading|readings} of {meter} as a placeholder, or far from what the "
            "fleet's pace allows. The running there was estimated from the asset's other readings."
        )
        notes += about_rows(problem, "junk-readings", template, frame.filter(junk), meter, **named)
        frame = _with_steps(without_junk(frame, junk))
    _refuse_amounts(frame, meter)
    # A wrong reading must not set the pace by which it is judged.
    falls = (pl.col("step") < 0).fill_null(False)
    sound = ~falls.shift(-1, fill_value=False) & ~falls.shift(fill_value=False)
    usual = frame.filter(pl.col("step") > 0, pl.col("elapsed") > 0, sound).with_columns(
        pace=pl.col("step") / pl.col("elapsed")
    )
    fast_pace = usual["pace"].quantile(0.9, "lower") or np.inf
    paces = usual.group_by("id").agg(pl.col("pace").median())
    frame = frame.join(paces, on="id", how="left", maintain_order="left").with_columns(
        pl.col("pace").fill_null(usual["pace"].median() or 0.0)
    )
    allowed = _IMPLAUSIBLE * pl.max_horizontal("pace", fast_pace) * pl.col("elapsed").clip(DAY)
    faulty = ((pl.col("step") < 0) | (pl.col("step") > allowed)).fill_null(False)
    wrong = _wrong_readings(frame.with_columns(faulty=faulty))
    if wrong.any():
        template = N_(
            "Left out {count:reading|readings} of {meter} that the readings on both sides "
            "contradict: the meter would fall or leap."
        )
        left_out = frame.filter(wrong)
        notes += about_rows(problem, "meter-reading-left-out", template, left_out, meter, **named)
        frame = _with_steps(frame.filter(~wrong))
    frame = frame.with_columns(faulty=faulty, bridge=_bridge())
    template = N_(
        "The {meter} meter falls or leaps at {count:reading|readings}. It was taken as replaced "
        "or rolled over, and the gap was bridged at the asset's usual pace."
    )
    notes += about_rows(warning, "meter-bridged", template, frame.filter("faulty"), meter, **named)
    shift = pl.when("faulty").then(pl.col("bridge") - pl.col("step")).otherwise(0.0)
    total = (pl.col("value") + shift.cum_sum().over("id")).cum_max().over("id")
    return RUNNING_TOTALS.check(frame.select("id", "at", "pace", total=total))


def _in_order(frame: pl.DataFrame) -> pl.DataFrame:
    """Sort by time. At one moment the higher reading comes last, unless the meter was changed."""
    frame = frame.sort("id", "at", "value", "source", "row").unique(
        ["id", "at", "value"], keep="first", maintain_order=True
    )
    if not frame.select(pl.struct("id", "at").is_duplicated().any()).item():
        return frame
    moments = (
        frame.group_by("id", "at", maintain_order=True)
        .agg(low=pl.col("value").min(), high=pl.col("value").max())
        .with_columns(
            before=pl.col("high").shift().over("id"), after=pl.col("low").shift(-1).over("id")
        )
    )
    changed = ((pl.col("after") < pl.col("high")) | (pl.col("low") < pl.col("before"))).fill_null(
        False
    )
    return (
        frame.join(moments.select("id", "at", changed=changed), on=["id", "at"])
        .sort("id", "at", pl.when("changed").then(-pl.col("value")).otherwise("value"))
        .drop("changed")
    )


def _with_steps(frame: pl.DataFrame) -> pl.DataFrame:
    same = pl.col("id") == pl.col("id").shift()
    return frame.with_columns(
        step=pl.when(same).then(pl.col("value").diff()),
        elapsed=pl.when(same).then(pl.col("at").diff()),
    )


def _refuse_amounts(frame: pl.DataFrame, meter: str) -> None:
    """Refuse a column that falls too often to be a meter."""
    falls, steps = frame.filter(pl.col("step") < 0), frame["step"].count()
    if falls.height > max(1, _MOST_FALLS * steps):
        template = N_(
            "{meter} falls at {count} of {steps} readings, so it cannot be a meter. If these "
            "are amounts for each period, [[give {@running:day} or {@running:month}||add them "
            "up into a running total]]. If not, check the order of day and month."
        )
        values = {"meter": meter_name(meter), "count": falls.height, "steps": steps}
        raise refusal("not-meter-readings", template, places(falls, meter), **values)


def _wrong_readings(frame: pl.DataFrame) -> pl.Series:
    """Mark the readings whose removal explains a fault better than a new meter does."""
    step, faulty = pl.col("step"), pl.col("faulty")
    expected = pl.col("pace") * pl.col("elapsed")
    # How far a step is from the usual pace. A bridged one is on it by construction.
    off_pace = pl.when(faulty).then(0.0).otherwise((step - expected).abs())
    across, usual = step + step.shift(-1), expected + expected.shift(-1)
    gain = off_pace + off_pace.shift(-1) - (across - usual).abs()
    two_faults = faulty & faulty.shift(-1) & (across <= _IMPLAUSIBLE * usual)
    one_fault = (faulty | faulty.shift(-1)) & (gain > 0)
    merit = pl.when((across >= 0) & (two_faults | one_fault)).then(
        pl.when(two_faults).then(np.inf).otherwise(gain)
    )
    best = frame.select(merit=merit.fill_null(0.0))["merit"]
    return (best > 0) & (best >= best.shift(fill_value=0)) & (best > best.shift(-1, fill_value=0))


def _bridge() -> pl.Expr:
    """The running between two readings of which the second is on another scale."""
    expected, value = pl.col("pace") * pl.col("elapsed"), pl.col("value")
    before = value - pl.col("step")
    full = pl.lit(10.0).pow((before + 1).log10().floor() + 1)
    rolled = pl.when(before >= 0.9 * full).then(full - before + value)
    return (
        pl.when(pl.col("step") > 0)
        .then(expected)
        .when(rolled.is_between(expected / 2, 1.5 * expected))
        .then(rolled)
        # A new meter has run at least what it shows.
        .when(value <= 2 * expected)
        .then(pl.max_horizontal(expected, value))
        .otherwise(expected)
    )
