import random
import re
from html import unescape
from io import BytesIO
from urllib.parse import parse_qs
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from examples import DATA
from openpyxl import load_workbook
from study_pages import blank_form, posted, saved_json
from workspaces import SMALL
from xlsxwriter import Workbook

from railrams import __version__
from railrams.studies.base.part_lives import PartLives
from railrams.studies.life.fit import FitStudy
from railrams.web.studies import limits
from railrams.web.studies.catalogue import EXAMPLES, PAGES
from railrams.workspace.imports.steps import import_files
from railrams.workspace.maintenance.policies import adopt
from railrams.workspace.models import (
    Asset,
    DemonstrationTest,
    Event,
    FailureMode,
    Part,
    Policy,
    SavedAnalysis,
    Workspace,
)
from railrams.workspace.results.demonstrations import judge
from railrams.workspace.results.depot import StoredDepot
from railrams.workspace.results.snapshot import take_snapshot
from railrams.workspace.storage.transactions import changing

LIVES = "age\tfailed\tline\n10\t1\ta\n20\t1\tb\n25\t0\ta\n31\t1\tb\n44\t1\ta\n50\t0\tb"
COSTS = {"preventive_cost": "10", "failure_cost": "100"}
# An input for each page that gives a result.
SOUND = [(each.study, each.values) for each in EXAMPLES.values()] + [
    ("fit", {"source": "table", "table": LIVES, "distribution": "weibull"}),
    ("fit", {"part": "relay", "distribution": "exponential"}),
    ("survival", {"source": "table", "table": LIVES, "by": "line"}),
    ("survival", {"part": "relay", "grouping": "line"}),
    (
        "trend",
        {"table": "unit\tage\tstatus\nA\t5\tfailure\nA\t9\tfailure\nA\t12\tfailure\nA\t15\tend"},
    ),
    ("replace", {"source": "table", "table": LIVES} | COSTS),
    ("replace", {"part": "relay"}),
    ("spares", {"source": "stated", "weibull": "2,1000,50", "unit": "days"}),
    ("spares", {"part": "relay", "distribution": "exponential"}),
    (
        "inspect",
        {
            "source": "counts",
            "failures": "20",
            "defects": "80",
            "exposure": "9000",
            "current_interval": "30",
        },
    ),
    ("plan", {"lower": "1000", "name": "I-D"}),
    ("plan", {"lower": "1000", "alpha": "0.2", "beta": "0.2", "ratio": "3"}),
    ("monthly", {"line": "1"}),
]
AWKWARD = [
    "x",
    "-1",
    "0",
    "1",
    "0.5",
    "1e-29",
    "1e29",
    "1e999",
    "nan",
    "",
    "\0",
    "<b>=1",
    "0001-01-01",
    "9999-12-31",
]
TERMS = dict.fromkeys(
    (
        "title",
        "description",
        "profile",
        "running",
        "operation",
        "maintenance",
        "definition",
        "not_chargeable",
    ),
    "text",
) | {
    "measure": "mdbf",
    "lower": 5000,
    "assets": "*",
    "start": "2024-01-01",
    "days": 0,
    "name": "IV-D",
    "service_delay": 5,
}


@pytest.fixture
def small(small):
    Workspace.objects.update(min_failures=2)
    return small


def has_result(answer):
    assert answer.status_code == 200
    return "Download the workbook" in answer.text


@pytest.mark.parametrize(("kind", "values"), SOUND)
def test_a_result_is_saved_reopened_and_downloaded(small, as_role, kind, values):
    client = as_role("engineer")
    assert has_result(posted(client, kind, values))
    address = posted(client, kind, values, step="save", saved_as="<b>kept")["Location"]
    saved = SavedAnalysis.objects.get()
    assert (saved.author.username, saved.program) == ("engineer", __version__)
    assert "&lt;b&gt;kept" in as_role("viewer").get(address).text
    assert b"<html" in client.get(address, {"download": "html"}).getvalue()
    assert load_workbook(BytesIO(client.get(address, {"download": "xlsx"}).getvalue())).sheetnames
    assert has_result(client.get(f"/analyses/{kind}/", {"again": saved.pk}))


