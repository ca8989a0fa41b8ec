"""A plan's reject and accept times, listed for each count of failures."""

from math import ceil
from typing import NamedTuple

from railrams.demonstration.all_equipment import AllEquipmentPlan
from railrams.demonstration.base_plan import DemonstrationPlan
from railrams.demonstration.table_plans import TablePlan


class DecisionRow(NamedTuple):
    """The time up to which this count rejects, and that from which it accepts or is held."""

    failures: int
    reject: float | None
    accept: float


def decision_rows(plan: DemonstrationPlan) -> list[DecisionRow]:
    """The plan's table, in lower MTBFs. An assurance test has none."""
    times = []
    if isinstance(plan, TablePlan):
        times = list(zip(*(line.tolist() for line in plan.lines), strict=True))
    elif isinstance(plan, AllEquipmentPlan):
        counts = range(max(ceil((plan.length + plan.below) / plan.slope), 0) + 1)
        times = [(plan.slope * k + plan.above, plan.slope * k - plan.below) for k in counts]
    return [
        DecisionRow(failures, reject if reject > 0 else None, accept)
        for failures, (accept, reject) in enumerate(times)
    ]
