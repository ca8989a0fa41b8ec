"""The best inspection interval for each part in which inspections have found defects."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.policy import InferredRates, Inspection, InspectionCosts, best_inspection, infer_rates

# Gaps between inspections that vary by more than this share of their mean are hardly periodic.
_IRREGULAR = 0.5


@dataclass(frozen=True)
class PartInspection:
    """Rates and intervals are in days, for one item. `best` needs both rates and costs."""

    part: str
    items: int
    inspections: int
    rates: InferredRates
    best: Inspection | None
    notes: tuple[Note, ...]


def assess_inspections(history: History, settings: Settings) -> list[PartInspection]:
    observed = history.events.select(
        "id", "at", "part", "kind", "failure", "downtime_hours", event=pl.int_range(pl.len())
    )
    observed = observed.filter(history.events["observed"])
    looks = observed.filter(pl.col("kind").is_in(["inspection", "defect"]))
    found = set(looks.filter(kind="defect")["part"]) & set(
        history.positions.filter("selected")["part"].unique()
    )
    return [
        _assess(part, looks, observed.filter(part=part["part"]), history, settings)
        for part in history.parts.iter_rows(named=True)
        if part["part"] in found
    ]


def _days_inspected(
    name: str, looks: pl.DataFrame, carriers: pl.DataFrame, history: History
) -> pl.DataFrame:
    """A row per carrier and day. Whole-asset inspections count unless most have the part's own."""
    held = history.register.lineage.join(carriers, on="id")
    reached = (
        looks.rename({"id": "holder"})
        .filter(pl.col("part").fill_null(name) == name)
        .join(held, on="holder")
    )
    if reached.filter(kind="inspection", part=name)["id"].n_unique() > carriers.height / 2:
        reached = reached.drop_nulls("part")
    reached = reached.filter(
        history.meters["days"].covers(reached["id"].to_numpy(), reached["at"].to_numpy())
    )
    return (
        reached.group_by("id", "positions", day=pl.col("at") // DAY)
        .agg(logged=(pl.col("kind") == "inspection").any())
        .sort("id", "day")
    )


def _watched(days: pl.DataFrame, history: History) -> pl.DataFrame:
    """For each carrier, the time that the log of inspections covers.

    It reaches to the ends of observation unless they lie well over the usual gap away.
    """
    usual = DAY * (
        days.filter("logged").select(pl.col("day").diff().over("id").median()).item() or np.inf
    )
    spans = days.group_by("id", "positions").agg(
        first=pl.col("day").min() * DAY, last=pl.col("day").max() * DAY + DAY
    )
    start, end = (
        edges[spans["id"].to_numpy()]
        for edges in (history.observation.starts, history.observation.ends)
    )
    first, last = spans["first"].to_numpy(), spans["last"].to_numpy()
    return spans.with_columns(
        first=np.where(first - start > 3 * usual, first - usual / 2, start),
        last=np.where(end - last > 3 * usual, last + usual / 2, end),
    )


def _assess(
    part: dict[str, Any],
    looks: pl.DataFrame,
    own: pl.DataFrame,
    history: History,
    settings: Settings,
) -> PartInspection:
    name, notes = part["part"], []
    positions = history.positions.filter("selected", part=name)
    carriers = positions.group_by("id").len("positions")
    days = _days_inspected(name, looks, carriers, history)
    days = days.filter(pl.col("logged").any().over("id"))
    watched = _watched(days, history)
    exposure = (
        float(
            watched.select((pl.col("positions") * (pl.col("last") - pl.col("first"))).sum()).item()
        )
        / DAY
    )
    whole = float(history.meters["days"].whole_run(positions["id"].to_numpy()).sum())
    if 0 < exposure < 0.9 * whole:
        template = N_(
            "The inspections in the log cover {share:%} of its items' time, and only that was used."
        )
        notes.append(warning("inspections-cover-part", template, share=exposure / whole))
    failed = (
        own.filter("failure")
        .select("event", "at")
        .join(history.placed, on="event")
        .join(positions.select("slot", "id"), on="slot")
    )
    failures = failed.join(watched, on="id").filter(pl.col("at").is_between("first", "last")).height
    holders = history.register.lineage.join(watched, on="id")["holder"]
    inspections, defects = (
        int(days["positions"].sum()),
        own.filter(pl.col("id").is_in(holders.implode()), kind="defect").height,
    )
    hours = own.group_by(pl.when("failure").then(pl.lit("failed")).otherwise("kind")).agg(
        pl.col("downtime_hours").mean()
    )
    down = {kind: (mean or 0.0) / 24 for kind, mean in hours.rows()}
    if inspections <= defects or not exposure:
        reason = info(
            "no-inspections", N_("The log does not hold the inspections that found nothing.")
        )
        rates = InferredRates(failures, defects, settings.confidence, reason=reason)
    else:
        rates = infer_rates(
            failures,
            defects,
            exposure,
            inspections=inspections,
            confidence=settings.confidence,
            preventive_time=down.get("inspection", 0.0),
            corrective_time=down.get("defect", 0.0),
            repair_time=down.get("failed", 0.0),
            spacing=settings.spacing,
        )
    gap = pl.col("day").diff().over("id")
    if (
        settings.spacing == "periodic"
        and (days.select(gap.std() / gap.mean()).item() or 0) > _IRREGULAR
    ):
        notes.append(
            warning(
                "irregular-inspections",
                N_(
                    "The gaps between its inspections vary widely. [[Try {@spacing:random}.||Try "
                    "random spacing in the inspection analysis.]]"
                ),
            )
        )
    costs, best = (
        (
            part["inspection_cost"],
            part["defect_cost"] or part["preventive_cost"],
            part["failure_cost"],
        ),
        None,
    )
    if rates.model and None not in costs:
        best = best_inspection(rates.model, InspectionCosts(*costs), rates.interval)
        notes += [note for note in best.notes if note.code != "never-pays"]
    elif rates.model:
        template = N_(
            "The best interval needs inspection_cost, defect_cost and failure_cost in the parts "
            "table."
        )
        notes.append(info("no-costs", template))
    return PartInspection(
        name, int(carriers["positions"].sum()), inspections, rates, best, tuple(notes)
    )
