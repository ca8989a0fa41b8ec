"""A history to exposure, indices, lives, assessments and the due list."""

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
