"""A short run of the benchmark that follows a fleet through the whole loop."""

import runpy
from pathlib import Path

from railrams.workspace.models import Policy, WorkOrder
from railrams.workspace.results.snapshot import take_snapshot


def test_under_the_recommended_policies_no_item_runs_far_past_its_age(db):
    simulate = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks/ten_years.py"))[
        "simulate"
    ]
    found = simulate("recommended", trains=8, years_before=6, months=5)
    assert found["replacements"] == WorkOrder.objects.filter(state="completed").count() > 10
    assert set(Policy.objects.filter(kind="age").values_list("part__part", flat=True)) == {
        "door relay",
        "air compressor",
    }
    assert take_snapshot().limits["share_used"].max() < 1
