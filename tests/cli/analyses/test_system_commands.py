import csv
from math import exp

import openpyxl
import pytest
from examples import DATA

TRAIN = DATA / "train-subsystems.csv", "--target", 115


@pytest.mark.parametrize(("units", "hours"), [(1, 2058), (2, 1029), (5, 411.6)])
def test_the_brake(run_json, write, units, hours):
    text = (DATA / "brake-blocks.csv").read_text().replace("all,2", f"all,{units}")
    found = run_json("rbd", write(blocks=text) / "blocks.csv", "--speed", 30)
    assert found["mttf"] == pytest.approx(1 / (units * 485.9e-6))
    assert found["mttf"] == pytest.approx(hours, abs=0.05)
    assert found["distance"] * units == pytest.approx(61_741, abs=0.5)


def test_the_bridge(run_json):
    found = run_json("rbd", DATA / "bridge-network.csv", "--at", 1053.605)
    assert found["reliability"] == pytest.approx(0.97848, abs=1e-7)
    assert sorted("".join(sorted(cut)) for cut in found["cut_sets"]) == ["AB", "ACE", "BCD", "DE"]


def test_one_item_in_two_places_fails_once(run_json, write):
    rows = "top,,any,|left,top,,|right,top,,|A,left,,100|B,right,,100|air,left,,50|AIR,right,,50"
    found = run_json(
        "rbd", write(blocks=f"block,parent,needs,mtbf (h)|{rows}") / "blocks.csv", "--at", 10
    )
    assert found["reliability"] == pytest.approx(exp(-0.2) * (1 - (1 - exp(-0.1)) ** 2))


@pytest.mark.parametrize(("needs", "mttf"), [("2", 500 / 6), ("standby", 300), ("병렬", 1100 / 6)])
def test_copies_are_the_members_that_a_parent_needs(run_json, write, needs, mttf):
    folder = write(blocks=f"block,parent,needs,quantity,rate|fans,,{needs},,|fan,Fans,,3,0.01")
    assert run_json("rbd", folder / "blocks.csv")["mttf"] == pytest.approx(mttf)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("block,parent,rate|A,,1|B,nowhere,1", "parent of B"),
        ("block,parent,rate|A,,1|B,C,|C,B,", "circle"),
        ("block,parent,rate|A,,|B,A,", "just one of"),
        ("block,rate,mtbf|A,1,2", "just one of"),
        ("block,rate|A,1|A,1", "twice"),
        ("block,rate|A,1|B,x|C,1", "row 3"),
        ("block,parent,rate|A,,1|B,A,1", "no figures of its own"),
        ("block,parent,needs,rate|A,,3,|B,A,,1", "needs 3"),
        ("block,parent,needs,rate|A,,most,|B,A,,1", "whole number"),
        ("block,needs,quantity,rate|A,any,2,1", "no members"),
        ("block,parent,quantity,rate|A,,2,|B,A,,1|B,,,1", "copies"),
        ("block,parent,needs,rate|A,,standby,|B,A,,|C,B,,9", "standby"),
        ("block,rate (per million hours)|A,1", "rate"),
        ("block,mtbf (km)|A,1", "hours"),
        ("block,mtbf|,(years)|A,10", "hours"),
        ("block,distribution,mu (years),sigma|A,normal,10,1", "hours"),
        ("block,MTBF km|A,1", "MTBF km"),
        ("block,rate (%/h)|A,1", "hours"),
        ("block,from,to,rate|A,in,x,1|B,x,out,1|C,in,xx,1", "xx"),
        ("block,from,to,rate|A,in,end,1", "No path"),
        ("block,from,to,rate|A,in,x,1|A,x,out,2", "different figures"),
    ],
)
def test_a_faulty_diagram_is_refused(run, write, table, cause):
    assert cause in " ".join(run("rbd", write(own=table) / "own.csv", status=2).stderr.split())


def test_a_name_stays_text_in_the_drawing(run, write):
    folder = write(own="block,rate,mttr|<img src=x>,1,1|B,1,0")
    run("rbd", folder / "own.csv", "--at", 0, "--out", folder / "r.html")
    page = (folder / "r.html").read_text(encoding="utf-8")
    assert "&lt;img src=x&gt;</text>" in page
    assert "<img src=x>" not in page


