"""Reliability demonstration: test plans, their true risks, and verdicts.

Lengths are multiples of the lower MTBF, the one that the buyer wants to rule out. The package may
use only the top-level modules, such as `notes`.
"""

from railrams.demonstration.all_equipment import AllEquipmentPlan
from railrams.demonstration.assurance import AssurancePlan
from railrams.demonstration.base_plan import DemonstrationPlan
from railrams.demonstration.design import design_plan, plan_for_length
from railrams.demonstration.standard_plans import standard_plan
from railrams.demonstration.table_plans import TablePlan
from railrams.demonstration.verdicts import Verdict

__all__ = [
    "AllEquipmentPlan",
    "AssurancePlan",
    "DemonstrationPlan",
    "TablePlan",
    "Verdict",
    "design_plan",
    "plan_for_length",
    "standard_plan",
]
