"""Nested bills, rule sets, codes, exclusions and predictions, on a fleet small enough to add up."""

import polars as pl
import pytest
from examples import DATA, codes, index, note

from railrams import InputError, ReadOptions, Settings, analyze, bill_views, read_tables

FLEET = {
    "assets": "asset,type,in_service|A,car,2020-01-01|B,car,2020-01-01",
    "usage": (
        "asset,date,distance|A,2020-01-01,0|A,2020-04-10,1000|B,2020-01-01,0|B,2020-04-10,2000"
    ),
    "bom": """type,subsystem,part,part_of,position,quantity,lru
        car,Doors,door,,L,,|car,Doors,door,,R,,|car,,leaf,door,,2,|car,,control,door,,,yes
        car,,board,control,,3,|car,,chip,board,,4,|car,Lighting,lamp,,,10,""",
}
RULES = (
    "view,group,part,position|side,Left,,L|side,Right,,R|"
    "trade,Electrical > {subsystem},control,|trade,Other,,"
)


def log(*rows):
    return "|".join(["date,asset,part,position,kind", *rows])


def node(analysis, view, key):
    return analysis.trees.filter(view=view, key=key).row(0, named=True)


def test_quantities_multiply_down_the_tree(write):
    views = bill_views(read_tables(write(bom=FLEET["bom"])))
    totals = views.bill.group_by("part", "lru").agg(pl.col("quantity").sum())
    assert set(totals["part", "lru", "quantity"].rows()) == {
        ("door", False, 2),
        ("leaf", True, 4),
        ("control", True, 2),
        ("board", False, 6),
        ("chip", False, 24),
        ("lamp", True, 10),
    }
    assert views.nodes.filter(view="master", key="Doors")["quantities"].to_list() == [
        [{"type": "car", "quantity": 6}]
    ]


@pytest.mark.parametrize(
    ("rows", "doubted"),
    [
        ("relay,,,|lamp,,10,", ["relay"]),
        ("relay,,n/a,|lamp,,10,", ["relay"]),
        ("relay,A,,|door,,,|lamp,,10,door", []),
        ("relay,,,|lamp,,,", []),
    ],
)
def test_a_gap_among_the_quantities_is_pointed_out(write, rows, doubted):
    bom = "|car,".join(["type,part,position,quantity,part_of", *rows.split("|")])
    found = analyze(read_tables(write(**FLEET | {"bom": bom}, events=log("2020-02-01,A,lamp,,"))))
    notes = [each for each in found.notes if each.code == "quantity-assumed"]
    assert [place.value for each in notes for place in each.places] == doubted


def test_cycles_and_orphans_are_named(write):
    with pytest.raises(InputError, match=r"inside themselves: (a, b|b, a)\..*row"):
        bill_views(read_tables(write(bom="type,part,part_of|car,top,|car,a,b|car,b,a|car,c,a")))
    views = bill_views(
        read_tables(write(bom="type,part,part_of|car,top,|car,a,lost|car,b,a|van,c,top"))
    )
    assert note(views, "bom-orphans").values == {
        "names": ["a", "b", "c"],
        "parents": ["lost", "top"],
    }


def test_replacing_an_assembly_renews_what_it_holds(write):
    events = log(
        "2020-01-01,B,lamp,,preventive",
        "2020-01-21,A,door,L,preventive",
        "2020-02-20,A,chip,L,failure",
    )
    lives = analyze(read_tables(write(**FLEET, events=events))).lives.filter(asset="A")
    assert lives.filter(part="control")["position", "ended_by", "age"].rows() == [
        ("L", "preventive", 200),
        ("L", "failure", 300),
        ("L", "running", 500),
        ("R", "running", 1000),
    ]
    assert lives.filter(part="leaf", ended_by="preventive")["position"].to_list() == ["L/1", "L/2"]


def test_indices_roll_up_along_each_view(write):
    events = log(
        "2020-01-01,A,control,L,failure",
        "2020-02-01,B,leaf,L,failure",
        "2020-03-01,B,control,,failure",
        "2020-03-02,B,door,R,failure",
    )
    found = analyze(read_tables(write(**FLEET, events=events, rules=RULES)))
    assert (
        node(found, "master", "Doors > door")["mdbf"]
        == index(found, "subsystem", "Doors")["mdbf"]
        == 750
    )
    assert node(found, "trade", "Electrical > Doors > control")["failures"] == 2
    left = node(found, "side", "Left")
    assert (left["failures"], left["mdbf"], left["uncertain"] > 0) == (2, None, True)
    assert note(found, "no-rule").values["names"] == ["lamp"]


