"""Failures that lay hidden until an examination, and when each item was last seen to work."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import special

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY, LONG_AGO, Ints
from railrams.tables.event_kinds import INSPECTION_KINDS, EventKind

# Examinations this frequent hide a failure for no time that matters.
_SHORT_GAP = 3
_FEWEST = 3
# Days by which a find may be booked after its examination: unmarked, and marked as found there.
_BOOKED_LATE, _LATEST_BOOKING = 2, 7
# A share of the failures beyond chance that can pass for wear-out, and the p-value that shows it.
_NOTABLE, _UNLIKELY = 0.15, 1e-4
# A sort of examination that finds less than this, for each that the best finds, does not test it.
_TESTS_IT = 0.2
_DAY_OF = (pl.col("at") // DAY).alias("day")


@dataclass(frozen=True, eq=False)
class Examinations:
    """When one part was examined, and which of its failures were found so.

    Attributes:
        days: The asset `id` and the moment `at` of each examination, in order of time.
        found: Each failure `event` that was found at one, with `examined` stated or suspected,
            and the day of that `examination`.
        share: Of all its failures.
        gap: The usual time between two, in seconds. None if nothing tells.
    """

    days: pl.DataFrame
    found: pl.DataFrame
    share: float
    gap: float | None

    @property
    def mostly(self) -> bool:
        """Whether an examination is what reveals this part's failures."""
        return self.share > 0.5 and self.gap is not None

    def last_by(self, assets: Ints, at: Ints) -> Ints:
        """Each asset's last examination up to its moment. The gap goes on before the first."""
        if self.gap is None:
            return at
        asked = pl.DataFrame({"id": assets, "at": at}).with_row_index().sort("at")
        days = self.days.with_columns(last="at")
        asked = asked.join_asof(days, on="at", by="id", check_sortedness=False).sort("index")
        firsts = self.days.group_by("id").agg(first=pl.col("at").min())
        first = asked.join(firsts, on="id", how="left", maintain_order="left")["first"]
        cycles = ((first - asked["at"]) / self.gap).ceil()
        earlier = (first - cycles * self.gap).cast(pl.Int64)
        return asked["last"].fill_null(earlier).fill_null(asked["at"]).clip(LONG_AGO).to_numpy()


def hidden_failures(history: History, stated_days: float | None) -> dict[str, Examinations]:
    """The examinations of each part whose failures are, or seem to be, found at them."""
    events = history.events.select(
        "at",
        "part",
        "kind",
        "found",
        sort=pl.coalesce("scope", "code", "subsystem", pl.lit("")),
        holder="id",
    ).with_row_index("event")
    looks = events.filter(pl.col("kind").is_in([*INSPECTION_KINDS, EventKind.OVERHAUL.value]))
    if looks.is_empty() and not events["found"].count():
        return {}
    placed = history.placed.filter(kind=EventKind.FAILURE)
    where = history.positions.select("id", "part")[placed["slot"]]
    failures = events.select(pl.col("event").cast(pl.Int64), "at", "found")[placed["event"]].hstack(
        where
    )
    held = history.register.lineage_in_time.filter(
        pl.col("id").is_in(history.positions["id"].unique().implode())
    )
    looks = looks.join(held, on="holder").filter(
        pl.col("at").is_between("since", "until", closed="left")
    )
    looks = looks.select("id", "at", "part", "kind", "sort", _DAY_OF)
    failures = _with_examination(failures.with_columns(_DAY_OF), looks, _BOOKED_LATE)
    on_day = pl.col("examination").is_not_null()
    likely = pl.col("found").eq_missing("examination").any() | (on_day.mean() > _NOTABLE)
    parts = failures.group_by("part").agg(likely=likely).filter("likely")["part"]
    found = {part: _of_part(failures.filter(part=part), looks, part, stated_days) for part in parts}
    return {part: each for part, each in found.items() if each.found.height}


def with_last_working(
    rows: pl.DataFrame, history: History, examinations: Mapping[str, Examinations]
) -> pl.DataFrame:
    """Add when each row's item was last seen `working`, and how its failure was `examined`.

    The rows' `part` is its number in the catalogue.
    """
    working = rows["at"].to_numpy().copy()
    examined = [pl.DataFrame(schema={"event": pl.Int64, "examined": pl.String})]
    for part, each in examinations.items():
        own = rows.with_row_index("n").filter(part=history.parts["part"].index_of(part))
        found = own.join(each.found, on="event")
        day_before = found["examination"].to_numpy() * DAY - 1
        if each.gap:
            working[found["n"]] = each.last_by(found["id"].to_numpy(), day_before)
        examined.append(each.found.drop("examination"))
        # A failure since the last examination would still be hidden.
        silent = own.filter(pl.col("mark") == "running")
        assets = silent["id"].to_numpy()
        end = history.observation.ends[assets]
        working[silent["n"]] = end - each.share * (end - each.last_by(assets, end))
    if examinations:
        rows = rows.join(pl.concat(examined), on="event", how="left", maintain_order="left")
    else:
        rows = rows.with_columns(examined=pl.lit(None, pl.String))
    return rows.with_columns(working=working)


