"""The train as a system."""

from railrams.system.allocation import Allocation, Subsystem, allocate
from railrams.system.blocks import Group, Item, Link, Network
from railrams.system.diagram import Diagram
from railrams.system.standby import ColdStandby

__all__ = [
    "Allocation",
    "ColdStandby",
    "Diagram",
    "Group",
    "Item",
    "Link",
    "Network",
    "Subsystem",
    "allocate",
]
