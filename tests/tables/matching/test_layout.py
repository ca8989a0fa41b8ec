import pytest
from examples import codes, note

from railrams import InputError, ReadOptions, read_tables
from railrams.tables.schemas.history_tables import HISTORY


@pytest.mark.parametrize(
    ("headers", "table"),
    [
        ("Failure date,Car No.,Component,Odometer", "events"),
        ("Vehicle,Date,Odometer (km),Line,Remarks", "usage"),
        ("차량번호,편성번호,차종,도입일", "assets"),
        ("Month,Number of Failures,Total Miles", "totals"),
        ("Date,Failures,km", "totals"),
        ("Car type,Part,Qty", "bom"),
        ("Part,Failure cost", "parts"),
        ("Code,Description", "codes"),
        ("Subsystem,MKBF", "targets"),
        ("Part,Mode,Severity level,Occurrence level", "fmea"),
    ],
)
def test_a_table_is_recognised_by_its_columns(write, headers, table):
    assert list(read_tables(write(export=headers)).frames) == [table]


@pytest.mark.parametrize("table", HISTORY, ids=lambda table: table.name)
@pytest.mark.parametrize("language", ["name", "korean"])
def test_each_table_reads_its_own_headers(write, table, language):
    headers = ",".join(getattr(column, language) for column in table.columns)
    (source,) = read_tables(write(export=headers)).sources
    assert source.columns == {column.name: getattr(column, language) for column in table.columns}


@pytest.mark.parametrize(
    ("name", "headers", "missing"),
    [
        ("events", "When,Part", "date"),
        ("march", "When,Asset,Part,Delay", "date"),
        ("x", "Date,Failures", "distance"),
    ],
)
def test_a_table_that_lacks_a_column_is_not_taken_for_another(write, name, headers, missing):
    with pytest.raises(InputError, match=rf"`columns` \({missing}=HEADER"):
        read_tables(write(**{name: headers}))


def test_titles_units_repeated_headers_and_totals_are_not_data(write):
    text = "Depot log|Date:,2021-04-01||,date,delay|,,(s)|,2021-03-05,120"
    text += "|,date,delay|,2021-03-06,60|,,|,Total,180"
    tables = read_tables(write(events=text))
    assert tables["events"].select("row", "delay_minutes").rows() == [(6, 2), (8, 1)]
    assert [place.row for place in note(tables, "totals-row").places] == [7, 10]


def test_column_overrides_the_match(write):
    folder = write(events="Seen,Date,Car,Trainset|2021-01-01,2021-02-02,c,t")
    assert "Trainset" in note(read_tables(folder), "rival-headers").message
    tables = read_tables(folder, ReadOptions(columns={"date": "seen", "events.asset": "Trainset"}))
    assert (tables["events"]["date"][0].month, tables["events"]["asset"][0]) == (1, "t")
    with pytest.raises(InputError, match="Closed"):
        read_tables(folder, ReadOptions(columns={"date": "Closed"}))


def test_two_equally_likely_columns_are_refused(write):
    with pytest.raises(InputError, match="several columns that could be date"):
        read_tables(write(events="Sent date,Seen date,part|2021-01-01,2021-02-02,x"))


def test_all_problems_are_reported_at_once(write):
    folder = write(
        events="date,delay|01/02/2021,x", usage="asset,km", parts="part;failure_cost|a;1,234"
    )
    with pytest.raises(InputError) as error:
        read_tables([folder, folder / "absent.csv"])
    assert set(codes(error.value)) == {
        "no-such-file",
        "missing-column",
        "ambiguous-dates",
        "ambiguous-numbers",
        "unreadable-cells",
    }


def test_a_few_bad_rows_are_listed_and_many_are_refused(write):
    good = "|".join(f"2021-01-{day:02}" for day in range(1, 11))
    folder = write(events=f"date|{good}|soon")
    assert note(read_tables(folder), "unreadable-rows").places == (
        ("events.csv", 12, "date", "soon"),
    )
    with pytest.raises(InputError, match="soon"):
        read_tables(folder, ReadOptions(strict=True))
    with pytest.raises(InputError, match="6 of 16 rows"):
        read_tables(write(events=f"date|{good}" + "|soon" * 6))


def test_words_in_both_languages_and_declared_ones(write):
    folder = write(
        events="date,kind,chargeable|2021-01-01,FAILURE.,Y|2021-01-02,예방교체,아니오|2021-01-03,BD,-|2021-01-04,,X"
    )
    tables = read_tables(folder)
    assert tables["events"].select("kind", "chargeable").rows() == [
        ("failure", True),
        ("preventive", False),
        (None, None),
    ]
    assert codes(tables) == ["unreadable-rows", "unreadable-cells"]
    tables = read_tables(folder, ReadOptions(words={"bd": "failure", "X": "no"}))
    assert tables["events"].select("kind", "chargeable").rows()[2:] == [
        ("failure", None),
        (None, False),
    ]


def test_a_type_column_that_holds_something_else_is_not_the_kind(write):
    tables = read_tables(write(events="date,type,part|2021-01-01,Electrical,x"))
    assert (tables["events"].height, codes(tables)) == (1, ["column-not-understood"])


def test_only_rows_that_pin_one_event_count_as_duplicates(write):
    folder = write(
        events="id,date,asset,part|1,2021-01-01,A,x|1,2021-01-01,A,x|2,2021-01-01,A,x|3,2021-01-02,A,|3,2021-01-02,A,"
    )
    tables = read_tables(folder)
    assert tables["events"]["row"].to_list() == [2, 4, 5, 6]
    assert codes(tables) == ["duplicate-rows", "duplicate-rows-kept"]
    assert read_tables(folder, ReadOptions(duplicates="keep"))["events"].height == 5
    assert read_tables(folder, ReadOptions(duplicates="drop"))["events"].height == 3


def test_rows_that_disagree_lose_that_cell(write):
    tables = read_tables(write(parts="part,failure_cost,preventive_cost|a,5,|a,6,1"))
    assert tables["parts"].select("failure_cost", "preventive_cost").rows() == [(None, 1)]
    assert len(note(tables, "conflicting-rows").places) == 2


def test_spellings_are_unified_but_listed_names_stay_apart(write):
    folder = write(
        assets="asset|0031|0007|7",
        parts="part|Door Relay",
        events="date,asset,part|2021-01-01,31,door relay|2021-01-02,7,DOOR RELAY",
    )
    tables = read_tables(folder)
    assert tables["events"].select("asset", "part").rows() == [
        ("0031", "Door Relay"),
        ("7", "Door Relay"),
    ]
    assert codes(tables) == ["spellings-merged"] * 2


@pytest.mark.parametrize(
    ("only", "cause"),
    [
        (("Colour", "red"), "no table has"),
        (("part", "z*"), "include: x"),
        (("date", "2021*"), "`since`"),
    ],
)
def test_a_filter_that_cannot_work_says_why(write, only, cause):
    with pytest.raises(InputError, match=cause):
        read_tables(write(events="date,part|2021-01-01,x"), ReadOptions(only=[only]))
