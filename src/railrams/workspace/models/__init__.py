"""Everything that a workspace stores."""

from railrams.workspace.models.accounts import Token, User
from railrams.workspace.models.assets import Asset, Move
from railrams.workspace.models.catalogue import BillRow, Part, Rule, ScopeRow, Serial
from railrams.workspace.models.definitions import Code, FailureMode, Segment, Target
from railrams.workspace.models.guides import Guide, GuideVersion, Picture
from railrams.workspace.models.history import Event, PeriodTotal, Reading
from railrams.workspace.models.imports import FormerRow, Import, ImportFile, ImportRows, Layout
from railrams.workspace.models.maintenance import OrderEvent, Policy, RepairRequest, WorkOrder
from railrams.workspace.models.records import Record, TableRow
from railrams.workspace.models.site import Workspace
from railrams.workspace.models.studies import DemonstrationTest, Ruling, SavedAnalysis

__all__ = [
    "Asset",
    "BillRow",
    "Code",
    "DemonstrationTest",
    "Event",
    "FailureMode",
    "FormerRow",
    "Guide",
    "GuideVersion",
    "Import",
    "ImportFile",
    "ImportRows",
    "Layout",
    "Move",
    "OrderEvent",
    "Part",
    "PeriodTotal",
    "Picture",
    "Policy",
    "Reading",
    "Record",
    "RepairRequest",
    "Rule",
    "Ruling",
    "SavedAnalysis",
    "ScopeRow",
    "Segment",
    "Serial",
    "TableRow",
    "Target",
    "Token",
    "User",
    "WorkOrder",
    "Workspace",
]
