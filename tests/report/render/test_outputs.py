import json
import re
import shutil

import openpyxl
import pytest
from examples import DATA

from railrams import Weibull, age_replacement
from railrams.language import _
from railrams.report.policy.policy_charts import cost_curve
from railrams.rounding import percent, significant

NAMES = {
    "door relay": "</script><img src=x onerror=alert(1)>",
    "compressor": "=HYPERLINK(1)",
    "brake valve": "<r>%{x}</r>",
}


@pytest.fixture(scope="module")
def outputs(run, tmp_path_factory):
    folder = shutil.copytree(DATA / "depot", tmp_path_factory.mktemp("report") / "depot")
    for path in folder.iterdir():
        text = path.read_text()
        for old, new in NAMES.items():
            text = text.replace(old, new)
        path.write_text(text)
    out = folder.parent
    run(
        "analyze",
        folder,
        "--out",
        out / "r.html",
        "--out",
        out / "r.xlsx",
        "--lives",
        out / "r.csv",
    )
    return out


def test_users_text_stays_text_in_the_page_and_its_charts(outputs):
    page = (outputs / "r.html").read_text(encoding="utf-8")
    assert "<img src=x" not in page
    assert "&lt;/script&gt;&lt;img src=x" in page
    charts = [
        json.loads(text)
        for text in re.findall(r'<script type="application/json">(.*?)</script>', page)
    ]
    labels = [label for chart in charts for label in chart["layout"]["yaxis"].get("ticktext", ())]
    assert "&lt;r&gt;%&#123;x}&lt;/r&gt;" in labels
    assert "<img" not in str(charts)


def test_the_page_refers_to_nothing_outside_itself(outputs):
    page = (outputs / "r.html").read_text(encoding="utf-8")
    markup = re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)
    assert "default-src 'none'" in markup
    links = re.findall(r'(?:href|src)="([^"]*)"', markup)
    assert set(links) - {"data:,"} <= {f"#{name}" for name in re.findall(r'id="([^"]*)"', markup)}


def test_users_text_stays_text_in_cells(outputs):
    book = openpyxl.load_workbook(outputs / "r.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {cell.value.strip() for cell in book["Parts"]["A"]} >= set(NAMES.values())
    assert "0031" in {cell.value for cell in book["Lives"]["B"]}
    assert "\n'=HYPERLINK(1)," in (outputs / "r.csv").read_text(encoding="utf-8")


def test_the_workbook_holds_unrounded_figures(outputs):
    headers, fleet, *_rest = openpyxl.load_workbook(outputs / "r.xlsx")["Indices"].values
    assert dict(zip(headers, fleet, strict=True))["MDBF (km)"] == pytest.approx(28_290.06826923)


def test_rounding():
    assert [significant(x) for x in (104_873.2, 0.012345, 999.6, 2.0)] == [
        "105,000",
        "0.0123",
        "1,000",
        "2.00",
    ]
    assert [percent(x) for x in (0.456, 0.034, 0.9996, 1)] == ["46%", "3.4%", "99.960%", "100%"]
    assert _("{n:row|rows} {text}", n=1200, text="{n}") == "1,200 rows {n}"


@pytest.mark.parametrize("lang", ["en", "ko"])
def test_the_workbooks_lives_read_back_as_the_lives_file_does(run, run_json, tmp_path, lang):
    sheet, plain = tmp_path / "r.xlsx", tmp_path / "plain.csv"
    run("analyze", DATA / "depot", "--out", sheet, "--lives", plain, "--lang", lang)
    found = [
        run_json(
            "spares",
            path,
            "--only",
            f"{part}=door relay",
            "--unit",
            "km",
            "--distance-per-day",
            300,
        )
        for path, part in ((plain, "part"), (sheet, "Part" if lang == "en" else "부품"))
    ]
    failures = [[month["failures"] for month in each["months"]] for each in found]
    assert failures[1] == pytest.approx(failures[0])
    assert min(failures[0]) > 0


def test_a_cost_curve_is_in_view_where_replacing_does_not_pay():
    chart = cost_curve(age_replacement(Weibull(0.7, 2000), 4, 5), 1000, "km", 1, "Cost")
    assert min(chart["data"][0]["y"]) < chart["layout"]["yaxis"]["range"][1] / 1.5