@pytest.mark.parametrize(("kind", "values"), SOUND)
@pytest.mark.of_forms
def test_an_awkward_value_gives_a_result_or_a_message_and_is_kept(
    small, as_role, request, kind, values
):
    client, fields = as_role("viewer"), blank_form(kind).fields
    names = [name for name in fields if name not in ("table", "upload", "loaded")]
    cases = [(name, value) for name in names for value in AWKWARD]
    if not request.config.getoption("thorough"):
        cases = random.Random(kind).sample(cases, min(8, len(cases)))
    for name, value in cases:
        answer = posted(client, kind, values | {name: value})
        assert has_result(answer) or 'role="alert"' in answer.text, (name, value)
        assert "<b>=1" not in answer.text
        if value == "x" and not (hasattr(fields[name], "choices") or name == "bayes"):
            assert 'value="x"' in answer.text or "\nx</textarea>" in answer.text, name


def test_a_refusal_stands_beside_the_field_that_it_names(site, as_role):
    answer = posted(as_role("viewer"), "replace", {"source": "stated", "weibull": "2"} | COSTS)
    assert 'id="id_weibull_error">“Weibull shape' in answer.text


@pytest.mark.parametrize("kind", PAGES)
def test_an_empty_workspace_says_what_is_missing(site, as_role, kind):
    assert as_role("viewer").get(f"/analyses/{kind}/").text.count('role="alert"') == (
        kind == "monthly"
    )
    assert 'role="alert"' in posted(as_role("viewer"), kind, {}).text


def test_a_saved_analysis_stays_as_it_was_and_runs_again_on_todays_data(small, as_role, write):
    client = as_role("engineer")
    address = posted(client, "survival", {"part": "relay"}, step="save")["Location"]
    import_files([write(events="date,asset,part,position,mode|2024-04-01,012,relay,L,welded")])
    assert "2 failures" in client.get(address).text
    assert (
        "3 failures"
        in client.get(f"/analyses/survival/?again={SavedAnalysis.objects.get().pk}").text
    )


def test_a_viewer_saves_nothing(small, as_role):
    assert posted(as_role("viewer"), "survival", {"part": "relay"}, step="save").status_code == 403


def test_a_parts_fit_is_that_of_analyze(depot, as_role, run_json):
    part = max(run_json("analyze", DATA / "depot")["parts"], key=lambda each: each["failures"])
    posted(
        as_role("engineer"), "fit", {"part": part["part"], "distribution": "weibull"}, step="save"
    )
    results = SavedAnalysis.objects.get().result["figures"]
    assert results["fits"][0]["parameters"] == pytest.approx(part["weibull"]["parameters"])


def test_a_calculation_is_stopped_at_its_limit(site, as_role, monkeypatch):
    def endless(_study, _context):
        while True:
            pass

    monkeypatch.setattr(limits, "SECONDS", 0.2)
    monkeypatch.setattr(FitStudy, "run", endless)
    for _turn in range(limits.AT_ONCE + 1):
        assert (
            "was stopped after"
            in posted(as_role("viewer"), "fit", {"source": "table", "table": LIVES}).text
        )


def test_too_long_a_table_is_refused(site, as_role):
    table = "age\n" + "1\n" * (limits.MOST_ROWS + 1)
    assert (
        "1 to 20,000 rows"
        in posted(as_role("viewer"), "fit", {"source": "table", "table": table}).text
    )


def test_terms_lock_and_the_path_follows_failures_and_rulings(small, as_role, write):
    client = as_role("engineer")
    address = client.post("/tests/add/", TERMS)["Location"]
    assert "A draft" in client.get(address).text
    client.post(f"{address}start/", {"version": (test := DemonstrationTest.objects.get()).version})
    assert client.post(f"{address}edit/", TERMS | {"lower": 1, "version": 2}).status_code == 400
    assert DemonstrationTest.objects.get().terms == test.terms

    def counted():
        return judge(DemonstrationTest.objects.get()).record.failures

    before = counted()
    import_files([write(events="date,asset,part,position,mode|2024-01-05,012,relay,L,welded")])
    assert counted() == before + 1
    event = Event.objects.get(asset__asset="012")
    for ruling, expected in ("no", before), ("yes", before + 1):
        client.post(
            f"{address}rule/{event.pk}/", {"chargeable": ruling, "reason": f"said {ruling}"}
        )
        assert counted() == expected
    page = client.get(address).text
    assert "said no" in page and "said yes" in page
    assert Event.objects.get(pk=event.pk).chargeable is None


