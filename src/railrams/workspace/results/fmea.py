"""The stored FMEA, scored on the workspace's scales."""

import polars as pl

from railrams.notes import Note
from railrams.system import FmeaScales
from railrams.tables.inputs.fmea_worksheet import scored_worksheet
from railrams.workspace.models import FailureMode, Workspace
from railrams.workspace.storage.frames import stored_tables


def scored_modes(site: Workspace, notes: list[Note]) -> pl.DataFrame:
    """Score every stored failure mode, adding to `notes`."""
    worksheet = stored_tables("fmea")["fmea"].drop("selected")
    return scored_worksheet(worksheet, FmeaScales(**site.scales), site.mission_hours, notes)


def ratings_in_use() -> list[str]:
    """Name the rating fields that some mode uses. With none, they are the two levels."""
    by_rpn = FailureMode.objects.exclude(severity=None).exists()
    by_level = not by_rpn or FailureMode.objects.exclude(severity_level=None).exists()
    levels, factors = (
        ["severity_level", "occurrence_level"],
        ["severity", "occurrence", "detection"],
    )
    return levels * by_level + factors * by_rpn


def risk_priority_number(mode: FailureMode) -> int | None:
    """Multiply severity, occurrence and detection, if the mode has all three."""
    return (mode.severity or 0) * (mode.occurrence or 0) * (mode.detection or 0) or None
