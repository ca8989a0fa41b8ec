"""Every analysis by its address, and the cases that open as worked examples."""

from importlib.resources import files
from typing import NamedTuple

from railrams.language import N_
from railrams.tables.cells.units import KILOMETRES
from railrams.web.studies import demonstration, inspection, life, monthly, policies, system
from railrams.web.studies.base import Study

GROUPS: dict[str, dict[str, type[Study]]] = {
    N_("Life data"): {
        "fit": life.FitStudy,
        "survival": life.SurvivalStudy,
        "trend": life.TrendStudy,
    },
    N_("Policies"): {
        "replace": policies.ReplacementStudy,
        "inspect": inspection.InspectionStudy,
        "spares": policies.SparesStudy,
    },
    N_("Demonstration tests"): {
        "plan": demonstration.PlanStudy,
        "demonstrate": demonstration.VerdictStudy,
    },
    N_("The train as a system"): {
        "rbd": system.DiagramStudy,
        "fbd": system.FlowStudy,
        "allocate": system.AllocationStudy,
        "fmea": system.WorksheetStudy,
    },
}
STUDIES = {"monthly": monthly.MonthlyStudy} | {
    name: study for group in GROUPS.values() for name, study in group.items()
}


class Example(NamedTuple):
    title: str
    study: str
    inputs: dict[str, str]
    file: str | None = None

    def values_in(self, distance_unit: str) -> dict[str, str]:
        """A diagram's speed is in the workspace's unit, and the examples are in kilometres."""
        if self.study != "rbd":
            return self.values
        speed = float(self.inputs["speed"]) / KILOMETRES[distance_unit]
        return self.values | {"speed": f"{speed:g}"}

    @property
    def values(self) -> dict[str, str]:
        if self.file is None:
            return self.inputs
        text = (files("railrams.sample") / self.file).read_text(encoding="utf-8")
        return {"source": "table", "table": text.replace(",", "\t")} | self.inputs


def _given(**values: object) -> dict[str, str]:
    return {name: str(value) for name, value in values.items()}


EXAMPLES = {
    "door-relay": Example(
        N_("The door relay of Seoul's line 5"),
        "replace",
        _given(
            source="stated",
            weibull="1.153,115666,1200",
            preventive_cost=2_171_000,
            failure_cost=29_677_000,
            oldest=14_200,
        )
        | _given(unit="hours", speed=29.36, distance_per_day=285, cycles_per_day=552),
    ),
    "five-states": Example(
        N_("Inspection in five states"),
        "inspect",
        _given(
            source="stated",
            defect_rate=0.5,
            failure_rate=2,
            preventive_cost=200,
            corrective_cost=1500,
            failure_cost=20_000,
        )
        | _given(
            preventive_time=0.002,
            corrective_time=0.005,
            repair_time=0.02,
            spacing="random",
            unit="years",
        ),
    ),
    "ktx": Example(
        N_("KTX's first year"),
        "demonstrate",
        _given(measure="mdbsf", lower=121_000, kind="fixed", beta=0.1, duration=19_946_701),
        "published/ktx-first-year.csv",
    ),
    "brake": Example(
        N_("The VVVF train: its brake"), "rbd", _given(speed=30), "published/brake-blocks.csv"
    ),
    "train": Example(
        N_("The VVVF train: its allocation"),
        "allocate",
        _given(target=115),
        "published/train-subsystems.csv",
    ),
    "brake-fmea": Example(
        N_("The VVVF train: its brake's FMEA"), "fmea", {}, "published/brake-fmea.csv"
    ),
    "brake-flows": Example(
        N_("An invented air brake: its functions"), "fbd", {}, "starter/brake-flows.csv"
    ),
}
