"""How far failures come in clusters, as they do where a fault recurs until it is cured.

The `dispersion` of a count is its variance over its mean: 1 for independent failures, and 1 plus
twice the pairs that share a cluster, for each failure. Those pairs are the ones that lie close
together on one asset, beyond the number that the pairs further apart lead one to expect. So a bad
train is no cluster, and the whole fleet's pairs tell about a line of few trains.
"""

from typing import NamedTuple

import numpy as np
import polars as pl
from scipy import special

from railrams.fleet.history.clock import DAY, Ints
from railrams.fleet.history.observation import Observation
from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import Note, warning
from railrams.tables.schemas.frame_schema import FrameSchema

DISPERSIONS = FrameSchema(
    ("dispersion", float, "of the counts of failures like it; null unless it is a failure"),
    ("service_dispersion", float, "the same for service failures, if it may be one"),
)
# Below this, exact 95% bounds still cover 94%.
LEAST_DISPERSION = 1.1
# Days. The pairs within each lag are set against those from there to the next.
_LAGS = np.array([1, 7, 21, 63, 189, 567])
_SIGNIFICANT = 0.002
# Spells out of service, and items of one age, bring failures a little closer too.
_LEAST_EXCESS = 1.25
# In failures and in pairs: the weight of what is assumed until a part's own log says otherwise.
_POOLED_WEIGHT, _NO_SEASON_WEIGHT = 30, 50


class _Pairs(NamedTuple):
    """For each group (row) and lag: the pairs within it, and from there to the next lag.

    `ratio` is that of the two where failures are independent.
    """

    near: Floats
    far: Floats
    ratio: Floats

    def pooled(self) -> "_Pairs":
        near, far, chance = (
            each.sum(axis=0, keepdims=True) for each in (self.near, self.far, self.ratio * self.far)
        )
        usual = self.ratio.mean(axis=0, keepdims=True)
        return _Pairs(near, far, np.divide(chance, far, out=usual, where=far > 0))

    def clustered(self, failures: Ints, significant: float) -> Floats:
        """The pairs of each group that share a cluster, or 0 unless it is clear that some do."""
        near, far, ratio = self
        tail = special.betainc(np.maximum(near, 1), far + 1, ratio / (1 + ratio))
        tail = np.where((near > 0) & (ratio > 0), tail, 1.0)
        # The longest lag cannot tell a cluster from wear, so it only measures one that is found.
        found = ((tail < significant) & (near > _LEAST_EXCESS * ratio * far))[:, :-1].any(axis=1)
        excess, chance = np.zeros(failures.size), ratio * far
        for lag in range(near.shape[1]):
            # A longer lag takes in slower recurrences, but must add more than its own noise.
            noise = np.sqrt(chance[:, lag] * (1 + ratio[:, lag])) * (1 + 2 * excess / failures)
            wider = near[:, lag] - chance[:, lag]
            excess = np.where(
                (tail[:, lag] < _SIGNIFICANT) & (wider > excess + noise), wider, excess
            )
        return np.asarray(excess * found)


def with_dispersions(
    events: pl.DataFrame, observation: Observation, notes: list[Note]
) -> pl.DataFrame:
    """Add the `DISPERSIONS`. Failures are alike by their part, or else their code or subsystem."""
    failures = events.select(
        "root",
        "failure",
        day=pl.col("at") // DAY,
        kind_of_fault=pl.coalesce("part", "code", "subsystem", pl.lit("")),
        # What an examination finds is dated by the examination.
        dated=pl.col("found").ne_missing("examination"),
        service=pl.col("service") | pl.col("blank_service"),
    ).filter("failure")
    each, service_share = np.ones(events.height), 1.0
    if failures["dated"].any():
        names = failures["kind_of_fault"].unique().sort()
        group = failures["kind_of_fault"].cast(pl.Enum(names)).to_physical().cast(pl.Int64)
        dated = failures.with_columns(group=group).filter("dated")
        of_groups = _dispersions(dated, names.len(), observation)
        each[events["failure"].to_numpy()] = found = of_groups[group.to_numpy()]
        service_share = _service_share(dated) if found.max() > 1 else 1.0
        if found.mean() >= LEAST_DISPERSION:
            template = N_(
                "Failures come in clusters on the same asset, as when a fault recurs until it is "
                "cured. Their counts vary about {times:.1f} times as much as those of independent "
                "failures, and the bounds have been widened to match."
            )
            notes.append(warning("failures-cluster", template, times=float(found.mean())))
    dispersion = pl.lit(pl.Series(each))
    return events.with_columns(
        dispersion=pl.when("failure").then(dispersion),
        service_dispersion=pl.when(pl.col("service") | pl.col("blank_service")).then(
            1 + (dispersion - 1) * service_share
        ),
    )


