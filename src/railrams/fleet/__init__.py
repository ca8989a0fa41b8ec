"""A depot's tables to its history, its indices, each part's tasks and the due list.

`analysis` runs the stages. Each folder may use those after it: `maintenance`, `demonstration` and
`extension`; `parts`; `evidence`; `indices`; `history`. The package may use `tables` and all below.
"""

from railrams.fleet.analysis import Analysis, analyze
from railrams.fleet.bill_trees import BillViews, bill_views
from railrams.fleet.demonstration.verdict import demonstrate
from railrams.fleet.extension.interval_case import IntervalCase, longer_interval
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.modes import ModeAssessment
from railrams.fleet.settings import Settings

__all__ = [
    "Analysis",
    "BillViews",
    "IntervalCase",
    "ModeAssessment",
    "PartAssessment",
    "Settings",
    "analyze",
    "bill_views",
    "demonstrate",
    "longer_interval",
]
