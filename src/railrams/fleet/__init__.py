"""A history to exposure, indices, lives, assessments and the due list."""

from railrams.fleet.analysis import Analysis, analyze
from railrams.fleet.assessment import PartAssessment
from railrams.fleet.demonstration import demonstrate
from railrams.fleet.settings import Settings

__all__ = ["Analysis", "PartAssessment", "Settings", "analyze", "demonstrate"]