def test_a_worksheet_is_edited_in_place_all_or_nothing(small, as_role):
    def rows(*levels):
        return {
            f"r{mode.pk}-{name}": value
            for mode, level in zip(FailureMode.objects.order_by("id"), levels, strict=True)
            for name, value in (("version", 1), ("severity_level", level), ("occurrence_level", 2))
        }

    client, stored = (
        as_role("engineer"),
        FailureMode.objects.order_by("id").values_list("severity_level", flat=True),
    )
    assert 'value="9"' in client.post("/fmea/worksheet/", rows(1, 9)).text
    assert list(stored.all()) == [2, 4]
    assert client.post("/fmea/worksheet/", rows(1, 3)).status_code == 302
    assert list(stored.all()) == [1, 3]
    assert "Mend the marked" in client.post("/fmea/worksheet/", rows(4, 4)).text


def test_two_people_clash_in_a_worksheet_only_on_one_cell(small, as_role):
    def form_in(page):
        cells = re.findall(r'<input[^>]* name="((?:initial-)?r\d+-\w+)"(?: value="([^"]*)")?', page)
        shown = {name: unescape(value) for name, value in cells}
        return {name.removeprefix("initial-"): value for name, value in shown.items()} | shown

    client, address = as_role("engineer"), "/fmea/worksheet/"
    opened = form_in(client.get(address).text)
    one, two = (f"r{mode.pk}" for mode in FailureMode.objects.order_by("id"))
    client.post(address, opened | {f"{one}-cause": "arcing"})
    client.post(address, opened | {f"{one}-effect": "shut", f"{two}-effect": "dim"})
    stored = FailureMode.objects.order_by("id").values_list("cause", "effect")
    assert list(stored.all()) == [("arcing", "shut"), (None, "dim")]
    page = client.post(address, opened | {f"{one}-cause": "dirt"}).text
    assert "changed this to “arcing”" in page and "dirt" in page
    client.post(address, form_in(page) | {f"{one}-cause": "dirt"})
    assert list(stored.all()) == [("dirt", "shut"), (None, "dim")]


def test_the_monthly_report_gives_the_lines_last_whole_month(small, as_role):
    posted(as_role("engineer"), "monthly", {"line": "2"}, step="save")
    kept = SavedAnalysis.objects.get().result
    assert kept["subtitle"] == "Line 2 · 2024-03"
    assert "6,200 km" in kept["sections"][0][2]


def test_a_workbook_is_read_as_the_command_line_reads_it_until_its_text_is_edited(
    site, as_role, run_json, tmp_path
):
    with Workbook(file := tmp_path / "two.xlsx") as book:
        for status in 1, 0:
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["age", 1.125, 2.375, 9.125 - status])
            sheet.write_column(0, 1, ["failed", status, status, status])
    client, given = (
        as_role("engineer"),
        {"source": "table", "distribution": "weibull", "decimal": "comma"},
    )
    page = posted(
        client, "fit", given, upload=SimpleUploadedFile(file.name, file.read_bytes())
    ).text
    given |= {"loaded": re.search('name="loaded" value="([^"]+)"', page)[1]}
    expected = run_json("fit", file, "--distribution", "weibull")["fits"][0]
    assert saved_json(client, "fit", given)["fits"][0]["parameters"] == expected["parameters"]
    assert saved_json(client, "fit", given | {"table": LIVES})["fits"][0]["failures"] == 4


