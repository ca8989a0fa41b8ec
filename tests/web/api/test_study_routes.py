"""What the routes under /api/v1/studies/ accept and refuse."""

import pytest
from examples import DATA

from railrams.web.studies import limits

pytestmark = pytest.mark.of_forms
LIVES = {"name": "lives.csv", "text": "age,failed\n10,1\n20,1\n25,0\n31,1\n44,1\n"}
STATED = {"weibull": [[2.5, 1000]], "preventive_cost": 1, "failure_cost": 9}


def test_a_file_is_sent_as_text_and_an_exponential_mean_is_time_over_failures(site, call):
    found = call("post", "studies/fit", {"files": [LIVES], "distribution": "exponential"}, "viewer")
    assert found.json()["fits"][0]["parameters"] == {"scale": pytest.approx(130 / 4)}
    assert found.json()["sources"][0]["name"] == "lives.csv"


def test_several_files_make_one_history(site, call, run_json):
    names = "events.csv", "usage.csv", "assets.csv"
    files = [{"name": name, "text": (DATA / "depot" / name).read_text("utf-8")} for name in names]
    found = call("post", "studies/demonstrate", {"files": files, "lower": 9000, "plan": "I-D"})
    paths = [DATA / "depot" / name for name in names]
    expected = run_json("demonstrate", *paths, "--lower", 9000, "--plan", "I-D")
    assert [found.json()[key] for key in ("decision", "estimate")] == [
        expected["decision"],
        expected["estimate"],
    ]


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("fit", {"files": [str(DATA / "ktx-first-year.csv")]}),
        ("fit", {"files": [LIVES], "prior_fit": str(DATA / "ktx-first-year.csv")}),
        ("fit", {"files": [LIVES | {"base64": "AAAA"}]}),
        ("fit", {"files": [{"name": "a.csv", "base64": "not base64"}]}),
        ("fit", {"files": [LIVES], "distributon": "weibull"}),
        ("demonstrate", {"files": [LIVES], "terms": LIVES}),
        ("rbd", {"records": [LIVES]}),
        ("replace", STATED | {"failure_cost": -1}),
        ("fmea", {"files": [LIVES, LIVES]}),
        ("trend", {"files": []}),
    ],
)
def test_a_path_an_unknown_field_or_a_value_out_of_range_is_refused(site, call, name, body):
    assert call("post", f"studies/{name}", body).status_code == 422


@pytest.mark.parametrize(
    ("name", "body", "field", "cause"),
    [
        ("replace", STATED | {"weibull": [[2.5]]}, "weibull", "`weibull` takes 2/3 numbers"),
        ("replace", STATED | {"failure_cost": None}, "failure_cost", "`failure_item`"),
        ("replace", STATED | {"lines": ["1"]}, "lines", "is of no use"),
        ("fit", {"files": [LIVES], "part": "relay"}, "files", "is of no use"),
        ("fit", {"files": [LIVES, LIVES]}, "files", "its own name"),
        ("fit", {}, "files", "Give `files` or `part`"),
        ("fit", {"part": "nothing\0"}, "part", "There is no part"),
        ("fit", {"part": "RELAY", "lines": ["9"]}, "lines", "runs on these lines: 1, 2"),
        ("inspect", {"part": "relay"}, "part", "no defect"),
    ],
)
def test_a_refusal_names_its_field(small, call, name, body, field, cause):
    answer = call("post", f"studies/{name}", body)
    assert answer.status_code == 400
    assert cause in answer.json()["fields"][field][0]


def test_a_files_name_leads_nowhere_else(site, call, tmp_path):
    answer = call("post", "studies/survival", {"files": [LIVES | {"name": f"{tmp_path}/../x.csv"}]})
    assert answer.json()["sources"][0]["name"].endswith("_.._x.csv")
    assert not (tmp_path.parent / "x.csv").exists()


def test_the_limits_are_those_of_the_pages(site, call):
    long = LIVES | {"text": "age\n" + "1\n" * (limits.MOST_ROWS + 1)}
    assert "20,000 rows" in call("post", "studies/fit", {"files": [long]}).json()["detail"]
    many = STATED | {"weibull": [[2, 1000, 1]] * (limits.MOST_GROUPS + 1)}
    assert "Up to 30 groups" in call("post", "studies/replace", many).json()["detail"]


def test_a_workspace_with_no_log_has_no_results_to_give(site, call):
    assert call("post", "studies/allocate", {"target": 100}).status_code == 409
