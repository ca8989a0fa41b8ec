"""What a failure mode's record says of it alone, before its part is decided."""

from railrams.fleet.evidence.part_evidence import CatalogueEntry, ModeRecord
from railrams.fleet.parts.mode_wear import Wear
from railrams.fleet.settings import Settings
from railrams.life.rates import expected_count_bounds
from railrams.policy.pace import DAYS_A_YEAR
from railrams.system.rcm import ModeEvidence, TaskDecision, choose_task


def days_at_risk(record: ModeRecord) -> float:
    """With no bill, one item to a carrier gives the highest rate, and so the safe side."""
    return record.item_days or record.train_years * DAYS_A_YEAR


def stated_rate(record: ModeRecord) -> float:
    """The worksheet's failures a day on one item, or 0. Where the pace is unknown, it runs all day.

    Failures among an unknown number of items may be well above it, so then it does not count.
    """
    listed, known = record.listed, days_at_risk(record) or not record.failures
    return float(
        (listed["mode_rate"] or listed["part_rate"] or 0) * (record.hours_a_day or 24)
    ) * bool(known)


def finds(record: ModeRecord) -> int:
    """Every find that may have left the function failed, whoever was to blame.

    A hidden failure that nobody looks for is not in the log, so a log with none proves nothing.
    """
    seen = record.failures + record.unassigned_of_part + record.other_finds
    return record.failures + record.unassigned + record.other_finds if seen else 0


def speaks_for(record: ModeRecord) -> bool:
    """Whether the part's inspections tell of this mode, as they do if no other has a share."""
    return record.only_mode or (record.detectable and not record.others_seen)


def mode_evidence(
    record: ModeRecord, settings: Settings, wear: Wear, entry: CatalogueEntry | None = None
) -> ModeEvidence:
    """The mode's wear, rates and costs."""
    days, count, stated = days_at_risk(record), record.failures, stated_rate(record)
    most = float(expected_count_bounds([finds(record)], settings.confidence)[1][0])
    rate = count / days if count and record.item_days else record.listed["mode_rate"] and stated
    incomplete = record.unassigned > 0.1 * count or record.detectable
    unsure = incomplete and not record.only_mode and not wear.wears_out
    return ModeEvidence(
        wears_out=None if unsure else wear.wears_out,
        safe_age=wear.safe_age,
        warning_days=record.listed["warning_days"],
        failures_a_day=rate or None,
        most_failures_a_day=max(most / days if days and finds(record) else 0, stated) or None,
        preventive_cost=entry and (entry.preventive_cost or entry.defect_cost),
        failure_cost=entry and entry.failure_cost,
        inspection_cost=entry and entry.inspection_cost,
    )


def task_by_worksheet(record: ModeRecord, settings: Settings) -> TaskDecision:
    """The task of a mode whose part has no lives to decide on."""
    known = mode_evidence(record, settings, Wear())
    return choose_task(record.listed["consequence"], known, settings.tolerated_risk)
