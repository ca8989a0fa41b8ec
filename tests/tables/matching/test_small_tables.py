"""Moves, scopes and serials among the tables whose columns they share."""

import openpyxl
import pytest
from examples import note

from railrams import InputError, ReadOptions, read_tables

LOG = "date,asset,part|2024-01-05,C1,door|2024-03-05,C2,door|2024-04-05,C3,lamp"


@pytest.mark.parametrize(
    ("name", "text", "table"),
    [
        ("moves", "asset,date,line|T1,2024-02-01,2", "moves"),
        ("moves", "asset,type,date,parent,line,depot,remarks|C1,car,2024-02-01,T2,2,N,x", "moves"),
        ("train transfers 2024", "Train,Date,Depot|T1,2024-02-01,North", "moves"),
        ("이동이력", "차량번호,일자,호선|T1,2024-02-01,2", "moves"),
        ("a", "asset,date,parent|C1,2024-02-01,T2", "moves"),
        ("a", "Car,Date,From set,To set,Remarks|C1,2024-02-01,T1,T2,damaged", "moves"),
        ("a", "Trainset,Effective date,Line|T1,2024-02-01,2", "moves"),
        ("a", "차량번호,전속일,변경후호선,차량기지|T1,2024-02-01,2,군자", "moves"),
        ("a", "scope,part|C4,door", "scopes"),
        ("a", "Overhaul,Part no,Description|C4,D1,door", "scopes"),
        ("a", "검종,교체부품|전반검사,출입문", "scopes"),
        ("a", "Serial No,Part,Manufacturer,Delivery date|S1,door,A,2020-01-01", "serials"),
        ("a", "S/N,Part no,Part name,Lot|S1,D1,door,7", "serials"),
        ("a", "제조번호,부품명,제작사|S1,출입문,가", "serials"),
        ("a", "date,asset,line|2024-02-01,T1,2", "events"),
        ("a", "date,asset,line,depot|2024-02-01,T1,2,North", "events"),
        ("a", "date,car,trainset,part|2024-02-01,C1,T1,door", "events"),
        ("removed", "date,asset,line|2024-02-01,T1,2", "events"),
        ("a", "date,asset,parent,part|2024-02-01,C1,T1,door", "events"),
        ("a", "date,part,serial,supplier|2024-02-01,door,S1,A", "events"),
        ("a", "date,asset,part,scope|2024-02-01,C1,door,C4", "events"),
        ("a", "asset,parent,line,depot|C1,T1,2,North", "assets"),
        ("a", "asset,parent,delivery date|C1,T1,2020-01-01", "assets"),
        ("assets", "asset,parent,date|C1,T1,2020-01-01", "assets"),
        ("a", "asset,type,serial number,manufacturer|C1,car,S1,A", "assets"),
        ("a", "asset,date,line,distance|T1,2024-02-01,2,100", "usage"),
        ("a", "type,part,scope|car,door,C4", "bom"),
        ("a", "part,supplier,batch,stock|door,A,7,3", "parts"),
        ("a", "part,scope,failure_cost|door,C4,300", "parts"),
    ],
)
def test_each_table_is_taken_for_what_it_is(write, name, text, table):
    assert [source.table for source in read_tables(write(**{name: text})).sources] == [table]


def test_a_list_that_may_be_a_log_or_moves_is_asked_about(write):
    tables = read_tables(write(events=LOG, a="asset,date,line|T1,2024-02-01,2"))
    assert "a list of moves" in note(tables, "not-a-log").message
    assert (tables["events"].height, tables["moves"].height) == (3, 0)


def test_a_file_named_for_moves_says_what_it_lacks(write):
    with pytest.raises(InputError, match="moves table, but has no column for date"):
        read_tables(write(moves="asset,line|T1,2"))


def test_a_dash_takes_a_car_out_and_an_empty_cell_changes_nothing(write):
    moves = "asset,date,parent,line|C1,2024-01-01,–,-|C2,2024-01-01,,2|C3,2024-01-01,,"
    tables = read_tables(write(moves=moves + "|C2,2024-01-01,T1,"))
    assert tables["moves"]["asset", "parent", "line"].rows() == [
        ("C1", "-", None),
        ("C2", "T1", "2"),
    ]
    assert [place.row for place in note(tables, "blank-moves").places] == [4]


