import csv

import pytest


def rows(result, level):
    return {row["key"]: row for row in result["indices"] if row["level"] == level}


def test_toronto_2024(run_json, real_data):
    result = run_json(
        "analyze", real_data / "toronto/ttc-subway-delay-data-2024.xlsx", "--only", "Code=E*"
    )
    fleet, codes = rows(result, "fleet")["all"], rows(result, "code")
    assert (fleet["failures"], fleet["service_failures"], fleet["mdbf"]) == (1129, 416, None)
    assert [codes[code]["failures"] for code in ("EUSC", "EUDO", "EUNT")] == [283, 213, 114]
    assert sum(row["failures"] for row in rows(result, "asset").values()) == 1129 - 15
    notes = {note["code"]: note for note in result["notes"]}
    assert len(notes["no-asset"]["places"]) == 15
    assert "chargeability-not-supplied" in notes


@pytest.mark.parametrize(
    ("table", "name"),
    [
        ("ttc-subway-delay-codes.xlsx", "Equipment - No Trouble Found"),
        ("Code_Descriptions.csv", "EQUIPMENT – NO TROUBLE FOUND"),
    ],
)
def test_toronto_2025_with_a_code_table(run_json, real_data, tmp_path, table, name):
    folder, report = real_data / "toronto", tmp_path / "report.html"
    log = folder / "TTC_Subway_Delay_Data_since_2025.csv"
    result = run_json("analyze", log, folder / table, "--only", "Code=E*", "--out", report)
    fleet = rows(result, "fleet")["all"]
    assert (fleet["failures"], fleet["service_failures"]) == (619, 203)
    assert rows(result, "code")["EUNT"]["name"] == name
    assert name in report.read_text(encoding="utf-8")


def test_new_york_matches_its_own_columns(run_json, real_data):
    path = real_data / "new-york/subway-mdbf.csv"
    result = run_json("analyze", path, "--only", "Car Class=R*")
    classes = rows(result, "asset")
    assert (result["distance_unit"], classes["R160"]["failures"]) == ("mi", 3150)
    assert (classes["R160"]["mdbf"], classes["R46"]["mdbf"]) == pytest.approx(
        (273_863.8, 62_423.3), abs=0.05
    )
    with path.open(encoding="utf-8") as stream:
        given = {(row["Car Class"], row["Month"]): row for row in csv.DictReader(stream)}
    for series, column, width in ("monthly", "MDBF", 1), ("rolling", "12-Month Average MDBF", 12):
        ours = [row for row in result[series] if row["level"] == "asset"]
        assert len(ours) == 1371
        for row in ours:
            months = sorted(
                month for key, month in given if key == row["key"] and month <= row["month"]
            )[-width:]
            if len(months) == width and any(
                given[row["key"], month]["Number of Failures"] != "0" for month in months
            ):
                assert row["mdbf"] == pytest.approx(
                    float(given[row["key"], row["month"]][column].replace(",", "")), abs=1
                )
            else:
                assert row["mdbf"] is None


def test_new_york_unfiltered_counts_nothing_twice(run_json, real_data):
    result = run_json("analyze", real_data / "new-york")
    (message,) = [
        note["message"] for note in result["notes"] if note["code"] == "rows-look-like-totals"
    ]
    assert "ADIVISION, BDIVISION, FLEET." in message
    assert rows(result, "fleet")["all"]["failures"] == 23_169


def test_a_file_with_no_failures_is_refused_with_its_korean_headers(run, real_data):
    result = run("analyze", real_data / "korail/korail_train_operation_by_type.csv", status=2)
    assert "디젤기관차 4400 호대" in result.stderr
