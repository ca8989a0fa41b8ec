import pytest
from examples import codes, note

from railrams import InputError, ReadOptions, read_tables


def read(write, header, *cells, **options):
    rows = "|".join(f"2021-01-{n:02};{cell}" for n, cell in enumerate(cells, 1))
    return read_tables(write(events=f"date;{header}|{rows}"), ReadOptions(**options))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("1,234", "2.5"), [1234, 2.5]),
        (("1,234", "2,5"), [1.234, 2.5]),
        (("1.234", "1.234.567"), [1234, 1234567]),
        (("1.234,5", "1\u00a0234,5", "1'234"), [1234.5, 1234.5, 1234]),
        (("0,125", "1,234"), [0.125, 1.234]),
        (("1.5e3", "₩5,200", "３", "n/a"), [1500, 5200, 3, None]),
    ],
)
def test_the_whole_column_decides_the_style(write, cells, expected):
    assert read(write, "cost", *cells)["events"]["cost"].to_list() == expected


def test_an_ambiguous_style_names_the_option(write):
    with pytest.raises(InputError, match=r'`decimal` \(point\).*row 2, column cost: "1,234"'):
        read(write, "cost", "1,234", "12")
    assert read(write, "cost", "1,234", decimal="comma")["events"]["cost"][0] == 1.234


def test_a_comma_separated_file_uses_the_point_and_says_so(write):
    tables = read_tables(write(events='date,cost|2021-01-01,"5,200"'))
    assert (tables["events"]["cost"][0], codes(tables)) == (5200, ["comma-as-thousands"])


@pytest.mark.parametrize(
    "cell", ["-3", "about 5", "inf", "#DIV/0!", "5 km", "5:30", "1,2,3", "1e400"]
)
def test_an_unreadable_optional_cell_costs_only_that_cell(write, cell):
    tables = read(write, "Delay", "7", cell)
    assert tables["events"]["delay_minutes"].to_list() == [7, None]
    assert note(tables, "unreadable-cells").places == (("events.csv", 3, "Delay", cell),)


@pytest.mark.parametrize(
    ("header", "cell", "column", "expected"),
    [
        ("Delay (s)", "300", "delay_minutes", 5),
        ("delay_hours", "1.5", "delay_minutes", 90),
        ("지연시간(초)", "90", "delay_minutes", 1.5),
        ("지연시간", "5분", "delay_minutes", 5),
        ("Min Delay", "2 h", "delay_minutes", 120),
        ("delay", "00:05:30", "delay_minutes", 5.5),
        ("Repair time [min]", "90", "repair_hours", 1.5),
        ("downtime", "26:30", "downtime_hours", 26.5),
        ("downtime (days)", "2", "downtime_hours", 48),
        ("비용(천원)", "40", "cost", 40_000),
    ],
)
def test_a_unit_in_the_header_or_cell_is_used(write, header, cell, column, expected):
    assert read(write, header, cell)["events"][column][0] == pytest.approx(expected)


def test_distances_are_brought_to_one_unit(write):
    folder = write(a="asset,date,Total Miles|A,2021-01-01,100", targets="MDBF (km)|1609.344")
    tables = read_tables(folder)
    assert (tables.distance_unit, tables["targets"]["mdbf"][0]) == ("mi", pytest.approx(1000))
    tables = read_tables(write(b="asset,date,누적주행거리(천km)|B,2021-01-01,2"))
    assert tables["usage"]["distance"].to_list() == pytest.approx([160.9344, 2000])


def test_an_interval_keeps_the_meter_of_its_unit(write):
    parts = read_tables(write(parts="part,current_interval|a,12 months|b,500 h|c,9|d,1000 km"))[
        "parts"
    ]
    assert parts.select("current_interval", "current_interval_meter").rows() == [
        (365.25, "days"),
        (500, "hours"),
        (9, None),
        (1000, "distance"),
    ]


def test_an_unknown_unit_is_reported(write):
    assert "unknown-unit" in codes(read(write, "delay (ticks)", "5"))