def test_a_filter_on_an_assembly_keeps_its_parts(write):
    folder = write(**FLEET, events=log("2020-01-01,A,lamp,,failure", "2020-02-01,B,leaf,L,failure"))
    found = analyze(read_tables(folder, ReadOptions(only=[("subsystem", "Doors")])))
    assert (index(found)["failures"], {part.part for part in found.parts}) == (
        1,
        {"leaf", "control"},
    )


@pytest.mark.parametrize("folder", ["depot", "depot-korean"])
def test_the_master_tree_agrees_with_the_indices(folder):
    found = analyze(read_tables(DATA / folder), Settings(trees=True))
    tops = found.trees.filter(view="master", depth=0).sort("key")
    assert tops["key", "failures", "mdbf"].equals(
        found.indices.filter(level="subsystem")["key", "failures", "mdbf"]
    )


def test_codes_give_the_part_the_chargeability_and_their_segments(write):
    events = (
        "date,asset,code|2020-01-01,A,A-01-02-1-1-N7|2020-02-01,A,b010311n7|"
        "2020-03-01,B,A-02-02-1-7-lamp|2020-03-02,B,EUDO"
    )
    segments = "segment,value,description,chargeable|symptom,1,Dead,|cause group,7,Vandals,no"
    found = analyze(
        read_tables(write(**FLEET, events=events, segments=segments, parts="part,number|leaf,N7"))
    )
    assert (index(found)["failures"], index(found, "part", "leaf")["failures"]) == (3, 2)
    assert found.segments.filter(level="symptom", key="01")["name", "failures", "mdbf"].row(0) == (
        "Dead",
        2,
        1500,
    )
    assert {"code-not-segmented", "unknown-segment"} <= set(codes(found))


def test_an_operators_own_codes_stay_whole(write):
    found = analyze(read_tables(write(events="date,code|2020-01-01,E1234567|2020-02-01,E7654321")))
    assert (found.segments.height, found.parts) == (0, ())


@pytest.mark.parametrize("name", ["lighting", "LAMP"])
def test_a_consumable_is_excluded_but_shown(write, name):
    events = log(
        "2020-01-01,A,lamp,,failure", "2020-02-01,B,lamp,,failure", "2020-03-01,B,leaf,L,failure"
    )
    found = analyze(read_tables(write(**FLEET, events=events)), Settings(excluded=[name]))
    assert (index(found)["mdbf"], index(found, "asset", "A")["failures"]) == (3000, 0)
    lamp = index(found, "part", "lamp")
    assert (
        lamp["failures"],
        lamp["excluded"],
        found.pareto.filter(level="part")["share"].to_list(),
    ) == (2, True, [1])


def test_target_prediction_and_field_stand_side_by_side(write):
    folder = write(
        **FLEET,
        events=log("2020-01-01,A,leaf,L,failure"),
        targets="subsystem,mtbf,weight|,10,|Doors,,3|Bogie,,1|Lighting,,",
        parts="part,predicted_rate|leaf,0.001|control,0.003",
    )
    found = analyze(read_tables(folder), Settings(speed=10, excluded=["Lighting"]))
    rows = {row["key"]: row for row in found.targets.to_dicts()}
    assert [rows["Doors"][key] for key in ("target", "predicted", "estimate")] == pytest.approx(
        [40 / 3, 100, 300]
    )
    assert (rows["Bogie"]["status"], rows["Lighting"]["status"]) == ("no-data", "excluded")
    assert rows["all"]["predicted"] == pytest.approx(100)
    assert index(analyze(read_tables(folder), Settings(speed=10)))["predicted_mtbf"] is None


def test_a_predicted_rate_in_another_unit_is_not_used(write):
    folder = write(
        **FLEET,
        events=log("2020-01-01,A,leaf,L,failure"),
        parts="part,predicted rate (FPMH)|leaf,3",
    )
    found = analyze(read_tables(folder), Settings(speed=10))
    assert ("not-hours" in codes(found), found.indices["predicted_mtbf"].count()) == (True, 0)


