from datetime import date

import polars as pl
import pytest
from examples import DATA, index, reference

from railrams import Settings, analyze, read_tables
from railrams.report.fleet.parts.part_findings import finding


def depot(settings=None, **costs):
    tables = read_tables(DATA / "depot")
    tables.frames["parts"] = tables["parts"].with_columns(**costs)
    analysis = analyze(tables, settings)
    return analysis, {part.part: part for part in analysis.parts}


def words(analysis, part):
    found = finding(part, analysis)
    return f"{found.headline} {found.body}"


@pytest.mark.parametrize("folder", ["depot", "depot-korean"])
def test_both_example_depots_give_the_reference(folder):
    analysis, expected = analyze(read_tables(DATA / folder)), reference("depot")
    assert {name: index(analysis)[name] for name in expected["fleet"]} == pytest.approx(
        expected["fleet"], rel=1e-12
    )
    assert len(analysis.parts) == len(expected["parts"])
    for part in analysis.parts:
        known = expected["parts"][part.part]
        assert (part.failures, part.suspensions) == (known["failures"], known["suspensions"])
        assert part.weibull.parameters == (
            known["weibull"] and pytest.approx(known["weibull"], rel=1e-9)
        )


def test_the_depots_findings_are_said_plainly():
    analysis, parts = depot()
    valve = words(analysis, parts["brake valve"])
    assert "early failures, which scheduled replacement does not help" in valve
    assert "safety consequence was not assessed" in valve
    assert parts["brake valve"].replacement.status == "run-to-failure"
    assert "horn: no failures yet." in words(analysis, parts["horn"])
    assert "door relay: replace at about 96,600 km." in words(analysis, parts["door relay"])


def test_too_few_failures_give_no_age():
    _analysis, parts = depot(Settings(until=date(2020, 6, 1)))
    assert (parts["compressor"].verdict, parts["compressor"].replacement.interval) == (
        "too-few",
        None,
    )


def test_an_age_beyond_the_data_is_called_an_extrapolation():
    analysis, parts = depot(
        Settings(until=date(2019, 12, 31)), failure_cost=pl.col("preventive_cost") * 2
    )
    relay = parts["door relay"]
    assert relay.replacement.interval > relay.oldest_age
    assert "extrapolation" in words(analysis, relay)


def test_without_costs_wear_out_is_reported_and_items_are_due_by_mean_life():
    analysis, parts = depot(failure_cost=None)
    assert parts["compressor"].verdict == "needs-costs"
    assert set(analysis.due.filter(part="door relay")["limit"]) == {
        parts["door relay"].weibull.model.mean()
    }


@pytest.mark.parametrize(
    ("current", "basis", "text"),
    [
        (50_000, "current-interval", "against the current"),
        (100_000, "current-interval", "keep the"),
        (300_000, "replacement-age", "against the current"),
    ],
)
def test_the_current_interval_is_compared_and_never_lengthened_by_itself(current, basis, text):
    analysis, parts = depot(current_interval=current)
    assert text in words(analysis, parts["door relay"])
    assert set(analysis.due.filter(part="door relay")["basis"]) == {basis}


def test_the_due_list_is_exactly_the_running_items_near_their_limit():
    analysis, parts = depot()
    limits = {name: part.replacement.interval or part.mean.value for name, part in parts.items()}
    expected = {
        (row["asset"], row["part"], row["position"])
        for row in analysis.lives.filter(ended_by="running").iter_rows(named=True)
        if limits[row["part"]] and row["age"] >= 0.9 * limits[row["part"]]
    }
    assert set(analysis.due.select("asset", "part", "position").rows()) == expected
    assert set(analysis.due.filter(part="brake valve")["action"]) == {"inspect"}
