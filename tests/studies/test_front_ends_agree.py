"""Each study gives one answer, whether by its command, its page or its API route."""

import shlex
from base64 import b64encode
from io import BytesIO

import pytest
from examples import DATA
from study_pages import blank_form, saved_json

from railrams.cli.flags import PARAMETERS
from railrams.studies.base.options import fields_of
from railrams.studies.catalogue import STUDIES

pytestmark = pytest.mark.of_forms
TABLES = {
    "lives.csv": "km,state,line|100,X,a|210,X,b|250,S,a|310,X,b|440,X,a|500,S,b|530,X,a|600,X,b",
    "orders.csv": "job,item|door stuck,door|horn mute,horn|door slow,|DCU dead,",
    "units.csv": "unit,age,status|A,5,failure|A,9,failure|A,12,failure|A,15,end|B,20,end",
}
WORD = {"words": {"X": "failure"}, "columns": {"age": "km"}}
ON_LIVES = "lives.csv --word X=failure --column age=km"
COSTS = {"preventive_cost": 10, "failure_cost": 100}
# A command, the page's choice of data, and the same request as the API takes it.
CASES = [
    (
        f"fit {ON_LIVES} --distribution weibull --by line --fitted a=30 --fitted b=10 --at 200 "
        "--at 300 --survived 100 --b-life 5 --side lower --bounds fisher",
        "table",
        WORD
        | {"distribution": "weibull", "by": "line", "fitted": {"a": 30, "b": 10}, "at": [200, 300]}
        | {"survived": 100, "b_life": [5], "side": "lower", "bounds": "fisher"},
    ),
    (
        f"fit {ON_LIVES} --distribution exponential --prior-gamma 2,900 --only line=a",
        "table",
        WORD | {"distribution": "exponential", "prior_gamma": [2, 900], "only": [["line", "a"]]},
    ),
    (
        f"survival {ON_LIVES} --method nelson-aalen --by line --restrict 400 --confidence 0.8",
        "table",
        WORD | {"method": "nelson-aalen", "by": "line", "restrict": 400, "confidence": 0.8},
    ),
    ("trend units.csv --at 10 --confidence 0.9", None, {"at": [10], "confidence": 0.9}),
    (
        f"replace {ON_LIVES} --preventive-cost 10 --failure-cost 100 --fitted 40 --examination 150 "
        "--distance-per-day 3",
        "table",
        WORD | COSTS | {"fitted": {"": 40}, "examinations": [150], "distance_per_day": 3},
    ),
    (
        "replace --weibull 2.5,1000,60 --model lognormal:7,0.5,40 --policy block "
        "--preventive-item labour=2x3 --preventive-item part=4 --failure-cost 100",
        "stated",
        {
            "weibull": [[2.5, 1000, 60]],
            "model": [{"distribution": "lognormal", "parameters": [7, 0.5, 40]}],
            "policy": "block",
            "preventive_item": {"labour": 6, "part": 4},
            "failure_cost": 100,
        },
    ),
    (
        "inspect --defect-rate 0.5 --failure-rate 2 --preventive-cost 10 --corrective-cost 30 "
        "--failure-cost 100 --repair-time 0.02 --spacing random --unit years",
        "stated",
        COSTS
        | {"defect_rate": 0.5, "failure_rate": 2, "corrective_cost": 30, "repair_time": 0.02}
        | {"spacing": "random", "unit": "years"},
    ),
    (
        "inspect --failures 20 --defects 80 --exposure 9000 --inspections 300",
        "counts",
        {"failures": 20, "defects": 80, "exposure": 9000, "inspections": 300},
    ),
    ("inspect equipment.csv --budget 9000", "table", {"budget": 9000}),
    (
        f"spares {ON_LIVES} --distance-per-day 2 --interval 550 --stock 1 --lead-time 30",
        "table",
        WORD | {"distance_per_day": 2, "interval": 550, "stock": 1, "lead_time": 30},
    ),
    (
        "spares --weibull 2,1000 --fitted 50 --age 300 --unit days --interval 700 --policy block "
        "--next-block 90 --months 6",
        "stated",
        {"weibull": [[2, 1000]], "fitted": 50, "age": 300, "unit": "days", "interval": 700}
        | {"policy": "block", "next_block": 90, "months": 6},
    ),
    (
        "plan --kind assurance --run 400 --window 700 --lower 1000 --unit hours",
        None,
        {"kind": "assurance", "run": 400, "window": 700, "lower": 1000, "unit": "hours"},
    ),
    (
        "demonstrate ktx-first-year.csv --lower 121000 --plan I-D --confidence 0.8",
        None,
        {"lower": 121_000, "plan": "I-D", "confidence": 0.8},
    ),
    ("rbd brake-blocks.csv --at 100 --speed 30", "table", {"at": 100, "speed": 30}),
    ("fbd brake-flows.csv", None, {}),
    (
        "allocate train-subsystems.csv --target 115 --sharing equal",
        "table",
        {"target": 115, "sharing": "equal"},
    ),
    ("fmea brake-fmea.csv --mission-hours 10", None, {"mission_hours": 10}),
    (
        "label orders.csv --text job --label item --keyword DCU=controller",
        None,
        {"text": "job", "label": "item", "keywords": {"DCU": "controller"}},
    ),
]


def answer(found):
    """Only the messages may differ, since each front end names its own settings."""
    if isinstance(found, dict):
        return {key: answer(value) for key, value in found.items() if key != "message"}
    return [answer(each) for each in found] if isinstance(found, list) else found


def as_typed(name, arguments):
    """What follows each flag is what its field takes."""
    settings = {flag: setting for setting, flag in PARAMETERS.items()}
    settings |= {"plan": "name"} if name == "demonstrate" else {}
    typed = {}
    for flag, text in zip(arguments[::2], arguments[1::2], strict=True):
        field = flag.removeprefix("--").replace("-", "_")
        typed.setdefault(settings.get(field, field), []).append(text)
    return {field: ("; " if field == "at" else "\n").join(texts) for field, texts in typed.items()}


@pytest.mark.parametrize(("command", "source", "body"), CASES, ids=[c[0][:30] for c in CASES])
def test_on_the_same_input(as_role, call, run_json, tmp_path, command, source, body):
    name, *arguments = shlex.split(command)
    paths, page = [], {"source": source} if source else {}
    if arguments[0].endswith(".csv"):
        file = arguments.pop(0)
        text = TABLES.get(file, "").replace("|", "\n").encode() or (DATA / file).read_bytes()
        (path := tmp_path / file).write_bytes(text)
        (upload := BytesIO(text)).name = file
        paths, page["upload"] = [path], upload
        body = body | {"files": [{"name": file, "base64": b64encode(text).decode()}]}

    expected = answer(run_json(name, *paths, *arguments))
    assert len(expected) > 3 and expected.get("status") != "no-estimate"
    on_page = saved_json(as_role("engineer"), name, page | as_typed(name, arguments))
    assert answer(on_page) == expected
    assert answer(call("post", f"studies/{name}", body, "viewer").json()) == expected


def test_every_study_has_a_case():
    # The page of `extend` takes no table, so it has its case among those on a workspace.
    assert {command.split()[0] for command, _source, _body in CASES} == set(STUDIES) - {"extend"}


@pytest.mark.parametrize("name", STUDIES)
def test_a_page_has_a_field_with_a_label_for_each_option(site, name):
    form = blank_form(name)
    wanted = {form.renamed.get(each.name, each.name) for each in fields_of(STUDIES[name], "page")}
    assert wanted <= set(form.laid_out) <= set(form.fields)
    assert all(str(form.fields[each].label) for each in form.laid_out)