def test_a_line_goes_at_its_own_pace_in_the_workspaces_unit_and_is_named(site, as_role, write):
    usage = SMALL["usage"].replace("distance", "distance (miles)")
    import_files([write(**SMALL | {"usage": usage})])
    Workspace.objects.update(min_failures=1)
    given = {"part": "relay", "lines": "2", "meter": "days", "distribution": "exponential"}
    found = saved_json(as_role("engineer"), "spares", given)
    # One failure in two items' 100 days, and still two items.
    assert sum(each["failures"] for each in found["months"]) == pytest.approx(
        365.25 / 100, rel=1e-3
    )
    assert SavedAnalysis.objects.get().title.startswith("Spares forecast: relay · Lines: 2")
    part = PartLives.of(StoredDepot(Workspace.get()), "relay", ["2"], "days")
    assert part.units().others(1) == ["200 miles"]


def test_too_few_failures_give_no_interval_to_adopt(small, as_role):
    Workspace.objects.update(min_failures=5)
    assert (
        "With 2 failures, no interval"
        in posted(as_role("engineer"), "replace", {"part": "relay"}).text
    )


def test_a_repaired_part_is_compared_with_no_policy_that_renews_it(depot, as_role):
    Part.objects.filter(part="compressor").update(repairable=True)
    page = posted(as_role("viewer"), "replace", {"part": "compressor"}).text
    assert "Minimal repair" in page and "Block replacement" not in page
    assert (
        "only the Weibull"
        in posted(as_role("viewer"), "replace", {"part": "compressor", "policy": "block"}).text
    )


def test_a_diagram_on_field_figures_says_what_is_predicted_and_keeps_their_speed(
    small, as_role, write
):
    import_files([write(bom="type,part|car,horn", parts="part,predicted_rate|horn,0.001")])
    Workspace.objects.update(speed=30)
    given = {"source": "workspace", "asset": "T1"}
    assert "predicted rates: horn" in posted(as_role("viewer"), "rbd", given).text
    assert "Leave this empty" in posted(as_role("viewer"), "rbd", given | {"speed": 60}).text


def test_a_started_test_outlives_a_renaming_and_reports_its_rulings(small, as_role, engineer):
    client = as_role("engineer")
    address = client.post("/tests/add/", TERMS | {"assets": "T1"})["Location"]
    client.post(f"{address}start/", {"version": 1})
    event, train = Event.objects.get(delay_minutes=7), Asset.objects.get(asset="T1")
    client.post(f"{address}rule/{event.pk}/", {"chargeable": "no", "reason": "vandalism"})
    before = judge(DemonstrationTest.objects.get()).record
    event.delay_minutes, train.asset = 8, "X1"
    with changing(engineer):
        event.save(), train.save()
    after = judge(DemonstrationTest.objects.get()).record
    assert (after.total, after.failures) == (before.total, before.failures)
    report = client.get(address, {"download": "html"}).getvalue().decode()
    assert all(text in report for text in ("vandalism", "T1 (X1)", "edited after their rulings"))
    book = load_workbook(BytesIO(client.get(address, {"download": "xlsx"}).getvalue()))
    assert any("vandalism" in row for row in book["Rulings"].values)


def test_spares_under_a_block_policy_follow_the_due_list(small, as_role):
    client, relay = as_role("engineer"), Part.objects.get(part="relay")
    with changing(None) as site:
        policy = Policy(part=relay, kind="block", interval=15_000, reason="trial")
        adopt(policy, take_snapshot(), site, None)
    found = saved_json(client, "spares", {"part": "relay", "distribution": "exponential"})
    # At the mean of 133 km a day, T2's two are overdue and T1's four have 37.5 days to go.
    expected = [2, 4, 0, 2]
    assert [each["planned"] for each in found["months"][:4]] == pytest.approx(expected, abs=1e-6)
    whole = take_snapshot().analysis.spares["relay"]
    assert (whole.policy, whole.overdue, found["overdue"]) == ("block", 2, 2)


def test_spares_of_a_part_that_never_failed_are_its_planned_replacements(small, as_role, write):
    import_files([write(bom="type,part|car,pump", parts="part,current_interval|pump,30000")])
    found = saved_json(as_role("engineer"), "spares", {"part": "pump"})
    assert found["months"][-1]["total"] == pytest.approx(4, abs=1e-6)


