"""Every study by its name, which is that of its command, its page and its API route."""

from railrams.studies.base.study import Study
from railrams.studies.demonstration.demonstrate import DemonstrateStudy
from railrams.studies.demonstration.plan import PlanStudy
from railrams.studies.label import LabelStudy
from railrams.studies.life.fit import FitStudy
from railrams.studies.life.survival import SurvivalStudy
from railrams.studies.life.trend import TrendStudy
from railrams.studies.policy.extend import ExtendStudy
from railrams.studies.policy.inspect import InspectStudy
from railrams.studies.policy.replace import ReplaceStudy
from railrams.studies.policy.spares import SparesStudy
from railrams.studies.system.allocate import AllocateStudy
from railrams.studies.system.fbd import FlowDiagramStudy
from railrams.studies.system.fmea import FmeaStudy
from railrams.studies.system.rbd import BlockDiagramStudy

STUDIES: dict[str, type[Study]] = {
    "fit": FitStudy,
    "survival": SurvivalStudy,
    "trend": TrendStudy,
    "replace": ReplaceStudy,
    "inspect": InspectStudy,
    "spares": SparesStudy,
    "extend": ExtendStudy,
    "plan": PlanStudy,
    "demonstrate": DemonstrateStudy,
    "rbd": BlockDiagramStudy,
    "fbd": FlowDiagramStudy,
    "allocate": AllocateStudy,
    "fmea": FmeaStudy,
    "label": LabelStudy,
}
