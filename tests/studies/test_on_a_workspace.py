"""For a part of a workspace, page and API agree with each other and with the whole analysis."""

import pytest
from examples import DATA
from study_pages import saved_json

from railrams.workspace.imports.steps import import_files
from railrams.workspace.models import Workspace
from railrams.workspace.results.snapshot import take_snapshot


@pytest.fixture
def ask(as_role, call):
    """Ask the page and the API, and give their one answer."""

    def ask(name, **given):
        by_api = call("post", f"studies/{name}", given).json()
        typed = {key: ",".join(v) if isinstance(v, list) else v for key, v in given.items()}
        on_page = saved_json(as_role("engineer"), name, typed | {"source": "workspace"})
        assert on_page | {"notes": None} == by_api | {"notes": None}
        return on_page

    return ask


def totals(forecast):
    return [month["total"] for month in forecast.get("months") or []]


def test_each_parts_fit_age_and_spares(depot, ask, run_json):
    whole = run_json("analyze", DATA / "depot")
    assert len(whole["parts"]) == 4
    for part in whole["parts"]:
        name = part["part"]
        assert totals(ask("spares", part=name)) == pytest.approx(totals(part["spares"] or {}))
        if part["failures"] >= 5:
            (fit,) = ask("fit", part=name, distribution="weibull")["fits"]
            assert fit["parameters"] == pytest.approx(part["weibull"]["parameters"])
            best = ask("replace", part=name)["interval"]
            assert best == pytest.approx(part["replacement"]["interval"])


def test_too_few_failures_for_a_model_give_spares_at_their_rate_so_far(small, ask):
    found = ask("spares", part="relay")
    # Two failures in the 100 days of the same six items.
    assert totals(found)[-1] == pytest.approx(2 * 365.25 / 100, rel=1e-3)
    assert totals(found)[-1] == pytest.approx(
        take_snapshot().analysis.spares["relay"].months[-1].total
    )
    assert "constant-rate" in [note["code"] for note in found["notes"]]


def test_one_lines_spares_rest_on_its_own_failures_and_pace(small, ask):
    # Line 1's four relays had one failure in 100 days.
    found = ask("spares", part="relay", lines=["1"])
    assert (found["fitted"], totals(found)[-1]) == (4, pytest.approx(365.25 / 100, rel=1e-3))


def test_an_interval_on_another_meter_is_converted_as_the_analysis_does(depot, ask, write):
    import_files([write(parts="part,current_interval (days)|door relay,400")])
    (part,) = [each for each in take_snapshot().analysis.parts if each.part == "door relay"]
    in_force = part.replacement.current_interval
    assert 50_000 < in_force < 200_000
    assert ask("replace", part="door relay")["current_interval"] == pytest.approx(in_force)
    assert ask("spares", part="door relay")["interval"] == pytest.approx(in_force)


def test_the_bill_in_series_is_that_of_the_command(depot, ask, run_json):
    Workspace.objects.update(speed=30)
    expected = run_json("rbd", "--records", DATA / "depot", "--speed", 30)
    assert ask("rbd")["mttf"] == pytest.approx(expected["mttf"])
    shares = ask("allocate", target=100, sharing="equal")["subsystems"]
    assert [each["target_mtbf"] for each in shares] == pytest.approx(
        [100 * len(shares)] * len(shares)
    )


def test_a_parts_inspection_interval(site, ask, write):
    days = [f"{year}-{month:02}-01" for year in (2022, 2023) for month in range(1, 13)]
    kinds = ["defect" if n % 3 == 1 else "inspection" for n in range(len(days))]
    events = [f"{day},A,pump,{kind}" for day, kind in zip(days, kinds, strict=True)]
    events += [f"{day},A,pump,failure" for day in ("2022-03-20", "2022-09-17", "2023-06-25")]
    tables = {
        "events": "|".join(["date,asset,part,kind", *events]),
        "assets": "asset,type|A,car",
        "bom": "type,part|car,pump",
        "parts": "part,inspection_cost,defect_cost,failure_cost|pump,10,50,2000",
    }
    import_files([write(**tables)])
    (inspected,) = take_snapshot().analysis.inspections
    alone = ask("inspect", part="pump")
    assert alone["current"]["cost_rate"] == pytest.approx(inspected.best.current.cost_rate)
    # Three failures cannot show that they gave warning, so the decision keeps the monthly look.
    assert alone["interval"] < 10
    assert inspected.best.interval == pytest.approx(30.5, abs=0.5)


def test_one_models_answer_says_where_the_decision_differs(site, ask):
    import_files([DATA / "histories" / "replacement-in-force"])
    alone = ask("replace", part="axle bearing")
    (note,) = (each for each in alone["notes"] if each["code"] == "decision-differs")
    assert alone["status"] == "run-to-failure"
    assert "replace at 600 days (as now)" in note["message"]


def test_the_case_for_a_longer_interval_is_that_of_the_files(site, ask, run_json):
    import_files([folder := DATA / "histories" / "longer-interval"])
    for asked in {}, {"started": "2020-06-23"}:
        flags = [each for name, value in asked.items() for each in (f"--{name}", value)]
        expected = run_json("extend", folder, "--part", "seal", *flags)
        found = ask("extend", part="seal", **asked)
        assert (found["status"], found["plan"]) == (
            expected["status"],
            pytest.approx(expected["plan"]),
        )
    assert found["status"] == "passed"