def _of_part(
    failures: pl.DataFrame, looks: pl.DataFrame, part: str, stated_days: float | None
) -> Examinations:
    looks = _testing(looks.filter(pl.col("part").fill_null(part) == part), failures)
    gap = _gaps(looks).median() if looks.height else None
    days_apart = gap / DAY if isinstance(gap, float) else np.inf
    stated = failures.filter(found="examination")
    stated = _with_examination(stated, looks, int(min(days_apart / 4, _LATEST_BOOKING)))
    suspected = _suspected(failures.filter(pl.col("found").is_null()), looks, days_apart)
    found = pl.concat(
        [
            stated.with_columns(examined=pl.lit("stated")),
            suspected.with_columns(examined=pl.lit("suspected")),
        ]
    )
    unlogged = found.filter(pl.col("examination").is_null())
    found = found.with_columns(pl.col("examination").fill_null(pl.col("day")))
    days = pl.concat([looks.select("id", "day", "at"), unlogged.select("id", "day", "at")])
    days = days.group_by("id", "day").agg(pl.col("at").max()).sort("at")
    if not isinstance(gap, float):
        # The log holds only the examinations that found something.
        gap = DAY * stated_days if stated_days else _shortest_gap(days)
        days = _with_quiet_ones(days, gap) if gap else days
    return Examinations(
        days.select("id", "at"),
        found.select("event", "examined", "examination"),
        found.height / failures.height,
        gap,
    )


def _with_examination(failures: pl.DataFrame, looks: pl.DataFrame, within: int) -> pl.DataFrame:
    """Add the day of the `examination` that lies up to this many days before each, if one does."""
    days = looks.select("id", "day", examination="day").unique().sort("day")
    rows = failures.drop("examination", strict=False).sort("day", "event")
    return rows.join_asof(days, on="day", by="id", tolerance=within, check_sortedness=False)


def _suspected(failures: pl.DataFrame, looks: pl.DataFrame, days_apart: float) -> pl.DataFrame:
    """The failures at examinations or just after, if they are far more than chance would bring."""
    found = failures.clear()
    for within in (0, _BOOKED_LATE) if days_apart > _SHORT_GAP else ():
        rows = _with_examination(failures, looks, within).drop_nulls("examination")
        chance, share = min((within + 1) / days_apart, 1), rows.height / max(failures.height, 1)
        most = share > 0.5 and chance < 0.25 + (not within) and rows.height >= _FEWEST
        unlikely = special.bdtrc(rows.height - 1, failures.height, chance) < _UNLIKELY
        # The days after count only if they too hold more than chance.
        more = rows.height - found.height > 2 * within / days_apart * (
            failures.height - found.height
        )
        if more and (most or (unlikely and share > chance + _NOTABLE)):
            found = rows
    return found


def _testing(looks: pl.DataFrame, failures: pl.DataFrame) -> pl.DataFrame:
    """The examinations that test the part: those that name it, and the sorts that find it."""
    own = looks.drop_nulls("part").filter(kind=EventKind.INSPECTION)
    if own["id"].n_unique() > failures["id"].n_unique() / 2:
        looks = looks.drop_nulls("part")
    hits = failures.select("id", "day", hit=True).unique().sort("day")
    looks = looks.sort("day").join_asof(
        hits, on="day", by="id", strategy="forward", tolerance=_BOOKED_LATE, check_sortedness=False
    )
    looks = looks.with_columns(finds=pl.col("hit").fill_null(False).mean().over("kind", "sort"))
    best = looks.filter(kind=EventKind.INSPECTION)["finds"].max() or 0
    return looks.filter(pl.col("finds") >= _TESTS_IT * pl.lit(best))


def _gaps(days: pl.DataFrame) -> pl.Series:
    rows = days.select("id", "day").unique().sort("id", "day")
    return rows.select(pl.col("day").diff().over("id") * float(DAY)).to_series().drop_nulls()


def _shortest_gap(days: pl.DataFrame) -> float | None:
    """The gap between neighbouring examinations, if those that found something keep to one."""
    gaps = _gaps(days).to_numpy()
    if gaps.size < 2 * _FEWEST:
        return None
    gap = float(np.median(gaps[gaps < 1.5 * np.quantile(gaps, 0.1)]))
    return gap if (np.abs(gaps / gap - np.round(gaps / gap)) < 0.2).mean() > 0.7 else None


def _with_quiet_ones(days: pl.DataFrame, gap: float) -> pl.DataFrame:
    """Add an examination at each gap after a logged one, until the next or the end of the log."""
    following = pl.col("at").shift(-1).over("id").fill_null(pl.col("at").max() + gap / 2)
    steps = pl.int_ranges(((following - pl.col("at")) / gap).round().clip(1).cast(pl.Int64))
    days = days.with_columns(step=steps).explode("step")
    return days.with_columns(pl.col("at") + (pl.col("step") * gap).cast(pl.Int64)).sort("at")
