"""An export's headers, types, statuses, locations and costs."""

from datetime import datetime

import pytest
from examples import codes, index, note

from railrams import InputError, ReadOptions, analyze, read_profile, read_tables, write_profile
from railrams.tables.exports.profiles import name_pattern


def events(folder, **options):
    return read_tables(folder, ReadOptions(**options))["events"]


@pytest.mark.parametrize(
    "headers",
    [
        "WONUM,REPORTDATE,ASSETNUM,WORKTYPE",
        "wo_id,event_time,equipment_id,work_order_type",
        "Order,Basic start date,Equipment,Order Type",
        "Notification,Created On,Equipment,Notifictn type",
        "AUFNR,ERDAT,EQUNR,AUART",
        "Work Order,actual_finish,machineID,Job Type",
        "Job No,DATETIME_OCCURRED,VEHICLE_ID,Maintenance Type",
        "작업지시번호,접수일시,설비코드,작업유형",
    ],
)
def test_the_headers_of_each_system(write, headers):
    rows = events(write(x=f"{headers}|71,2024-03-05 10:00,T1,CM|72,2024-03-06 10:00,T1,PM"))
    assert rows.select("order", "date", "asset", "kind").rows() == [
        ("71", datetime(2024, 3, 5, 10), "T1", "failure"),
        ("72", datetime(2024, 3, 6, 10), "T1", "inspection"),
    ]


@pytest.mark.parametrize("failed", ["Malfunct.start", "FAILDATE", "event_time"])
def test_when_it_failed_goes_first_and_the_report_fills_its_gaps(write, failed):
    folder = write(
        orders=f"ACTFINISH,Reported Date,{failed},asset|"
        "2024-03-09,2024-03-06,2024-03-05 08:00,T1|2024-04-09,2024-04-06,,T1"
    )
    tables = read_tables(folder)
    assert tables["events"]["date"].to_list() == [datetime(2024, 3, 5, 8), datetime(2024, 4, 6)]
    assert tables.sources[0].columns["date"] == failed


def test_a_sites_own_types_are_asked_about_with_counts_and_samples(write):
    rows = ["2024-01-05,T1,CRM,door stuck"] * 7 + [f"2024-01-06,T1,Z{n},oil" for n in range(9)]
    folder = write(x="|".join(["Created On,Equipment,Order Type,Description", *rows]))
    with pytest.raises(InputError, match=r'CRM \(7 rows, such as "door stuck"\).*Z8 \(1 row'):
        read_tables(folder)
    words = {"CRM": "failure"} | {f"Z{n}": "other" for n in range(9)}
    assert (events(folder, words=words)["kind"] == "failure").sum() == 7


@pytest.mark.parametrize(
    ("cell", "status"),
    [
        ("TECO CNF DLFL", "cancelled"),
        ("REL  NCMP", "cancelled"),
        ("TECO CNF PRC SETC", "closed"),
        ("REL PCNF", "open"),
        ("CAN", "cancelled"),
        ("Rejected", "cancelled"),
        ("취소", "cancelled"),
        ("Not completed", None),
    ],
)
def test_statuses(write, cell, status):
    tables = read_tables(write(events=f"date,System status|2024-01-05,{cell}|2024-01-06,CLOSE"))
    assert tables["events"]["status"].to_list() == [status, "closed"]
    assert ("unknown-words" in codes(tables)) == (status is None)


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ("PM,,Monthly service", "inspection"),
        ("Preventive,,Monthly service", "inspection"),
        ("PM,S7,Monthly service", "preventive"),
        ("PM,,Replace filter", "preventive"),
        ("PM,,필터 교체", "preventive"),
        ("PM,,Replace filter if dirty", "inspection"),
        ("Inspection,S7,Replace filter", "inspection"),
        ("ZM01 - Corrective work,,", "failure"),
    ],
)
def test_servicing_renews_only_where_the_row_shows_it(write, cells, kind):
    folder = write(x=f"WONUM,date,part,WORKTYPE,serial_on,DESCRIPTION|1,2024-01-05,filter,{cells}")
    assert events(folder)["kind"].to_list() == [kind]


