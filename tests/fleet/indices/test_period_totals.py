import polars as pl
import pytest
from examples import DATA, codes, index

from railrams import Settings, analyze, read_tables


def test_ktx_totals():
    analysis = analyze(read_tables(DATA / "ktx-first-year.csv"), Settings(confidence=0.8))
    assert (index(analysis)["mdbf"], index(analysis)["mdbf_lower"]) == pytest.approx(
        (167_619, 148_595), abs=1
    )
    assert analysis.monthly["month"].to_list() == [str(n) for n in range(1, 13)]


def test_a_missing_month_leaves_its_windows_null(write):
    rows = [f"{2020 + n // 12}-{n % 12 + 1:02},1,100" for n in range(26) if n != 12]
    analysis = analyze(read_tables(write(totals="period,failures,km|" + "|".join(rows))))
    assert analysis.rolling.filter(pl.col("mdbf") == 100)["month"].to_list() == [
        "2020-12",
        "2022-01",
        "2022-02",
    ]
    assert codes(analysis) == []


def test_the_last_12_months_are_whole_months(write):
    folder = write(
        events="date,asset|2022-06-01,A|2023-01-10,A|2023-12-10,A",
        usage="asset,date,km|A,2022-01-01,0|A,2023-01-01,100|A,2024-01-01,300|A,2024-01-03,301",
        targets="mdbf|5",
    )
    assert analyze(read_tables(folder)).targets["recent_estimate"][0] == pytest.approx(100)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("2023-01,,1,10,1|2023-02,,2,10,|2023,,3,20,1", (3, 20, None)),
        ("2022,,5,100,1|2023-01,A,1,10,1|2023-01,B,1,10,0|2023-01,,2,20,1", (7, 120, 60)),
    ],
)
def test_totals_count_each_period_once_and_no_blank_as_zero(write, rows, expected):
    row = index(
        analyze(read_tables(write(totals=f"period,asset,failures,km,service_failures|{rows}")))
    )
    assert (row["failures"], row["distance"], row["mdbsf"]) == expected