def material(dispersion: pl.Expr) -> pl.Expr:
    """A mean of dispersions as it is applied: exactly 1 where it is too small to matter."""
    return pl.when(dispersion >= LEAST_DISPERSION).then(dispersion.round(2)).otherwise(1.0)


def _dispersions(failures: pl.DataFrame, groups: int, observation: Observation) -> Floats:
    """The dispersion of each group: from its own recurrences, and those under another name."""
    root, group, day = (failures[name].to_numpy() for name in ("root", "group", "day"))
    day, assets, nowhere = day - day.min(), int(root.max()) + 1, np.zeros_like(root)
    whole = max((observation.end - observation.start) / DAY, 1.0)
    spans = np.clip((observation.ends - observation.starts)[root] / DAY, 1.0, whole)
    ratios = _ratio(root.size / (1 / np.maximum(spans, min(whole, 90))).sum()), _ratio(whole)
    alike = _pairs_within(group * assets + root, day, assets, groups)
    on_asset = _pairs_within(root, day, assets, 1)
    own = _against_others(alike, _pairs_within(group, day, 1, groups) - alike, *ratios)
    unlike = _against_others(
        on_asset - alike.sum(axis=0), _pairs_within(nowhere, day, 1, 1) - on_asset, *ratios
    )
    counts, total = np.bincount(group, minlength=groups).clip(1), np.array([root.size])
    own_pairs = own.clustered(counts, _SIGNIFICANT / groups)
    pooled = own.pooled().clustered(total, _SIGNIFICANT)
    # A group that is too small to show its clusters leans on the others.
    seen = np.maximum((own.near - own.ratio * own.far)[:, 1:3].mean(axis=1), 0)
    leaning = (seen + _POOLED_WEIGHT * pooled / root.size) / (counts + _POOLED_WEIGHT)
    per_failure = np.maximum(own_pairs / counts, leaning * (pooled > 0))
    # Two clusters that meet by chance make many unlike pairs at once, and count as one meeting.
    meeting = (1 + 2 * (per_failure @ counts) / root.size) ** 2
    meetings = _Pairs(unlike.near / meeting, unlike.far / meeting, unlike.ratio)
    extra = 2 * (per_failure + meeting * meetings.clustered(total, _SIGNIFICANT) / root.size)
    # A log that happens to hold few clusters also shows small ones, so allow a standard error.
    evidence = np.where(own_pairs > 0, counts, root.size)
    return np.asarray(1 + extra * (1 + np.sqrt((1 + extra) / evidence)))


def _pairs_within(unit: Ints, day: Ints, units_a_group: int, groups: int) -> Floats:
    """For each group and lag, the pairs of failures of one unit that are at most that far apart."""
    stride = int(day.max() + _LAGS[-1]) + 1
    keys, counts = np.unique(unit * stride + day, return_counts=True)
    group, so_far = keys // (stride * units_a_group), np.cumsum(counts)
    later = (so_far[np.searchsorted(keys, keys + lag, "right") - 1] - so_far for lag in _LAGS)
    same_day = (counts - 1) / 2
    return np.column_stack([np.bincount(group, counts * (n + same_day), groups) for n in later])


def _ratio(days: float) -> Floats:
    """Near pairs over far ones, at a steady rate for so many days. 0 where that is too short."""
    within = 1 - (1 - np.minimum((_LAGS + 0.5) / days, 1)) ** 2
    usable = 3 * _LAGS[:-1] <= days
    return np.asarray(np.divide(within[:-1], np.diff(within), np.zeros(usable.size), where=usable))


def _against_others(own: Floats, others: Floats, ratio: Floats, fleet_ratio: Floats) -> _Pairs:
    """The pairs on one asset. A season or a trend draws those on different assets together too."""
    steady = fleet_ratio * np.diff(others)
    season = (others[:, :-1] + _NO_SEASON_WEIGHT) / (steady + _NO_SEASON_WEIGHT)
    return _Pairs(own[:, :-1], np.diff(own), ratio * np.maximum(season, 1))


def _service_share(failures: pl.DataFrame) -> float:
    """The chance that the recurrence of a service failure is one too, erring high."""
    soon = (pl.col("day").diff() <= _LAGS[1]) & (pl.col("root", "group").diff() == 0)
    ordered = failures.sort("root", "group", "day", "service")
    repeats = ordered.filter(pl.all_horizontal(soon), pl.col("service").shift())["service"]
    return (int(repeats.sum()) + 2) / (repeats.len() + 2)
