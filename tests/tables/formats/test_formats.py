import unicodedata
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import polars as pl
import pytest
from examples import DATA, codes, note

from railrams import InputError, ReadOptions, read_tables
from railrams.tables import size_limits

TEXT = "date,asset,part\n2021-03-05,0031,{part}\n2021-03-06,0032,valve\n"


def rows(path, *columns, **options):
    return read_tables(path, ReadOptions(**options))["events"].select(columns).rows()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save(path)
    return book


@pytest.mark.parametrize(
    ("encoding", "part"),
    [
        ("utf-8", "출입문"),
        ("utf-8-sig", "출입문"),
        ("utf-16", "출입문"),
        ("utf-16-le", "relay"),
        ("cp949", "출입문 계전기"),
        ("cp1252", "Türrelais"),
        ("cp1252", "Ätzung été"),
    ],
)
@pytest.mark.parametrize(("separator", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_encodings_separators_and_line_ends(tmp_path, encoding, part, separator, end):
    text = TEXT.format(part=part).replace(",", separator).replace("\n", end)
    (tmp_path / "log.csv").write_bytes(text.encode(encoding))
    assert rows(tmp_path, "asset", "part") == [("0031", part), ("0032", "valve")]


def test_another_code_page_is_refused_until_it_is_named(tmp_path):
    (tmp_path / "log.csv").write_bytes(TEXT.format(part="Дверное реле").encode("cp1251"))
    with pytest.raises(InputError, match="`encoding`"):
        read_tables(tmp_path)
    assert rows(tmp_path, "part", encoding="cp1251")[0] == ("Дверное реле",)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (unicodedata.normalize("NFD", "출입문"), "출입문"),
        ("\u00a0door  relay\x00", "door relay"),
        ("a – b".encode().decode("latin-1"), "a – b"),
        ('5" pipe', '5" pipe'),
        ('"unclosed', '"unclosed'),
        (' "a, b"', "a, b"),
        ('"two\nlines"', "two lines"),
        ('="007"', "007"),
    ],
)
def test_untidy_text(tmp_path, written, meant):
    (tmp_path / "log.csv").write_text(TEXT.format(part=written), encoding="utf-8")
    assert rows(tmp_path, "part") == [(meant,), ("valve",)]


def test_an_unquoted_comma_does_not_shift_a_reading(write):
    tables = read_tables(
        write(usage="asset,date,km|A,2021-01-01,0|A,2021-02-01,4,477|A,2021-03-01,9000")
    )
    assert tables["usage"]["distance"].to_list() == [0, 9000]
    assert note(tables, "too-many-fields").places[0].row == 3


def test_rows_between_two_stray_quotes_are_reported(write):
    folder = write(events='date,asset,notes|2021-01-01,A,"big|2021-01-02,B,x|2021-01-03,C,5"')
    assert "rows-inside-cell" in codes(read_tables(folder))


def test_typed_workbook_cells(tmp_path):
    path = tmp_path / "log.xlsx"
    workbook(
        path,
        Notes=[["Exported by the depot"]],
        March=[
            [],
            [None, "Failure log"],
            [None, "Date", "Time", "Vehicle", "Delay", "Downtime", "Cost"],
            [None, datetime(2021, 3, 5), time(14, 30), 5491, 1.234, timedelta(hours=26), "#DIV/0!"],
        ],
        April=[["Vehicle", "Date", "Delay"], ["0031", "2021.04.01", "2,5"]],
    )
    tables = read_tables(path)
    assert tables["events"].select(
        "date", "asset", "delay_minutes", "downtime_hours", "row"
    ).rows() == [
        (datetime(2021, 3, 5, 14, 30), "5491", 1.234, 26, 4),
        (datetime(2021, 4, 1), "0031", 2.5, None, 2),
    ]
    assert note(tables, "unreadable-cells").places == (("log.xlsx [March]", 4, "Cost", "#DIV/0!"),)
    assert "[Notes]" in note(tables, "not-recognised").message


def test_merged_cells_continue_but_a_merged_figure_counts_once(tmp_path):
    path = tmp_path / "log.xlsx"
    book = workbook(
        path,
        log=[["date", "asset", "part", "delay"], ["2021-03-05", "A", "x", 9], [None, None, "y"]],
    )
    for cells in "A2:A3", "B2:B3", "D2:D3":
        book["log"].merge_cells(cells)
    book.save(path)
    assert rows(path, "asset", "part", "delay_minutes") == [("A", "x", 9), ("A", "y", None)]


def test_a_hidden_sheet_is_passed_over_with_a_note(tmp_path):
    path = tmp_path / "log.xlsx"
    book = workbook(
        path,
        new=[["date", "part"], ["2021-03-05", "x"]],
        old=[["date", "part"], ["2020-03-05", "x"]],
    )
    book["old"].sheet_state = "hidden"
    book.save(path)
    tables = read_tables(path)
    assert (tables["events"].height, codes(tables)) == (1, ["hidden-sheet"])


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_workbook_formats(suffix):
    found = rows(DATA / f"log.{suffix}", "date", "asset", "part", "delay_minutes")
    assert found == [(datetime(2021, 3, 5, 14, 30), "0031", "출입문", 1.234)]


def test_parquet(tmp_path):
    frame = {
        "Date": [datetime(2021, 3, 5)],
        "Vehicle": [5491.0],
        "Delay": [timedelta(minutes=5)],
        "cost": [1.234],
    }
    pl.DataFrame(frame | {"chargeable": [False], "tags": [["a"]]}).write_parquet(
        tmp_path / "log[1].parquet"
    )
    found = rows(tmp_path, "date", "asset", "delay_minutes", "cost", "chargeable")
    assert found == [(datetime(2021, 3, 5), "5491", 5, 1.234, False)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04 broken", "workbook"),
        (b"\xd0\xcf\x11\xe0 broken", "password"),
        (b"PAR1 broken", "not a table"),
        (b"<html><table>", "web page"),
        (b"", "empty"),
        (bytes(range(256)), "log.xlsx"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(tmp_path, content, cause):
    (tmp_path / "log.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_tables(tmp_path / "log.xlsx")


def test_a_stray_cell_in_the_far_corner_is_refused_before_loading(tmp_path):
    path = tmp_path / "log.xlsx"
    book = workbook(path, log=[["date"], ["2021-03-05"]])
    book["log"]["ZZ1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match="too large"):
        read_tables(path)


@pytest.mark.parametrize(
    ("limit", "value"), [("FILE_MEGABYTES", 0), ("ROWS", 2), ("COLUMNS", 2), ("CELLS", 5)]
)
def test_limits(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(size_limits, limit, value)
    (tmp_path / "log.csv").write_text(TEXT)
    with pytest.raises(InputError, match=f"the limit is {value}"):
        read_tables(tmp_path)


def test_the_unpacked_size_is_checked_first(tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "UNPACKED_MEGABYTES", 1)
    with zipfile.ZipFile(tmp_path / "log.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 3_000_000)
    with pytest.raises(InputError, match="unpacked"):
        read_tables(tmp_path)
