"""The drill-down and the counting of new events, each against a whole analysis."""

from datetime import datetime

import polars as pl
import pytest
from examples import DATA
from polars.testing import assert_frame_equal

from railrams import ReadOptions, analyze, read_tables
from railrams.fleet.indices.drill_down import Scope, breakdown
from railrams.fleet.indices.formulas import with_indices
from railrams.workspace.models import Asset, Event, Part, Policy, Workspace
from railrams.workspace.records.editing import save_record
from railrams.workspace.results import live
from railrams.workspace.storage.transactions import changing

SHOWN = ["key", "failures", "service_failures", "distance", "mdbf", "mdbf_lower", "days"]


def drilled(analysis, scope, by):
    return with_indices(
        breakdown(analysis.history, scope, by, analysis.settings), analysis.settings, "km"
    )


@pytest.mark.parametrize("by", ["fleet", "line", "asset", "subsystem", "part"])
def test_the_top_of_the_drill_down_is_the_analysis(by):
    analysis = analyze(read_tables(DATA / "depot"))
    expected = analysis.indices.filter(pl.col("parent").is_null(), level=by)
    assert_frame_equal(drilled(analysis, Scope(), by).select(SHOWN), expected.select(SHOWN))


@pytest.mark.parametrize(
    ("scope", "only"), [(Scope(line="5"), ("line", "5")), (Scope(asset="T01"), ("asset", "T01"))]
)
@pytest.mark.parametrize("by", ["subsystem", "part"])
def test_a_corner_is_the_analysis_of_that_corner_alone(scope, only, by):
    whole, alone = (
        analyze(read_tables(DATA / "depot", ReadOptions(only=each))) for each in ([], [only])
    )
    assert_frame_equal(
        drilled(whole, scope, by).select(SHOWN), alone.indices.filter(level=by).select(SHOWN)
    )


def test_the_bottom_of_the_drill_down_by_hand(small):
    results = live.exact_results()
    assert results.indices(Scope(asset="T1", subsystem="Doors"), "asset")[
        "key", "failures", "mdbf"
    ].rows() == [("011", 1, 10_000), ("012", 0, None)]
    assert results.indices(Scope(part="relay"), "line")["key", "mdbf"].rows() == [
        ("1", 10_000),
        ("2", 20_000),
    ]
    assert results.indices(Scope(part="relay"), "position")["key", "mdbf"].rows() == [
        ("car / L", 40_000),
        ("car / R", 40_000),
    ]


def test_in_a_large_workspace_new_events_count_at_once_as_a_whole_analysis_would(depot, settings):
    due = live.exact_results().due.row(0, named=True)
    settings.LARGE_LOG = 0
    asset, part = Asset.objects.get(asset=due["asset"]), Part.objects.get(part=due["part"])
    with changing(None):
        for more in {"delay_minutes": 9}, {"chargeable": False}, {"kind": "preventive"}:
            save_record(
                Event(
                    date=datetime(2023, 5, 5),
                    asset=asset,
                    part=part,
                    position=due["position"],
                    **more,
                )
            )
        save_record(Event(date=datetime(2023, 6, 5)))
    quick = live.live_results(Workspace.get())
    exact = live.exact_results()
    assert (quick.is_current, exact.is_current) == (False, True)
    for scope in Scope(), Scope(line=due["line"]), Scope(asset=due["asset"], part=due["part"]):
        for by in "fleet", "asset", "subsystem", "position":
            assert_frame_equal(quick.indices(scope, by), exact.indices(scope, by))
        assert_frame_equal(quick.over_time(scope)[1], exact.over_time(scope)[1])
    assert quick.due.height == quick.analysis.due.height - 1


def test_a_new_month_does_not_fall_into_the_last(small, settings):
    live.exact_results()
    settings.LARGE_LOG = 0
    with changing(None):
        save_record(Event(date=datetime(2024, 7, 5), asset=Asset.objects.get(asset="011")))
    monthly = live.live_results(Workspace.get()).over_time(Scope())[0]
    assert monthly["failures"].to_list() == [1, 1, 1, 0, 0, 0, 1]


def test_a_failure_keeps_the_grade_it_had(small):
    relay = Part.objects.get(part="relay")
    with changing(None):
        save_record(
            Event(
                date=datetime(2024, 3, 5),
                asset=Asset.objects.get(asset="012"),
                part=relay,
                mode="welded",
            )
        )
        mode = relay.modes.get()
        mode.occurrence_level = 5
        save_record(mode)
    assert live.exact_results().indices(Scope())["grade_1_failures"][0] == 3


@pytest.mark.parametrize(
    ("kind", "month", "stays"), [("age", 4, False), ("age", 1, True), ("block", 4, True)]
)
def test_meanwhile_an_item_leaves_the_due_list_only_if_it_is_no_longer_due(
    working, settings, kind, month, stays
):
    Policy.objects.filter(part__part="lamp").update(kind=kind)
    live.forget()
    live.exact_results()
    settings.LARGE_LOG = 0
    lamp = {"asset": Asset.objects.get(asset="021"), "part": Part.objects.get(part="lamp")}
    with changing(None):
        save_record(Event(date=datetime(2024, month, 5), **lamp))
    for results in live.live_results(Workspace.get()), live.exact_results():
        assert results.due.filter(asset="021", part="lamp").height == stays