def test_the_trains_allocation(run_json):
    found = run_json("allocate", *TRAIN)
    rows = {row["subsystem"].split()[0]: row for row in found["subsystems"]}
    targets = [rows[name]["target_mtbf"] for name in ("Doors", "Friction", "Car")]
    assert targets == pytest.approx([718.75, 898.4, 46_000], abs=0.05)
    assert (found["achieved_mtbf"], found["mtbf_if_rest_meet"]) == pytest.approx(
        (208.2, 156.3), abs=0.05
    )
    assert (len(found["unmeasured"]), rows["Lighting"]["status"]) == (3, "excluded")
    equal = run_json("allocate", *TRAIN, "--sharing", "equal")["subsystems"]
    assert {row["target_mtbf"] for row in equal} == {None, 12 * 115}


def test_a_similar_fleets_rates_serve_as_weights(run_json, write):
    folder = write(own="subsystem,similar_mtbf,predicted_mtbf,mtbf|A,100,400,199|B,300,400,")
    found = run_json("allocate", folder / "own.csv", "--target", 150)
    assert [(row["target_mtbf"], row["status"]) for row in found["subsystems"]] == [
        (pytest.approx(200), "missed"),
        (pytest.approx(600), "unmeasured"),
    ]
    assert found["predicted_mtbf"] == pytest.approx(200)


def test_a_block_takes_any_distribution(run_json, write):
    folder = write(own="block,distribution,mu,sigma|A,Lognormal,7,0.5")
    assert run_json("rbd", folder / "own.csv")["mttf"] == pytest.approx(exp(7.125))


def test_the_brakes_fmea(run_json):
    modes = run_json("fmea", DATA / "brake-fmea.csv")["modes"]
    scores = [8.367, 5.916, 5.292, 2.646, 7.0, 4.472, 4.583, 2.236]
    assert [row["score"] for row in modes] == pytest.approx(scores, abs=5e-4)
    assert [row["grade"] for row in modes] == ["I", "II", "II", "III", "I", "II", "II", "III"]


def test_a_remote_catastrophe_ranks_above_a_frequent_nuisance(run_json, write):
    folder = write(
        own="component,mode,severity_level,occurrence_level|A,often,3,1|,rare,1,4|,new,,"
    )
    found = run_json("fmea", folder / "own.csv")
    assert [(row["part"], row["rank"]) for row in found["modes"]] == [
        ("A", 2),
        ("A", 1),
        ("A", None),
    ]
    assert [row["score"] for row in found["modes"][:2]] == pytest.approx([6.32, 5.48], abs=0.005)
    assert [note["code"] for note in found["notes"]] == ["not-rated"]


def test_a_worksheet_as_people_keep_it(run, run_json, real_data, tmp_path):
    kept, filled = (real_data / "fmea" / f"fmea_dataset_{n}.csv" for n in ("combined", "filled"))
    found = run_json("fmea", kept, "--out", tmp_path / "back.xlsx", "--lang", "ko")
    with filled.open(encoding="utf-8-sig", newline="") as stream:
        expected = list(csv.reader(stream))[1:]
    keys = (
        "subsystem unit part mode effect severity cause occurrence controls detection "
        "stated_rpn action"
    )
    differing = [
        (row["row"], key)
        for row, cells in zip(found["modes"], expected, strict=True)
        for key, cell in zip(keys.split(), cells, strict=True)
        if str("" if row[key] is None else row[key]).split() != cell.split()
    ]
    # The authors also mended one typing slip when they filled the file.
    assert (len(expected), differing) == (330, [(139, "action")])
    (wrong,) = (note for note in found["notes"] if note["code"] == "wrong-rpn")
    assert [place["row"] for place in wrong["places"]] == [289]
    back = run_json("fmea", tmp_path / "back.xlsx")["modes"]
    assert [(r["part"], r["rpn"]) for r in back] == [(r["part"], r["rpn"]) for r in found["modes"]]


def test_a_figure_merged_over_two_rows(run, run_json, tmp_path):
    def merged(*rows):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.active.merge_cells("B2:B3")
        book.save(tmp_path / "own.xlsx")
        return tmp_path / "own.xlsx"

    blocks = merged(("block", "quantity", "mtbf"), ("A", 4, 1000), ("B", None, 1000))
    assert "merged" in run("rbd", blocks, status=2).stderr
    modes = merged(("mode", "severity_level", "occurrence_level"), ("x", 1, 5), ("y", None, 1))
    assert run_json("fmea", modes)["modes"][1]["score"] == 10
