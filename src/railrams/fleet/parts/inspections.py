"""The best inspection interval for a part in which inspections have found defects."""

from dataclasses import dataclass

from railrams.fleet.evidence.part_evidence import InspectionCounts, PartEvidence
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.policy import InferredRates, Inspection, InspectionCosts, best_inspection, infer_rates

# Gaps between inspections that vary by more than this share of their mean are hardly periodic.
_IRREGULAR = 0.5


@dataclass(frozen=True)
class PartInspection:
    """What a part's inspections show. Rates and intervals are in days, for one item.

    `best` needs both the rates and the costs.
    """

    part: str
    items: int
    inspections: int
    rates: InferredRates
    best: Inspection | None
    notes: tuple[Note, ...]


def assess_inspections(evidence: PartEvidence, settings: Settings) -> PartInspection | None:
    """Infer how often defects arise and how soon they fail, and from that the best interval."""
    entry, counts, notes, best = evidence.catalogue, evidence.inspections, [], None
    if not (counts and counts.defects + counts.other_defects):
        return None
    if 0 < counts.covered_days < 0.9 * counts.observed_days:
        template = N_(
            "The inspections in the log cover {share:%} of its items' time, and only that was used."
        )
        share = counts.covered_days / counts.observed_days
        notes.append(warning("inspections-cover-part", template, share=share))
    if settings.spacing == "periodic" and counts.gap_variation > _IRREGULAR:
        template = N_(
            "The gaps between its inspections vary widely. [[Try {@spacing:random}.||Try random "
            "spacing in the inspection analysis.]]"
        )
        notes.append(warning("irregular-inspections", template))
    rates, defect_cost = _rates(counts, settings), entry.defect_cost or entry.preventive_cost
    given = entry.inspection_cost, defect_cost, entry.failure_cost
    costs = [cost for cost in given if cost is not None]
    if rates.model and len(costs) == len(given):
        best = best_inspection(rates.model, InspectionCosts(*costs), rates.interval)
        notes += [note for note in best.notes if note.code != "never-pays"]
    elif rates.model:
        template = N_(
            "The best interval needs inspection_cost, defect_cost and failure_cost in the parts "
            "table."
        )
        notes.append(info("no-costs", template))
    return PartInspection(entry.part, counts.items, counts.inspections, rates, best, tuple(notes))


def _rates(counts: InspectionCounts, settings: Settings) -> InferredRates:
    if counts.inspections <= counts.defects or not counts.covered_days:
        template = N_("The log does not hold the inspections that found nothing.")
        reason = info("no-inspections", template)
        return InferredRates(counts.failures, counts.defects, settings.confidence, reason=reason)
    return infer_rates(
        counts.failures,
        counts.defects,
        counts.covered_days,
        inspections=counts.inspections,
        confidence=settings.confidence,
        preventive_time=counts.downtime_days[0],
        corrective_time=counts.downtime_days[1],
        repair_time=counts.downtime_days[2],
        spacing=settings.spacing,
    )
