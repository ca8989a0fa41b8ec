"""A depot's tables to its history, its indices, each part's tasks and the due list.

`analysis` runs the stages. Each folder may use those after it: `maintenance` and `demonstration`;
`parts`; `evidence`; `indices`; `history`. The package may use `tables` and the packages below that.
"""

from railrams.fleet.analysis import Analysis, analyze
from railrams.fleet.bill_trees import BillViews, bill_views
from railrams.fleet.demonstration.verdict import demonstrate
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.modes import ModeAssessment
from railrams.fleet.settings import Settings

__all__ = [
    "Analysis",
    "BillViews",
    "ModeAssessment",
    "PartAssessment",
    "Settings",
    "analyze",
    "bill_views",
    "demonstrate",
]
