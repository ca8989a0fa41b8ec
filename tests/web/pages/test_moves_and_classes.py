"""The pages and the API on a fleet that moves, and on one that has fixed plant."""

from datetime import datetime

import pytest
from mixed_depots import BOTH
from polars.testing import assert_frame_equal
from study_pages import posted

from railrams.fleet.indices.drill_down import Scope
from railrams.web.rendering import url
from railrams.workspace.imports import steps
from railrams.workspace.models import Asset, Event, Workspace
from railrams.workspace.records.editing import save_record
from railrams.workspace.results import live
from railrams.workspace.results.month import Month
from railrams.workspace.results.snapshot import without_detail
from railrams.workspace.storage.transactions import changing

MOVES = "asset,date,parent,line,depot|T1,2022-03-01,,2,S|C2,2022-04-10,T1,,"


@pytest.fixture
def mixed(site, write):
    work = "date,asset,kind|2022-02-10,C1,inspection|2022-03-10,C1,inspection"
    steps.import_files([write(**BOTH, moves=MOVES, more_events=work)])
    return site


def text_of(client, name, **query):
    response = client.get(url(name, **query))
    assert response.status_code == 200
    return response.content.decode()


def test_the_dashboard_has_a_headline_for_each_class(mixed, as_role):
    page = text_of(as_role("viewer"), "dashboard")
    found = [page.index(text) for text in (">Trains<", "98.80%", ">Fixed plant<", "99.90%")]
    assert found == sorted(found)
    assert "subsystem=Electrical&amp;asset_class=fixed" in page


def test_the_drill_down_is_of_one_class_and_leads_to_the_other(mixed, as_role):
    client = as_role("viewer")
    page = text_of(client, "drill-down", line="1")
    assert "line=1&amp;asset_class=fixed" in page
    assert ">P1<" not in page
    assert "P1" in text_of(client, "drill-down", line="1", asset_class="fixed")
    assert "P2" in text_of(client, "drill-down", line="9", asset_class="nonsense")
    assert "Depot S" in text_of(client, "drill-down", depot="S", by="asset")


def test_the_trail_of_a_car_is_where_it_is_now(mixed, as_role):
    page = text_of(as_role("viewer"), "drill-down", asset="C2")
    assert ">Line 2<" in page
    assert ">T1<" in page
    assert ">T2<" not in page


def test_the_api_gives_classes_and_depots(mixed, call):
    def rows(address):
        items = call("get", f"results/{address}").json()["items"]
        return [(row["key"], row["asset_class"], row["failures"]) for row in items]

    assert rows("indices") == [("all", "train", 3)]
    assert rows("indices?by=class") == [("train", "train", 3), ("fixed", "fixed", 4)]
    assert rows("indices?by=depot") == [("N", "train", 2), ("S", "train", 1)]
    assert rows("indices?by=line&depot=N&asset_class=fixed") == [
        ("1", "fixed", 2),
        ("9", "fixed", 2),
    ]
    assert sum(row[2] for row in rows("monthly?asset_class=fixed")) == 4
    assert call("get", "results/indices?asset_class=bus").status_code == 422


def test_the_monthly_report_gives_both_classes(mixed, as_role):
    page = posted(as_role("engineer"), "monthly", {"month": "2022-04"}).content.decode()
    assert "This month · Trains" in page
    assert "By subsystem · Fixed plant" in page
    # Line 1 has had no train since March, but still has its point machine.
    page = posted(as_role("engineer"), "monthly", {"line": "1"}).content.decode()
    assert "2022-04" in page
    assert "This month · Fixed plant" in page
    assert "This month · Trains" not in page


def test_a_months_work_is_that_of_the_trains_then_on_the_line(mixed):
    results = live.exact_results()
    done = [
        Month.of(results, line, month).work_done()
        for line, month in (("1", "2022-02"), ("1", "2022-03"), ("2", "2022-02"), ("2", "2022-03"))
    ]
    assert done == [[("inspection", 1)], [], [], [("inspection", 1)]]


def test_new_events_in_a_large_workspace_count_as_a_whole_analysis_would(mixed, settings):
    live._cache.snapshot = without_detail(live.exact_results().snapshot)
    settings.LARGE_LOG = 0
    with changing(None):
        for name, day in ("C2", 5), ("C2", 15), ("P1", 15):
            asset = Asset.objects.get(asset=name)
            save_record(Event(date=datetime(2022, 4, day), asset=asset, downtime_hours=150))
    quick = live.live_results(Workspace.get())
    exact = live.exact_results()
    assert not quick.is_current
    for scope in Scope(), Scope(line="1"), Scope(depot="S"), Scope(asset="T1"), Scope(asset="P1"):
        for by in "fleet", "class", "line", "asset":
            found, expected = (each.indices(scope, by).sort("key") for each in (quick, exact))
            assert_frame_equal(found, expected)