TWO_UNITS = (
    "type,subsystem,part,part_of,position,lru|car,Brake,valve,,,yes|car,,relay,valve,,|"
    "car,Doors,drive,,L,yes|car,Doors,drive,,R,yes|car,,relay,drive,A,|car,,diode,drive,,"
)


def test_the_subsystem_or_the_position_tells_which_unit_held_the_part(write):
    events = (
        "date,asset,part,subsystem,position|2020-01-01,A,relay,Brake,|"
        "2020-02-01,A,relay,,R.A|2020-03-01,B,relay,,"
    )
    found = analyze(read_tables(write(**FLEET | {"bom": TWO_UNITS}, events=events)))
    assert found.lives.filter("failed")["part", "position"].rows() == [
        ("drive", "R"),
        ("valve", "1"),
    ]
    assert note(found, "which-lru").values["count"] == 1
    assert "position-drawn" not in codes(found)


def test_choosing_a_unit_keeps_the_failures_inside_it(write):
    folder = write(**FLEET, events=log("2020-01-01,A,chip,L,failure", "2020-02-01,A,lamp,,failure"))
    found = analyze(read_tables(folder, ReadOptions(only=[("part", "control")])))
    assert (index(found)["failures"], index(found, "part", "control")["failures"]) == (1, 1)


def test_parts_in_one_unit_keep_their_own_fmea_figures(write):
    fmea = (
        "part,mode,failure_rate,mode_ratio,operating_hours|board,open,1e-5,50%,|"
        "board,short,,50%,|chip,open,1e-7,,100"
    )
    found = analyze(
        read_tables(write(**FLEET, events=log("2020-01-01,A,chip,L,failure"), fmea=fmea))
    )
    assert [mode.criticality for mode in found.modes] == pytest.approx([5, 5, 1e-5])


def test_one_part_in_two_subsystems_goes_by_the_logs_subsystem(write, run_json):
    rows = [
        "2020-01-01,A,relay,Door,open",
        *(f"2020-02-0{n},A,relay,Light,open" for n in range(1, 6)),
    ]
    folder = write(
        **FLEET | {"bom": "type,subsystem,part,quantity|car,Door,relay,2|car,Light,relay,2"},
        events="|".join(["date,asset,part,subsystem,mode", *rows]),
        fmea="subsystem,part,mode,severity_level,occurrence_level|Door,relay,open,1,4|Light,relay,open,4,1",
    )
    found = analyze(read_tables(folder), Settings(excluded=["Light"], trees=True))
    assert (index(found)["severity_1_failures"], found.pareto["share"].max()) == (1, 1)
    assert node(found, "master", "Light")["failures"] == 5
    assert run_json("rbd", "--records", folder, "--speed", 10, "--exclude", "Light")[
        "mttf"
    ] == pytest.approx(300)


@pytest.mark.parametrize(
    "fmea", ["part,mode,severity|door,m,10|lamp,n,1", "part,mode,severity_level|door,m,1|lamp,n,4"]
)
def test_an_assemblys_safety_mode_puts_its_units_first(write, fmea):
    parts = "part,current_interval,failure_cost|leaf,10,1|lamp,10,1000"
    events = log("2020-01-01,A,door,L,failure", "2020-02-01,A,lamp,,failure")
    due = analyze(read_tables(write(**FLEET, events=events, fmea=fmea, parts=parts))).due
    assert due["part"].unique(maintain_order=True).to_list() == ["leaf", "lamp"]


@pytest.mark.parametrize("names", [["2"], ["x", "#3"]])
def test_recording_a_position_by_its_own_name_renames_none(write, names):
    events = log(*(f"2020-0{n}-01,A,x,{name},failure" for n, name in enumerate(names, 1)))
    found = analyze(
        read_tables(write(**FLEET | {"bom": "type,part,quantity|car,x,3"}, events=events))
    )
    assert sorted(found.items.filter(asset="A")["position"]) == (
        ["1", "2", "3"] if names == ["2"] else ["#2", "#3", "x"]
    )
    assert set(found.lives.filter("failed")["position"]) == set(names)