def test_out_of_one_trainset_and_into_another_on_one_day_is_one_move(write):
    tables = read_tables(write(moves="asset,date,parent|C1,2024-01-01,T2|C1,2024-01-01,-"))
    assert (tables["moves"]["parent"].to_list(), tables.notes) == (["T2"], ())


def test_names_are_spelt_alike_across_the_new_tables(write):
    tables = read_tables(
        write(
            assets="asset,line,depot|T1,Red,North|T2,Red,North|0031,,",
            moves="asset,date,parent,line,depot|31,2024-01-01,t1,RED,north",
            events="date,asset,kind,scope,serial_on|2024-02-01,T1,overhaul,c 4,g01",
            scopes="scope,part|C4,DOOR",
            serials="serial,part|G01,Door",
            parts="part,stock|door,1",
        )
    )
    moved = tables["moves"]["asset", "parent", "line", "depot"]
    assert moved.rows() == [("0031", "T1", "Red", "North")]
    assert tables["events"]["scope", "serial_on"].rows() == [("C4", "G01")]
    assert {*tables["scopes"]["part"], *tables["serials"]["part"]} == {"door"}


def test_overhauls_are_read_from_an_exports_types(write):
    types = "CM", "Overhaul", "ZM05 Preventive overhaul", "전반검사", "C4", "개조"
    rows = (f"{n},2024-01-0{n},T1,{word}" for n, word in enumerate(types, 1))
    folder = write(orders="|".join(["WONUM,REPORTDATE,ASSETNUM,WORKTYPE", *rows]))
    events = read_tables(folder, ReadOptions(words={"C4": "overhaul"}))["events"]
    assert events["kind"].to_list() == ["failure", *["overhaul"] * 4, "modification"]
    assert events["scope"].to_list() == [None, None, *types[2:5], None]


def test_a_file_of_overhauls_holds_no_failures(write):
    tables = read_tables(write(events=LOG, overhauls="date,asset,scope|2024-02-01,C1,C4"))
    assert tables["events"].filter(scope="C4")["kind"].to_list() == ["overhaul"]


def test_a_column_called_found_that_holds_something_else_stops_nothing(write):
    folder = write(events="date,asset,found|2024-01-05,C1,Kim|2024-01-06,C1,Lee")
    tables = read_tables(folder, ReadOptions(strict=True))
    assert note(tables, "column-not-understood").values["column"] == "found"


@pytest.mark.parametrize(
    ("only", "assets"),
    [
        (("line", "2"), {"T1", "T2", "C1", "C2"}),
        (("asset", "T2"), {"T2", "C1", "C2"}),
        (("depot", "North"), {"T3", "C3"}),
    ],
)
def test_a_filter_keeps_each_asset_that_ever_fits_it(write, only, assets):
    folder = write(
        assets="asset,parent,line|T1,,1|T2,,2|T3,,1|C1,T1,|C2,T2,|C3,T3,",
        moves="asset,date,parent,line,depot|T1,2024-02-01,,2,|C1,2024-03-01,T2,,|"
        "T3,2024-02-01,,,North",
        events=LOG,
    )
    tables = read_tables(folder, ReadOptions(only=[only]))
    for name in "assets", "moves", "events":
        assert set(tables[name].filter("selected")["asset"]) == assets & set(tables[name]["asset"])


def test_a_filter_on_suppliers_is_refused(write):
    folder = write(events=LOG, serials="serial,supplier|S1,A")
    with pytest.raises(InputError, match="only the table of serials"):
        read_tables(folder, ReadOptions(only=[("supplier", "A")]))


@pytest.mark.parametrize(("language", "sheet"), [("en", "moves"), ("ko", "이동이력")])
def test_the_blank_workbook_takes_the_new_tables(run, tmp_path, language, sheet):
    run("template", path := tmp_path / "blank.xlsx", "--lang", language)
    book = openpyxl.load_workbook(path)
    at = book.sheetnames.index(sheet)
    rows = ["C1", "2024-02-01", "-", "2", "North"], ["C4", "door"], ["S1", "door", "A", "7"]
    for each, row in zip(book.worksheets[at:], rows, strict=True):
        each.append(row)
    book.save(path)
    tables = read_tables(path)
    assert tables["moves"]["parent", "line", "depot"].rows() == [("-", "2", "North")]
    assert tables["scopes"]["scope", "part"].rows() == [("C4", "door")]
    assert tables["serials"]["supplier", "batch"].rows() == [("A", "7")]