@pytest.mark.parametrize(
    ("column", "kinds"),
    [
        ("preventive|yes|no", ["preventive", "failure"]),
        ("is_pm|1|0", ["inspection", "failure"]),
        ("Breakdown|X|", ["failure", "other"]),
    ],
)
def test_the_kind_from_a_yes_or_no(write, column, kinds):
    rows = zip(["date", "2024-01-05", "2024-01-06"], column.split("|"), strict=True)
    assert events(write(events="|".join(map(",".join, rows))))["kind"].to_list() == kinds


@pytest.mark.parametrize("name", ["maintenance", "PdM_maint", "inspections 2024", "정비이력"])
def test_the_kind_from_the_files_name_or_an_option(write, name):
    row = "date,asset,part|2024-01-0{},T1,fan"
    folder = write(failures=row.format(5), **{name: row.format(6)})
    analysis = analyze(read_tables(folder))
    assert (index(analysis)["failures"], note(analysis, "kind-from-name").level) == (1, "warning")
    assert "preventive" in events(folder, kinds={name: "preventive"})["kind"]
    assert (
        index(analyze(read_tables(folder, ReadOptions(kinds={name: "failure"}))))["failures"] == 2
    )


@pytest.mark.parametrize(
    ("column", "cells"),
    [("kind", ("Corrective", "Preventive")), ("status", ("Completed", "Cancelled"))],
)
def test_an_unused_column_that_could_change_the_count_is_a_question(write, run, column, cells):
    folder = write(events="date,asset,Flag|2024-01-05,T1,{}|2024-02-05,T1,{}".format(*cells))
    output = run("analyze", folder).stdout
    assert output.index(f"--column {column}=Flag") < output.index("Summary")
    assert (
        index(analyze(read_tables(folder, ReadOptions(columns={column: "Flag"}))))["failures"] == 1
    )
    assert "unused-column" not in codes(read_tables(folder, ReadOptions(columns={column: ""})))


def test_a_list_of_dates_is_no_log_beside_a_real_one_or_with_amounts(write):
    folder = write(
        events="date,asset,part|2024-01-05,T1,fan", list="asset,date,line|T1,2024-02-01,2"
    )
    tables = read_tables(folder)
    assert (tables["events"].height, "not-a-log" in codes(tables)) == (1, True)
    assert events(folder, tables={"list": "events"}).height == 2
    assert "taken-for-log" in codes(read_tables(folder / "list.csv"))
    with pytest.raises(InputError, match="a log of failures"):
        read_tables(write(fuel="asset,date,litres|T1,2024-02-01,210") / "fuel.csv")


def test_a_list_of_vehicles_is_not_a_list_of_codes(write):
    with pytest.raises(InputError, match="looks like the assets table"):
        read_tables(write(Nom_Vehicles="ID,CODE,SEATS|1,R11,40"))


def test_costs_are_added_and_a_credit_is_negative(write):
    rows = ["100,50,", "100,,", ",,", "1,1,900", ",(30),", ",30-,", ",-$5,"]
    dated = (f"2024-01-0{n},{row}" for n, row in enumerate(rows, 1))
    folder = write(events="|".join(["date,ACTLABCOST,ACTMATCOST,Total cost", *dated]))
    assert events(folder)["cost"].to_list() == [150, 100, None, 900, -30, -30, -5]


LOCATED = (
    "Order,date,Functional Loc.|1,2024-01-05,L5-T01-C2-DOR|"
    "2,2024-02-05,L5-T02-C2-BRK|3,2024-03-05,L5-T01"
)


