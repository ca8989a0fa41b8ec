from datetime import date

import polars as pl
import pytest
from recurring_faults import depot, failures

from railrams import Terms, demonstrate
from railrams.demonstration.plan_request import PlanRequest
from railrams.report.demonstration.verdict_report import DemonstrationReport

PLAN = PlanRequest("IX-D")


@pytest.mark.parametrize(
    ("lower", "trusted", "decision"),
    [(30_000, (), "undetermined"), (30_000, ("delay",), "accept"), (6000, (), "accept")],
)
def test_blank_delays_withhold_a_verdict_only_if_they_can_change_it(lower, trusted, decision):
    tables = depot(
        failures(1, 12, 1), 12, delay_minutes=pl.when(pl.int_range(pl.len()) % 5 == 0).then(9.0)
    )
    test = demonstrate(tables, Terms(lower, PLAN, "mdbsf", trust_blanks=trusted))
    assert (test.verdict.decision, test.grounds.by_plan) == (decision, "accept")
    assert test.record.most == (test.record.failures if trusted else tables["events"].height)
    headline = DemonstrationReport(test).document(True).sections[0].blocks[0].headline
    assert ("blank cells decide it" in headline) == (decision == "undetermined")


def test_clusters_withhold_an_accept_until_the_records_bear_it_out():
    tables, terms = depot(failures(1, 12, 3), 12), Terms(11_000, PLAN)
    early = demonstrate(tables, terms, until=date(2023, 5, 31))
    found = DemonstrationReport(early).json()
    assert (found["decision"], found["by_plan"]) == ("undetermined", "accept")
    assert found["withheld"] == "clusters"
    assert found["true_beta"] > 2 * found["plan"]["true_beta"] and found["needed"] > 0
    assert demonstrate(tables, terms).verdict.decision == "accept"