@pytest.mark.parametrize(
    ("kind", "values", "warning"),
    [
        ("replace", {"part": "relay", "meter": "days", "until": "2025-01-01"}, "beyond the log"),
        ("replace", {"source": "stated", "weibull": "1.153,115,666"} | COSTS, "scale was read as"),
        ("plan", {"lower": 9, "name": "I-D", "alpha": 0.1}, "no use for: “Supplier"),
    ],
)
def test_what_may_be_a_slip_is_pointed_out(small, as_role, kind, values, warning):
    assert warning in posted(as_role("viewer"), kind, values).text


def test_a_prior_shape_is_the_weibulls(site, as_role):
    table = "age\n" + "\n".join(map(str, [62, 80, 88, 95, 100, 100, 105, 112, 120, 138]))
    given = {"source": "table", "table": table, "prior_b10": "50,90", "prior_shape": "3,7"}
    client = as_role("engineer")
    named = saved_json(client, "fit", given | {"distribution": "weibull"})
    assert saved_json(client, "fit", given)["fits"] == named["fits"]


@pytest.mark.parametrize(
    ("unit", "expected"),
    [("mi", {"lower": ["1,609.344"]}), ("hours", {"lower": ["1,000"], "measure": ["mtbsf"]})],
)
def test_terms_keep_the_unit_of_the_plan(site, as_role, unit, expected):
    page = posted(as_role("engineer"), "plan", {"lower": 1000, "name": "I-D", "unit": unit}).text
    query = unescape(re.search(r'href="/tests/add/\?([^"]+)', page)[1])
    assert parse_qs(query) == expected | {"name": ["I-D"]}


@pytest.mark.parametrize(("measure", "decision"), [("", "reject"), ("mdbsf", "accept")])
def test_totals_are_judged_on_the_chosen_measure(site, as_role, measure, decision):
    rows = [f"2024-0{month}\t300000\t100\t4" for month in range(1, 7)]
    table = "\n".join(["period\tdistance\tfailures\tservice_failures", *rows])
    given = {"table": table, "lower": 40_000, "name": "I-D", "measure": measure}
    assert saved_json(as_role("engineer"), "demonstrate", given)["decision"] == decision


def test_the_monthly_lists_hold_what_its_figures_count(small, as_role, write):
    events = "date,asset,part,code,delay_minutes|2024-03-05,012,relay,V,240|2024-03-06,012,lamp,,92"
    import_files([write(events=events, codes="code,chargeable|V,no")])
    Workspace.objects.update(excluded=["Lighting"], revision=uuid4())
    posted(as_role("engineer"), "monthly", {"month": "2024-03"}, step="save")
    sections = {
        anchor: html for _title, anchor, html in SavedAnalysis.objects.get().result["sections"]
    }
    assert re.findall(r"2024-03-\d\d", sections["delays"]) == ["2024-03-01"]
    assert "Lighting (excluded)" in sections["subsystems"]


@pytest.mark.parametrize(
    ("slip", "warning"),
    [({"assets": "T1O"}, "not in the records"), ({"measure": "mtbf"}, "no hours")],
)
def test_terms_that_could_give_no_verdict_are_questioned_before_they_lock(
    small, as_role, slip, warning
):
    client = as_role("engineer")
    address = client.post("/tests/add/", TERMS | slip | {"start": "2030-01-01"})["Location"]
    assert warning in client.get(f"{address}start/").text


def test_every_failure_of_a_test_can_be_found_and_ruled_on(small, as_role):
    client = as_role("engineer")
    address = client.post("/tests/add/", TERMS | {"assets": "T1"})["Location"]
    client.post(f"{address}start/", {"version": 1})
    assert f"{address}failures/" in client.get(address).text
    for query, count in ({}, 3), ({"reason": "counted"}, 2):
        assert client.get(f"{address}failures/", query).text.count("Rule on it") == count


def test_a_download_says_that_the_data_are_simulated(small, as_role):
    Workspace.objects.update(simulated=True)
    for given, expected in ({"part": "relay"}, True), ({"source": "table", "table": LIVES}, False):
        report = posted(as_role("viewer"), "survival", given, step="html").getvalue()
        assert (b"Simulated data" in report) == expected