def test_a_location_is_split_only_by_a_pattern_and_its_cars_run_with_their_trains(write):
    usage = "asset,date,km|T01,2024-01-01,0|T01,2024-04-01,900|T02,2024-01-01,0|T02,2024-04-01,600"
    folder = write(failures=LOCATED, usage=usage)
    assert "asset T01-C2" in note(read_tables(folder), "location-not-split").message
    analysis = analyze(read_tables(folder, ReadOptions(location="line-train-car-subsystem")))
    assert (index(analysis, "line", "L5")["mdbf"], index(analysis, "asset", "T01")["mdbf"]) == (
        500,
        450,
    )
    assert (
        index(analysis, "asset", "T02-C2")["failures"]
        == index(analysis, "subsystem", "DOR")["failures"]
        == 1
    )


def test_two_lines_with_the_same_train_numbers_are_pointed_out(write):
    folder = write(failures=LOCATED.replace("L5-T02", "L6-T01"))
    tables = read_tables(folder, ReadOptions(location="line-train-car-subsystem"))
    assert "line+train" in note(tables, "trains-on-several-lines").message
    assert events(folder, location="line+train-train-car-*")["asset"][1] == "L6-T01-C2"


def test_of_two_exports_the_later_holds_whatever_their_names(write):
    head = "WONUM,REPORTDATE,ASSETNUM,WORKTYPE,STATUS"
    folder = write(
        b=f"{head}|1,2024-01-05,T1,CM,INPRG|2,2024-01-09,T1,CM,INPRG",
        a=f"{head}|1,2024-01-06,T2,CM,CLOSE|2,2024-01-09,T1,CM,CAN|3,2024-02-01,T1,CM,CLOSE",
    )
    analysis = analyze(read_tables(folder))
    assert analysis.failures["asset"].to_list() == ["T2", "T1"]
    assert (analysis.reconciliation["outcome"] == "duplicate").sum() == 2


def test_files_that_each_number_their_rows_from_one_are_refused(write):
    logs = {
        f"log{m}": "|".join(
            ["order,date,asset", *(f"{n},2024-0{m}-0{n},T{m}" for n in range(1, 7))]
        )
        for m in (1, 2)
    }
    with pytest.raises(InputError, match="same order numbers"):
        read_tables(write(**logs))
    assert events(write(), columns={"order": ""}).height == 12


def test_with_a_profile_next_months_export_needs_no_option(write, run, run_json, tmp_path):
    head = "Order,Created On,Functional Loc.,Order Type,Thing"
    first = write(
        iw39_2024_01=f"{head}|1,25/01/2024,L5-T01-C2-DOR,ZC,fan",
        km_jan="Train,Date,km|T01,2024-01-31,900",
    )
    choices = (
        "--word ZC=failure --column part=Thing --location line-train-car-subsystem "
        "--running km_jan=month"
    )
    run("analyze", first, *choices.split(), "--save-profile", profile := tmp_path / "depot.toml")
    for path in tmp_path.glob("*.csv"):
        path.unlink()
    later = write(
        iw39_2024_02=f"{head},New|2,03/02/2024,L5-T01-C1-DOR,ZC,fan,x",
        km_feb="Train,Date,km|T01,2024-02-29,700",
    )
    found = run_json("analyze", later, "--profile", profile)
    (part,) = (row for row in found["indices"] if row["level"] == "part")
    assert (part["key"], part["mdbf"], found["start"][:10]) == ("fan", 700, "2024-02-01")
    write(iw39_2024_02=f"{head}|2,03/02/2024,L5-T01-C1-DOR,ZX,fan")
    assert "ZX (1 row" in run("analyze", later, "--profile", profile, status=2).output


def test_a_profile_reads_back_and_a_wrong_one_names_its_fault(write, tmp_path):
    options = ReadOptions(words={'a "b"': "failure"}, only=[("Code", "E*")], merge_within=3)
    write_profile(path := tmp_path / "p.toml", options)
    back = read_profile(path, ReadOptions(words={"c": "other"}))
    assert (back.words, list(back.only), back.merge_within) == (
        options.words | {"c": "other"},
        options.only,
        3,
    )
    for text, cause in (
        ("wrods = 1", "wrods"),
        ("words = 1", "words"),
        ("[[files]]", "files.0.name"),
    ):
        path.write_text(text)
        with pytest.raises(InputError, match=cause):
            read_profile(path)


