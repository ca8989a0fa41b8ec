"""What the inspections of each part found, and how much of its time they cover."""

from collections.abc import Set

import numpy as np
import polars as pl

from railrams.fleet.evidence.part_evidence import InspectionCounts
from railrams.fleet.history.assets.spans import HOLDS_AT
from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY
from railrams.tables.event_kinds import INSPECTION_KINDS, EventKind

_IS_INSPECTION = pl.col("kind") == EventKind.INSPECTION


def inspection_counts(
    history: History, also: Set[str] = frozenset()
) -> dict[str, InspectionCounts]:
    """The counts of each fitted part that the inspections may bear on.

    Those are the parts that they name, those that the FMEA would have inspected, and `also`.
    """
    observed = history.events.select(
        "id", "at", "part", "kind", "failure", "downtime_hours", event=pl.int_range(pl.len())
    ).filter(history.events["observed"])
    inspections = observed.filter(pl.col("kind").is_in(INSPECTION_KINDS))
    if inspections.is_empty():
        return {}
    to_inspect = pl.col("warning_days").is_not_null() | (pl.col("consequence") == "hidden")
    parts = {*inspections["part"].unique(), *history.modes.filter(to_inspect)["part"], *also}
    return {
        part: _counts(part, inspections, observed.filter(part=part), history)
        for part in parts & set(history.positions.filter("selected")["part"].unique())
    }


def _counts(
    part: str, inspections: pl.DataFrame, events: pl.DataFrame, history: History
) -> InspectionCounts:
    positions = history.positions.filter("selected", part=part)
    days = _days_inspected(part, inspections, positions.group_by("id").len("positions"), history)
    spans = _covered_spans(days, history)
    chosen = history.register.while_selected(spans.rename({"first": "since", "last": "until"}))
    covered = chosen.select(
        (pl.col("positions") * (pl.col("until") - pl.col("since"))).sum()
    ).item()
    failures = events.filter("failure").select("event", "at").join(history.placed, on="event")
    failures = failures.join(positions.select("slot", "id"), on="slot").join(spans, on="id")
    held = history.register.lineage_in_time.join(spans, on="id", how="semi")
    defects = events.filter(kind=EventKind.DEFECT).join(held, left_on="id", right_on="holder")
    groups = _IS_INSPECTION, pl.col("kind") == EventKind.DEFECT, pl.col("failure")
    hours = [events.select(pl.col("downtime_hours").filter(each).mean()).item() for each in groups]
    inspecting, mending, repairing = ((mean or 0.0) / 24 for mean in hours)
    gap = pl.col("day").diff().over("id")
    failures = failures.filter(pl.col("at").is_between("first", "last"))
    usual = days.select(gap.median()).item()
    phases = _phases(failures, days, usual or np.inf)
    found = defects.filter(HOLDS_AT)["event"].n_unique()
    named = inspections.filter(_IS_INSPECTION, part=part).height
    return InspectionCounts(
        items=positions.height,
        inspections=int(days["positions"].sum()),
        defects=found,
        failures=failures.height,
        covered_days=float(covered) / DAY,
        observed_days=float(history.selected_run("days", positions["id"].to_numpy()).sum()),
        downtime_days=(inspecting, mending, repairing),
        gap_variation=days.select(gap.std() / gap.mean()).item() or 0,
        gap_days=usual,
        named=named > 0,
        phases=tuple(phases.filter(phases > 0).sort()),
        failures_at_inspections=int((phases == 0).sum()),
        other_defects=events.filter(kind=EventKind.DEFECT).height - found,
    )


def _phases(failures: pl.DataFrame, days: pl.DataFrame, usual: float) -> pl.Series:
    """How far through its gap between two inspections each failure came, if the gap is usual."""
    following = pl.col("day").shift(-1).over("id")
    gaps = days.select("id", "day", since="day", until=following).sort("day")
    rows = failures.select("id", day=pl.col("at") // DAY).sort("day")
    rows = rows.join_asof(gaps, on="day", by="id", check_sortedness=False)
    waited, gap = pl.col("day") - pl.col("since"), pl.col("until") - pl.col("since")
    # A day stands for its middle, and those of the inspections themselves are left out.
    phase = pl.when(waited == 0).then(0.0).when(gap < 2 * usual).then((waited - 0.5) / (gap - 1))
    return rows.select(phase).to_series().drop_nulls()


def _days_inspected(
    part: str, inspections: pl.DataFrame, carriers: pl.DataFrame, history: History
) -> pl.DataFrame:
    """A row for each carrier and day of inspection, for the carriers whose inspections are logged.

    Inspections of a whole asset count, unless most carriers have some that name the part.
    """
    held = history.register.lineage_in_time.join(carriers, on="id")
    reached = inspections.rename({"id": "holder"}).filter(pl.col("part").fill_null(part) == part)
    reached = reached.join(held, on="holder").filter(HOLDS_AT)
    if reached.filter(_IS_INSPECTION, part=part)["id"].n_unique() > carriers.height / 2:
        reached = reached.drop_nulls("part")
    observed = history.meters["days"].covers(reached["id"].to_numpy(), reached["at"].to_numpy())
    days = reached.filter(observed).group_by("id", "positions", day=pl.col("at") // DAY)
    logged = days.agg(logged=_IS_INSPECTION.any()).sort("id", "day")
    return logged.filter(pl.col("logged").any().over("id"))


def _covered_spans(days: pl.DataFrame, history: History) -> pl.DataFrame:
    """For each carrier, the time that the log of inspections covers.

    It reaches to the ends of observation unless they lie well over the usual gap away.
    """
    gap = days.filter("logged").select(pl.col("day").diff().over("id").median()).item()
    usual = DAY * (gap or np.inf)
    spans = days.group_by("id", "positions").agg(
        first=pl.col("day").min() * DAY, last=pl.col("day").max() * DAY + DAY
    )
    assets, first, last = (spans[name].to_numpy() for name in ("id", "first", "last"))
    start, end = history.observation.starts[assets], history.observation.ends[assets]
    return spans.with_columns(
        first=np.where(first - start > 3 * usual, first - usual / 2, start),
        last=np.where(end - last > 3 * usual, last + usual / 2, end),
    )
