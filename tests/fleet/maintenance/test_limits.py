from dataclasses import replace
from datetime import datetime

import polars as pl
import pytest

from railrams import Tables, analyze
from railrams.fleet.maintenance.limits import advised_limits
from railrams.fleet.maintenance.policies import PartPolicy
from railrams.fleet.parts.decisions.decision import Decision, PartTask, TaskInForce
from railrams.notes import info

WHY = info("test", "Because.")


@pytest.fixture(scope="module")
def relay():
    log = {"date": [datetime(2024, 1, 1), datetime(2024, 2, 1)], "asset": "T1", "part": "relay"}
    (part,) = analyze(Tables({"events": pl.DataFrame(log)})).parts
    return replace(part, meter="distance")


@pytest.mark.parametrize(
    ("stated", "logged", "advised", "limit"),
    [
        (None, None, (80, "new"), ("replacement-age", 80)),
        (100, None, (80, "shorten"), ("replacement-age", 80)),
        (100, None, (120, "lengthen"), ("current-interval", 100)),
        (100, None, None, ("current-interval", 100)),
        (None, 100, (120, "lengthen"), ("logged-interval", 100)),
        (200, 100, (100, "keep"), ("logged-interval", 100)),
        # The engineer has lengthened it, and the log does not show that yet.
        (130, 100, (130, "lengthen"), ("current-interval", 130)),
    ],
)
def test_a_limit_is_shortened_by_the_decision_but_never_lengthened(
    relay, stated, logged, advised, limit
):
    tasks = (
        [PartTask("replacement", advised[0], "distance", None, advised[1], WHY)] if advised else []
    )
    in_force = [TaskInForce("replacement", logged, "distance", "log")] if logged else []
    part = replace(
        relay,
        decision=Decision(tuple(tasks), tuple(in_force)),
        replacement=replace(relay.replacement, current_interval=stated),
    )
    catalogue = {(part.part, "replace"): PartPolicy("age", stated, "distance")}
    assert [each[1:3] for each in advised_limits(part, catalogue, {})] == [limit]


@pytest.mark.parametrize(("advised", "change", "days"), [(20, "shorten", 20), (60, "lengthen", 30)])
def test_so_is_an_inspection(relay, advised, change, days):
    part = replace(
        relay, decision=Decision((PartTask("inspection", advised, "days", None, change, WHY),))
    )
    catalogue = {(part.part, "inspect"): PartPolicy("inspection", 30, "days", "inspect")}
    assert [each.interval for each in advised_limits(part, catalogue, {})] == [days]
