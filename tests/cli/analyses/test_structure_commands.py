from xml.etree import ElementTree

import openpyxl
import pytest
from examples import DATA

DEPOT = "--records", DATA / "depot", "--speed", 30


@pytest.mark.parametrize("language", ["en", "ko"])
def test_the_starter_train_is_whole(run, run_json, tmp_path, language):
    run("starter", tmp_path, "--lang", language)
    found = run_json("bom", tmp_path, "--strict")
    assert [note for note in found["notes"] if note["level"] != "info"] == []
    assert len({row["subsystem"] for row in found["bill"]}) == 14
    totals = {}
    for row in found["trees"]:
        totals[row["view"]] = totals.get(row["view"], 0) + (row["depth"] == 0) * sum(
            each["quantity"] for each in row["quantities"]
        )
    assert list(totals.values()) == [sum(row["quantity"] * row["lru"] for row in found["bill"])] * 4
    assert "records" in run("starter", tmp_path, status=2).stderr


def test_a_code_is_composed_explained_and_checked(run, run_json, write):
    (found,) = run_json("code", "--compose", "a", 6, 3, 1, 1, "A02")["codes"]
    assert (found["code"], found["meanings"]["symptom"]) == ("A-06-03-1-1-A02", "Leaks")
    assert "Symptom 77" in run("code", "A-77-03-1-1-x", status=2).stderr
    own = write(segments="segment,value,description|symptom,77,Hums") / "segments.csv"
    assert (
        run_json("code", "A-77-03-1-1-x", "--segments", own)["codes"][0]["meanings"]["symptom"]
        == "Hums"
    )


def test_with_no_diagram_the_bill_in_series_gives_the_trains_mtbf(run_json):
    whole = run_json("analyze", *DEPOT[1:])
    assert (
        run_json("rbd", *DEPOT)["mttf"]
        == whole["diagram"]["mttf"]
        == pytest.approx(whole["indices"][0]["mtbf"])
    )


def test_a_bill_with_predictions_alone_names_what_it_lacks(run_json, write):
    folder = write(
        bom="type,part,quantity|car,a,3|car,b,1|car,c,1",
        parts="part,predicted_rate|a,0.001|b,0.002",
    )
    found = run_json("rbd", "--records", folder)
    assert found["mttf"] == pytest.approx(200)
    assert any(note["code"] == "parts-without-estimate" for note in found["notes"])


def test_blocks_take_a_parts_field_estimate(run, run_json, write):
    relay = next(p for p in run_json("analyze", *DEPOT[1:])["parts"] if p["part"] == "door relay")
    file = (
        write(own="block,parent,needs,quantity,part|pair,,any,,|relay,pair,,2,Door Relay")
        / "own.csv"
    )
    assert run_json("rbd", file, *DEPOT)["mttf"] == pytest.approx(1.5 * relay["mean"]["value"] / 30)
    assert "--records" in run("rbd", file, status=2).stderr
    assert "--speed" in run("rbd", file, *DEPOT[:2], status=2).stderr
    write(own="block,part,distribution|relay,door relay,weibull")
    scale = relay["weibull"]["parameters"]["scale"]
    assert run_json("rbd", file, *DEPOT, "--at", scale / 30)["reliability"] == pytest.approx(
        0.3678794
    )


def test_flows_are_drawn_with_their_names_as_text(run, write):
    folder = write(flows="from,to,flow|<b>,B,air & oil|b,<B>,back|B,B,self")
    run("fbd", folder / "flows.csv", "--svg", folder / "a.svg")
    texts = [each.text for each in ElementTree.parse(folder / "a.svg").iterfind(".//{*}text")]
    assert sorted(texts) == ["<b>", "B", "air & oil", "back", "self"]


def test_criticality_numbers(run_json, write):
    rows = (
        "valve,leaks,2,2e-5,0.5,0.1,100|,sticks,1,,0.3,,|,drifts,2,,0.2,0.5,|pump,stops,1,1e-5,,,"
    )
    file = (
        write(
            fmea=f"part,mode,severity_level,failure_rate,mode_ratio,effect_probability,operating_hours|{rows}"
        )
        / "fmea.csv"
    )
    found = run_json("fmea", file, "--mission-hours", 10)
    assert [row["criticality"] for row in found["modes"]] == pytest.approx([1e-4, 6e-4, 2e-4, 1e-4])
    assert [(row["part"], round(row["criticality"], 9)) for row in found["items"]] == [
        ("valve", 6e-4),
        ("pump", 1e-4),
        ("valve", 3e-4),
    ]


def test_the_matrix_is_a_setting(run, run_json, tmp_path):
    scales = tmp_path / "scales.toml"
    scales.write_text(f"matrix = {[['I'] * 5, *[['IV'] * 5] * 3]}")
    found = run_json("fmea", DATA / "brake-fmea.csv", "--scales", scales)
    assert [row["grade"] for row in found["modes"]] == ["I"] + ["IV"] * 7
    scales.write_text("grades = 1")
    assert "grade_from" in run("fmea", DATA / "brake-fmea.csv", "--scales", scales, status=2).stderr


def test_a_worksheet_keeps_its_own_columns_through_two_rounds(run, write):
    folder = write(fmea="part,mode,Owner,severity_level,occurrence_level|valve,leaks,=A1,1,2")
    run("fmea", folder / "fmea.csv", "--out", folder / "a.xlsx")
    run("fmea", folder / "a.xlsx", "--out", folder / "b.xlsx")
    first, second = (
        list(openpyxl.load_workbook(folder / name)["FMEA"].values) for name in ("a.xlsx", "b.xlsx")
    )
    assert first == second
    assert dict(zip(*first, strict=True))["Owner"] == "=A1"


def test_equal_shares_need_no_weights(run_json, write):
    file = write(own="subsystem,mtbf|a,1|b,2") / "own.csv"
    found = run_json("allocate", file, "--target", 10, "--sharing", "equal")
    assert [row["target_mtbf"] for row in found["subsystems"]] == [20, 20]
