"""Every analysis page by its address, and the cases that open as worked examples."""

from importlib.resources import files
from typing import NamedTuple

from railrams.language import N_
from railrams.tables.cells.units import KILOMETRES
from railrams.web.studies import layouts
from railrams.web.studies.analysis_form import AnalysisForm
from railrams.web.studies.monthly import MonthlyPage

GROUPS: dict[str, dict[str, type[AnalysisForm]]] = {
    N_("Life data"): {
        "fit": layouts.FitPage,
        "survival": layouts.SurvivalPage,
        "trend": layouts.TrendPage,
    },
    N_("Policies"): {
        "replace": layouts.ReplacePage,
        "inspect": layouts.InspectPage,
        "spares": layouts.SparesPage,
        "extend": layouts.ExtendPage,
    },
    N_("Demonstration tests"): {"plan": layouts.PlanPage, "demonstrate": layouts.DemonstratePage},
    N_("The train as a system"): {
        "rbd": layouts.BlockDiagramPage,
        "fbd": layouts.FlowDiagramPage,
        "allocate": layouts.AllocatePage,
        "fmea": layouts.FmeaPage,
    },
    N_("Work orders"): {"label": layouts.LabelPage},
}
PAGES = {"monthly": MonthlyPage} | {
    name: page for group in GROUPS.values() for name, page in group.items()
}


class Example(NamedTuple):
    """The inputs of a page, with the name of a table among the sample's files if it needs one."""

    title: str
    study: str
    inputs: dict[str, str]
    file: str | None = None

    def values_in(self, distance_unit: str) -> dict[str, str]:
        """Give the inputs, with a diagram's speed brought from km to the workspace's unit."""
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
    "orders": Example(
        N_("Simulated work orders"), "label", _given(text="DESCRIPTION", label="PART"), "orders.csv"
    ),
    "brake-flows": Example(
        N_("An invented air brake: its functions"), "fbd", {}, "starter/brake-flows.csv"
    ),
}
