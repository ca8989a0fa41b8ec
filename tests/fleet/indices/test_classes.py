"""Trains and fixed plant: each has the figures that it would have alone."""

import polars as pl
import pytest
from examples import codes, index, note
from mixed_depots import BOTH, PLANT, TRAINS
from openpyxl import load_workbook
from polars.testing import assert_frame_equal

from railrams import Settings, analyze, read_tables
from railrams.fleet.history.assets.class_words import class_by_name
from railrams.fleet.indices.drill_down import Scope, breakdown
from railrams.fleet.settings import LEVELS

EVERY_LEVEL = Settings(monthly=LEVELS, trees=True)


@pytest.fixture
def both(write):
    return analyze(read_tables(write(**BOTH)), EVERY_LEVEL)


@pytest.mark.parametrize(("name", "tables"), [("train", TRAINS), ("fixed", PLANT)])
def test_each_class_has_the_figures_that_it_has_alone(write, name, tables):
    alone, both = (analyze(read_tables(write(**each)), EVERY_LEVEL) for each in (tables, BOTH))
    assert "asset_class" not in alone.indices
    assert not {"class-inferred", "class-assumed"} & set(codes(alone))
    for frame in "indices", "monthly", "rolling":
        rows = getattr(both, frame).filter(pl.col("level") != "fleet", asset_class=name)
        rows = rows.with_columns(
            level=pl.col("level").replace("class", "fleet"),
            key=pl.when(level="class")
            .then(pl.lit("all"))
            .otherwise(pl.col("key").str.strip_suffix(" (fixed)")),
        )
        expected = getattr(alone, frame)
        given = [column for column in expected.columns if expected[column].count()]
        assert_frame_equal(rows.select(given), expected.select(given))


def test_the_fleet_and_its_targets_are_the_trains(both):
    assert index(both) | {"level": "class", "key": "train"} == index(both, "class", "train")
    assert index(both)["operational_availability"] == pytest.approx(0.988)
    assert index(both, "class", "fixed")["operational_availability"] == pytest.approx(0.999)
    assert both.targets["estimate"].to_list() == pytest.approx([10_000 / 3, 5000])
    assert "point machine" in note(both, "class-inferred").message


def test_a_key_names_one_row_and_no_failure_is_lost(both):
    assert not both.indices.select("level", "key").is_duplicated().any()
    assert both.indices.filter(level="line")["key"].to_list() == ["1", "2", "1 (fixed)", "9"]
    for level in "class", "line", "depot", "type", "subsystem", "part", "code":
        assert both.indices.filter(level=level)["failures"].sum() == both.failures.height == 7
    assert both.pareto.filter(level="code", by="failures")["cumulative_share"][-1] == 1


def test_a_node_of_a_tree_is_of_one_class(both):
    nodes = both.trees.filter(view="master", depth=0).sort("key")
    assert nodes["key", "asset_class", "failures", "hours"].rows() == [
        ("Doors", "train", 1, 10_000),
        ("Drive", "fixed", 3, 24_000),
        ("Electrical", "train", 2, 10_000),
    ]
    assert "tree-nodes-shared" in codes(both)


@pytest.mark.parametrize(
    ("scope", "by", "expected"),
    [
        (Scope(), "fleet", [("all", "train", 3, 10_000)]),
        (Scope(line="1"), "class", [("train", "train", 2, 5000), ("fixed", "fixed", 2, 12_000)]),
        (Scope(line="9"), "fleet", [("all", "fixed", 2, 12_000)]),
        (Scope(part="motor"), "fleet", [("all", "fixed", 3, 24_000)]),
        (Scope(part="relay"), "depot", [("N", "train", 2, 10_000)]),
        (Scope(part="relay"), "position", [("car / 1", "train", 2, 10_000)]),
        (Scope(part="relay", asset_class="fixed"), "depot", [("N", "fixed", 1, 24_000)]),
        (Scope(asset="P1"), "fleet", [("all", "fixed", 2, 12_000)]),
    ],
)
def test_the_drill_down_is_of_one_class(both, scope, by, expected):
    rows = breakdown(both.history, scope, by, both.settings)
    assert rows["key", "asset_class", "failures", "hours"].rows() == expected


