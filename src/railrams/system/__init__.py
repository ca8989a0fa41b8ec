"""The train as a system: block diagrams, allocation, FMEA scores and the choice of a task.

The package may use `life` and the top-level modules, such as `notes`.
"""

from railrams.system.allocation import Allocation, Subsystem, allocate
from railrams.system.diagrams.blocks import Group, Item, Link, Network
from railrams.system.diagrams.diagram import Diagram
from railrams.system.diagrams.standby import ColdStandby
from railrams.system.failure_codes import FailureCode
from railrams.system.fmea_scores import FmeaScales
from railrams.system.rcm import ModeEvidence, TaskDecision, choose_task

__all__ = [
    "Allocation",
    "ColdStandby",
    "Diagram",
    "FailureCode",
    "FmeaScales",
    "Group",
    "Item",
    "Link",
    "ModeEvidence",
    "Network",
    "Subsystem",
    "TaskDecision",
    "allocate",
    "choose_task",
]
