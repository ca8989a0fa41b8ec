"""The tables that record what happened, and the set of all that `analyze` reads."""

from dataclasses import replace

from railrams.language import N_
from railrams.tables.cells import words
from railrams.tables.schemas.catalogue_tables import BOM, CODES, FMEA, PARTS, TARGETS
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.schemas.shared_columns import (
    ASSET,
    CHARGEABLE,
    CODE,
    DATE_HEADERS,
    DISTANCE,
    HOURS,
    LINE,
    MODE,
    PART,
    POSITION,
    SUBSYSTEM,
    TIME,
    TYPE,
)
from railrams.tables.schemas.structure_tables import RULES, SEGMENTS

EVENTS = Table(
    "events",
    "event, failures, failure log, log, faults, incidents, delays, history, 고장이력, 고장기록, "
    "고장내역, 정비이력, 장애이력, 이력",
    N_("The failure and maintenance log: one row for each event."),
    (
        Column(
            "date",
            "date",
            "failure date, event date, date of failure, incident date, fault date, occurred, "
            "occurred at, occurred on, occurrence date, 발생일자, 발생일시, 발생일, 고장일자, "
            "고장일시, "
            f"고장일, 고장발생일, 고장발생일시, {DATE_HEADERS}, 정비일자, 작업일자",
            N_("When it happened."),
            required=True,
            weight=1,
            endings=("date", "일자", "일시"),
        ),
        TIME,
        ASSET,
        LINE,
        SUBSYSTEM,
        PART,
        POSITION,
        Column(
            "kind",
            "word",
            "event type, event kind, work type, maintenance type, 구분, 작업구분, 정비구분, "
            "event, type, category, 유형, 종류",
            N_("Empty means failure. Preventive means replaced; servicing is an inspection."),
            words=words.KIND,
            vital=True,
            weight=0.75,
        ),
        CODE,
        MODE,
        Column(
            "effect",
            "word",
            "service effect, effect on service, service impact, impact, 운행영향, 영향, 운행지장",
            N_("What it did to the service."),
            words=words.EFFECT,
            weight=0.5,
        ),
        Column(
            "delay_minutes",
            "number",
            "delay, delay time, delay duration, service delay, minutes late, minutes delayed, "
            "지연시간, 지연시분, 지연분, 지연, 운행지연",
            N_("The delay to the service, in minutes."),
            quantity="minutes",
        ),
        Column(
            "downtime_hours",
            "number",
            "downtime, outage, time out of service, 운휴시간, 정지시간, 불가동시간, 비가동시간",
            N_("Hours out of service, waiting included."),
            quantity="hours",
        ),
        Column(
            "repair_hours",
            "number",
            "repair time, time to repair, repair duration, ttr, 수리시간, 정비시간, 조치시간, "
            "복구시간",
            N_("Hours of active repair."),
            quantity="hours",
        ),
        CHARGEABLE,
        Column(
            "cost",
            "number",
            "total cost, repair cost, 비용, 정비비용, 수리비용, 금액",
            N_("What the work cost."),
            quantity="money",
            weight=0.5,
        ),
        Column(
            "serial_off",
            "name",
            "serial removed, removed serial, old serial, 탈거일련번호, 탈거품번호",
            N_("The serial number taken off."),
        ),
        Column(
            "serial_on",
            "name",
            "serial fitted, fitted serial, new serial, serial installed, 장착일련번호, 취부품번호",
            N_("The serial number fitted."),
        ),
        Column(
            "notes",
            "text",
            "note, remarks, remark, comments, comment, description, details, 비고, 내용, 고장내용",
            N_("Free text."),
            weight=0.25,
        ),
        Column(
            "fmea_grade",
            "word",
            "당시고장등급",
            N_("The mode's grade when it happened. Empty means the FMEA's grade now."),
            words=words.GRADE,
            weight=0.25,
        ),
        Column(
            "fmea_severity_level",
            "count",
            "당시치명도",
            N_("The mode's severity level when it happened."),
            positive=True,
            most=4,
            weight=0.25,
        ),
    ),
)
ASSETS = Table(
    "assets",
    "asset, asset list, asset register, fleet list, vehicles, roster, 차량목록, 차량현황, "
    "편성목록, 설비목록, 자산목록",
    N_("Every trainset, car and fixed asset, also those that never failed."),
    (
        replace(ASSET, required=True),
        Column(
            "parent",
            "name",
            "parent asset, parent id, belongs to, 소속편성, 상위자산, 상위설비, 상위, trainset, "
            "trainset no, set no, 편성번호, 편성",
            N_("The asset it belongs to. With no meter of its own, it runs as its parent does."),
        ),
        TYPE,
        LINE,
        Column(
            "in_service",
            "date",
            "in service date, in service since, date in service, entered service, commissioned, "
            "commissioning date, start date, 도입일, 도입일자, 영업개시일, 운행개시일, "
            "사용개시일, 투입일",
            N_("The day it entered service."),
        ),
        Column(
            "retired",
            "date",
            "retired date, retirement date, retired on, date retired, decommissioned, scrapped, "
            "withdrawn, end date, 폐차일, 폐차일자, 퇴역일, 폐기일, 사용종료일",
            N_("The day it left service for good."),
        ),
    ),
    key=("asset",),
)
USAGE = Table(
    "usage",
    "readings, meter readings, meters, odometer, odometers, mileage, 주행거리, 누적주행거리, "
    "운행실적, 사용량",
    N_("Meter readings: running totals, not the amount for each month."),
    (
        replace(ASSET, required=True),
        Column(
            "date",
            "date",
            "reading date, read on, date read, 측정일자, 측정일, 기준일, 기준일자, 검침일, "
            f"{DATE_HEADERS}",
            N_("When the meter was read."),
            required=True,
            weight=1,
            endings=("date", "일자", "일시"),
        ),
        TIME,
        DISTANCE,
        HOURS,
        Column(
            "cycles",
            "number",
            "cycle count, operations, throws, total cycles, 누적동작횟수, 동작횟수, 전환횟수, "
            "작동횟수",
            N_("The operations counter's reading."),
            quantity="cycles",
        ),
    ),
    one_of=("distance", "hours", "cycles"),
)
TOTALS = Table(
    "totals",
    "monthly totals, period totals, mdbf, mkbf, 월별실적, 월별집계, 집계",
    N_("Failures and running for each month, for operators who keep no log."),
    (
        Column(
            "period",
            "period",
            "year month, month, quarter, 기간, 년월, 연월, 월, 분기, date, 일자, year, 년도, 연도",
            N_("The month, such as 2024-03."),
            required=True,
            weight=1,
        ),
        Column(
            "failures",
            "count",
            "number of failures, no of failures, failure count, total failures, faults, "
            "고장건수, 고장횟수, 고장수, 건수",
            N_("Chargeable failures in the period."),
            required=True,
        ),
        Column(
            "service_failures",
            "count",
            "number of service failures, 운행고장건수, 운행장애건수",
            N_("How many of them were service failures."),
        ),
        replace(
            DISTANCE,
            synonyms=f"주행거리, {DISTANCE.synonyms}",
            help=N_("The distance run in the period."),
        ),
        replace(
            HOURS, synonyms=f"운행시간, {HOURS.synonyms}", help=N_("The hours run in the period.")
        ),
        replace(
            ASSET,
            synonyms=ASSET.synonyms + ", car class, class, fleet, car type, type, 차종, line, 호선",
            help=N_("The trainset or class. Leave it empty for the whole fleet."),
        ),
    ),
    one_of=("distance", "hours"),
)
# Where two tables fit a sheet equally well, the earlier is taken.
HISTORY = (EVENTS, ASSETS, USAGE, TOTALS, BOM, PARTS, CODES, FMEA, TARGETS, RULES, SEGMENTS)