@pytest.mark.parametrize(
    ("source", "pattern"),
    [
        ("PM jobs 2024-03.csv", "PM jobs*"),
        ("km_march.csv", "km*"),
        ("a.xlsx [Servicing]", "Servicing*"),
    ],
)
def test_a_name_stands_for_next_months(source, pattern):
    assert name_pattern(source) == pattern


def test_a_column_may_have_another_header_in_each_file(write, run, run_json):
    folder = write(a="date,asset,broke|2024-01-04,M1,fan", b="date,asset,comp|2024-03-04,M1,fan")
    found = run_json("analyze", folder, "--column", "part=broke", "--column", "part=comp")
    assert found["parts"][0]["logged_failures"] == 2
    assert (
        "two values"
        in run("analyze", folder, "--word", "a=failure", "--word", "a=other", status=2).output
    )


def failures(folder):
    return index(analyze(read_tables(folder)))["failures"]


@pytest.mark.parametrize(
    ("header", "stands", "does_not"),
    [
        ("Cancelled", "N", "Y"),
        ("LOEKZ", "", "X"),
        ("Cancel Date", "", "2024-02-09"),
        ("Status", "Scheduled", "Closed - Cancelled"),
        ("상태", "완료", "접수취소"),
        ("NFF", "N", "Y"),
        ("Finding", "Replaced, then no fault", "No fault found, tested OK"),
        ("조치결과", "교환 후 이상없음", "이상 없음"),
        ("고장여부", "O", "X"),
        ("Planned", "No", "Yes"),
        ("작업유형", "고장수리", "정기검사"),
    ],
)
def test_other_ways_to_say_that_an_order_is_no_failure(write, header, stands, does_not):
    rows = f'1,2024-01-05,T1,"{stands}"|2,2024-02-05,T1,"{does_not}"'
    analysis = analyze(read_tables(write(x=f"WONUM,date,asset,{header}|{rows}")))
    assert analysis.failures["row"].to_list() == [2]


@pytest.mark.parametrize(
    "column", ["Warranty status,Approved,Rejected,Approved", "Status,Late,Cancelled,Running"]
)
def test_a_status_of_something_else_takes_no_failure_away(write, column):
    rows = zip(["date", "2024-01-05", "2024-01-06", "2024-01-07"], column.split(","), strict=True)
    assert failures(write(failures="|".join(map(",".join, rows)))) == 3


def test_numbers_that_are_padded_rounded_or_of_a_campaign(write):
    head = "WONUM,PARENT,date,asset"
    rows = "000004000123,,2024-01-05,T1|7,4000123,2024-01-06,T1|8,4000123,2024-02-06,T2"
    assert failures(write(x=f"{head}|{rows}")) == 2
    assert failures(write(x=f"{head}|4.00001E+11,,2024-01-05,T1|4.00001E+11,,2024-01-06,T1")) == 2


def test_notifications_beside_their_orders_are_a_question(write):
    folder = write(iw29="Notification,Order,date|10,40,2024-01-05", iw39="Order,date|40,2024-01-05")
    assert "same-work-twice" in codes(read_tables(folder))
    assert events(folder, columns={"order": "Order"}).height == 1


def test_a_unit_for_each_downtime_and_labour_in_pieces(write):
    head = "AUSVN,AUSZT,MAUEH,ACTINTLABCOST,ACTOUTLABCOST"
    rows = events(write(events=f"{head}|20240210,120,MIN,100,40|20240220,3,H,1,"))
    assert rows["downtime_hours", "cost"].rows() == [(2, 140), (3, 1)]


@pytest.mark.parametrize("name", ["export 2024-03-05 3.15 PM", "사후정비", "unplanned maintenance"])
def test_names_that_are_not_of_servicing(write, name):
    assert failures(write(**{name: "date,asset,part|2024-01-05,T1,fan"})) == 1
