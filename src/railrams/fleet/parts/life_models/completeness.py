"""How much of a history's ages is known, and which column would tell most of the rest."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from railrams.fleet.parts.life_models.record_cautions import is_refitted
from railrams.language import N_, Text
from railrams.life import Fit
from railrams.notes import Note, info

# By the column that would close the hole: what it leaves of a failure, and what to give.
_HOLES = {
    "position": (N_("{count} name no position"), N_("the position of each failure (position)")),
    "install": (
        N_("{count} ended an item that was fitted before the log"),
        N_(
            "the fitting dates of the older items (rows of the kind install[[, or {@since} if the "
            "log was kept from delivery||]])"
        ),
    ),
    "in_service": (
        N_("{count} ended an item on an asset of unknown age"),
        N_("the day on which each asset entered service (in_service)"),
    ),
    "found": (
        N_("{count} may have lain hidden until an examination"),
        N_("where each failure was found (found)"),
    ),
    "scope": (
        N_("{count} follow an overhaul of unknown scope"),
        N_("the scope of each overhaul (scope)"),
    ),
    "overhaul": (
        N_("{count} may follow an overhaul before the log"),
        N_("each asset's last overhaul before the log (rows of the kind overhaul)"),
    ),
    "serial": (
        N_("{count} name no serial, though items are fitted again"),
        N_("the serials of every exchange (serial_off, serial_on)"),
    ),
    "distance": (N_("{count} lie outside the readings"), N_("more meter readings (usage)")),
    "part": (N_("{count} name no part"), N_("the part that failed (part)")),
    "asset": (
        N_("{count} are on no known asset that carries the part"),
        N_("the asset of each failure, as the assets table and the bill name it (asset)"),
    ),
}
# What a fit with hidden ages recovers is not lost. These failures are in no fit, or in doubt.
_LOST_WHOLE = ("found", "scope", "overhaul", "serial", "distance", "part", "asset")
# The variance of ln shape times the failures, for lives of known age: 0.61 to 1 with censoring.
_WITH_KNOWN_AGES = 0.8


@dataclass(frozen=True)
class Completeness:
    """How many of the `failures` have a known age, and what hides each of the others.

    `holes` counts them by the column that would tell, and `worth` is what that column would add, in
    failures of known age.
    """

    failures: int
    holes: Mapping[str, int]
    worth: Mapping[str, float]

    @property
    def known(self) -> int:
        return self.failures - sum(self.holes.values())

    @property
    def column(self) -> str | None:
        """The one column that would narrow the life models most."""
        return max(self.worth, key=lambda name: self.worth[name], default=None)

    @property
    def note(self) -> Note:
        if self.column is None:
            template = N_(
                "The history is complete: its {count:failure|failures} ended items whose fitting "
                "is on record."
            )
            return info("history-complete", template, count=self.failures)
        template = N_(
            "The item's age is known for {known} of {failures:failure|failures}; {holes}. What "
            "would narrow the answer most is {column}."
        )
        holes = [
            Text(_HOLES[name][0], {"count": self.holes[name]})
            for name in _HOLES
            if name in self.holes
        ]
        values = {"known": self.known, "failures": self.failures, "holes": holes}
        return info("history-has-holes", template, column=Text(_HOLES[self.column][1]), **values)


def part_completeness(lives: pl.DataFrame, logged: int, fit: Fit) -> Completeness:
    """Count a part's `logged` failures by what hides their age."""
    hole = (
        pl.when((pl.col("left_out") == "no-readings") | (pl.col("ended_by") == "readings-end"))
        .then(pl.lit("distance"))
        .when(pl.col("left_out") == "scope-unknown")
        .then(pl.lit("scope"))
        .when(pl.col("left_out") == "cycle-unknown")
        .then(pl.lit("overhaul"))
        .when(pl.col("examined") == "suspected")
        .then(pl.lit("found"))
        .when(pl.col("serial").is_null(), pl.col("age").is_not_null(), is_refitted(lives))
        .then(pl.lit("serial"))
        .when(pl.col("left_out").is_null(), pl.col("age").is_null())
        .then(
            pl.when(
                pl.col("life").is_null()
                | pl.col("fitted").is_not_null() & (pl.col("age_hidden") == "position-unknown")
            )
            .then(pl.lit("position"))
            .when("undated")
            .then(pl.lit("in_service"))
            .otherwise(pl.lit("install"))
        )
    )
    failed = lives.filter("failed")
    holes = dict(failed.select(hole.alias("hole")).drop_nulls()["hole"].value_counts().rows())
    unread = int((lives["ended_by"] == "readings-end").sum())
    rest = max(logged - failed.height, 0)
    holes = Counter(holes) + Counter(distance=min(unread, rest), asset=rest - min(unread, rest))
    covariance = fit.maximum.covariance if fit.maximum else None
    lost = 1.0
    if covariance is not None:
        lost = max(1 - _WITH_KNOWN_AGES / (fit.failures * float(covariance[1, 1])), 0.05)
    worth = {name: count * (1 if name in _LOST_WHOLE else lost) for name, count in holes.items()}
    return Completeness(max(logged, failed.height), dict(holes), worth)


def fleet_completeness(parts: Sequence[Completeness], without_part: int) -> Completeness:
    """Add up the parts', with the failures that name no part."""
    holes = sum((Counter(each.holes) for each in parts), +Counter(part=without_part))
    worth = {name: sum(each.worth.get(name, 0) for each in parts) or holes[name] for name in holes}
    return Completeness(sum(each.failures for each in parts) + without_part, dict(holes), worth)