def test_a_failure_of_no_asset_goes_by_its_part(write):
    events = BOTH["events"] + "|2021-05-05,,motor,,|2021-05-06,,relay,,|2021-05-07,,,,"
    analysis = analyze(read_tables(write(**BOTH | {"events": events})))
    assert analysis.indices.filter(level="class")["failures"].to_list() == [5, 5]


def test_a_class_that_logs_no_downtime_has_no_availability(write):
    events = TRAINS["events"] + "|2021-05-05,P1,motor,M1,"
    analysis = analyze(read_tables(write(**BOTH | {"events": events})))
    assert index(analysis, "class", "fixed")["operational_availability"] is None


@pytest.mark.parametrize(
    ("rows", "usage", "expected", "said"),
    [
        ("X,,set,", "", "train", None),
        ("X,,Class 377,", "", "train", "class-assumed"),
        ("X,,Class 377,|X1,X,,", "", "train", None),
        ("X,,변전소,|X1,X,정류기,", "", "fixed", "class-inferred"),
        ("X,,,|X1,X,escalator,", "", "fixed", "class-inferred"),
        ("X,,NS-AM,", "|X,2021-01-01,,0|X,2021-04-01,,900", "fixed", "class-inferred"),
        ("X,,Signal,", "|X,2021-01-01,0,|X,2021-04-01,900,", "train", None),
        ("X,,NS-AM,fixed|X1,X,,", "", "fixed", None),
        ("X,,NS-AM,|Y,,NS-AM,fixed", "", "fixed", None),
        ("X,,lift,train", "", "train", None),
        ("X,,set,train|X1,X,,fixed", "", "train", "class-overruled"),
    ],
)
def test_the_class_is_stated_or_inferred(write, rows, usage, expected, said):
    folder = write(
        assets="asset,parent,type,asset_class|T1,,set,|" + rows,
        usage="asset,date,km,cycles|T1,2021-01-01,0,|T1,2021-04-11,10000," + usage,
        events="date,asset|2021-02-01,T1",
    )
    analysis = analyze(read_tables(folder))
    assets = analysis.history.register.frame.filter(pl.col("asset").str.starts_with("X"))
    assert set(assets["asset_class"]) == {expected}
    assert [code for code in codes(analysis) if code.startswith("class-")] == [said] * bool(said)


def test_the_names_of_types():
    fixed = ["Point Machines", "point_machine", "선로 전환기", "PSD-2", "train wash", "전차선"]
    trains = ["catenary car", "Signal test train", "EMU", "전차선 점검차", "station shuttle"]
    found = class_by_name(pl.Series([*fixed, *trains, "switcher", "A", None]))
    assert found.to_list() == ["fixed"] * 6 + ["train"] * 5 + [None] * 3


def test_a_demonstration_is_of_one_class(write, run_json):
    terms = "--lower", 1000, "--plan", "IIID", "--measure", "mtbf"
    found = run_json("demonstrate", write(**BOTH), *terms)
    assert found["estimate"] == pytest.approx(10_000 / 3)
    assert "fixed-plant-not-in-test" in [each["code"] for each in found["notes"]]


@pytest.mark.parametrize(("lang", "fixed"), [("en", "Fixed plant"), ("ko", "지상설비")])
def test_every_output_shows_both(write, run, tmp_path_factory, lang, fixed):
    page, book = (tmp_path_factory.mktemp("out") / name for name in ("a.html", "a.xlsx"))
    shown = run("analyze", write(**BOTH), "--out", page, "--out", book, "--lang", lang).output
    for text in shown, page.read_text(encoding="utf-8"):
        assert text.index("98.80%") < text.index("99.90%")
        assert fixed in text
    cells = [row[:2] for sheet in load_workbook(book) for row in sheet.values]
    assert any(row[1:] == (fixed,) for row in cells)
