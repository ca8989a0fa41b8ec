"""The best inspection interval for each part in which inspections have found defects."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from railrams.fleet.clock import DAY
from railrams.fleet.history import History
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


def assess_inspections(
    history: History, indices: pl.DataFrame, settings: Settings
) -> list[PartInspection]:
    """`indices` are those for one fitted item."""
    observed = history.events.select(
        "id", "at", "part", "kind", "failure", "downtime_hours"
    ).filter(history.events["observed"])
    looks = observed.filter(pl.col("kind").is_in(["inspection", "defect"]))
    found = set(looks.filter(kind="defect")["part"])
    items = {row["key"]: row for row in indices.iter_rows(named=True)}
    return [
        _assess(
            part, items[part["part"]], looks, observed.filter(part=part["part"]), history, settings
        )
        for part in history.parts.iter_rows(named=True)
        if part["part"] in found and items.get(part["part"], {}).get("days")
    ]


def _assess(
    part: dict[str, Any],
    item: dict[str, Any],
    looks: pl.DataFrame,
    own: pl.DataFrame,
    history: History,
    settings: Settings,
) -> PartInspection:
    name, notes = part["part"], []
    # The part's own inspections, if it has any; otherwise those of the whole asset.
    general = pl.col("part").is_null() & own.filter(kind="inspection").is_empty()
    looks = looks.filter((pl.col("part") == name) | general)
    carriers = history.positions.filter("selected", part=name).group_by("id").len("positions")
    days = (
        looks.select(holder="id", day=pl.col("at") // DAY)
        .join(history.register.lineage.join(carriers, on="id"), on="holder")
        .unique(["id", "day"])
        .sort("id", "day")
    )
    days = days.filter(
        history.meters["days"].covers(
            days["id"].to_numpy(), (days["day"] * DAY + DAY // 2).to_numpy()
        )
    )
    inspections, defects = int(days["positions"].sum()), own.filter(kind="defect").height
    hours = own.group_by(pl.when("failure").then(pl.lit("failed")).otherwise("kind")).agg(
        pl.col("downtime_hours").mean()
    )
    down = {kind: (mean or 0.0) / 24 for kind, mean in hours.rows()}
    if not (looks["kind"] == "inspection").any() or inspections <= defects:
        reason = info(
            "no-inspections", N_("The log does not hold the inspections that found nothing.")
        )
        rates = InferredRates(item["failures"], defects, settings.confidence, reason=reason)
    else:
        rates = infer_rates(
            item["failures_in_days"],
            defects,
            item["days"],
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
                N_("The gaps between its inspections vary widely. Try --spacing random."),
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
