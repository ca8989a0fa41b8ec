"""The tables of assets and their running, and the set of all that `analyze` reads."""

from dataclasses import replace

from railrams.language import N_
from railrams.tables.cells import words
from railrams.tables.schemas import export_headers as exports
from railrams.tables.schemas.catalogue_tables import BOM, CODES, FMEA, PARTS, TARGETS
from railrams.tables.schemas.event_table import EVENTS
from railrams.tables.schemas.move_table import MOVES
from railrams.tables.schemas.renewal_tables import SCOPES, SERIALS
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.schemas.shared_columns import (
    ASSET,
    DATE_HEADERS,
    DEPOT,
    DISTANCE,
    HOURS,
    LINE,
    TIME,
    TYPE,
)
from railrams.tables.schemas.structure_tables import RULES, SEGMENTS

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
            "trainset no, set no, 편성번호, 편성, superord equip, superior equipment, hequi",
            N_("The asset it belongs to. With no meter of its own, it runs as its parent does."),
        ),
        replace(TYPE, synonyms=f"{TYPE.synonyms}, vehicle class, object type, eqart"),
        LINE,
        Column(
            "in_service",
            "date",
            "in service date, in service since, date in service, entered service, commissioned, "
            "commissioning date, start date, 도입일, 도입일자, 영업개시일, 운행개시일, "
            "사용개시일, 투입일, installdate, installation date, start-up date, inbdt",
            N_("The day it entered service."),
        ),
        Column(
            "retired",
            "date",
            "retired date, retirement date, retired on, date retired, decommissioned, scrapped, "
            "withdrawn, end date, 폐차일, 폐차일자, 퇴역일, 폐기일, 사용종료일",
            N_("The day it left service for good."),
        ),
        DEPOT,
        Column(
            "asset_class",
            "word",
            "class of asset, 자산구분, 자산분류",
            N_("Train, or fixed plant. Empty means that it is inferred."),
            words=words.ASSET_CLASS,
            lenient=True,
            weight=0.25,
        ),
    ),
    key=("asset",),
)
USAGE_METERS = ("distance", "hours", "cycles")
USAGE = Table(
    "usage",
    "readings, meter readings, meters, odometer, odometers, mileage, 주행거리, 누적주행거리, "
    "운행실적, 사용량, meterreading, measurement documents",
    N_("Meter readings, or the amount run in each day or month."),
    (
        replace(ASSET, required=True, last_resort="set, unit"),
        Column(
            "date",
            "date",
            "reading date, read on, date read, 측정일자, 측정일, 기준일, 기준일자, 검침일, "
            f"{exports.READ_ON}, {DATE_HEADERS}",
            N_("When the meter was read."),
            last_resort="year month, month, period, day, week, reading time, 년월, 연월, 월, 기간",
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
        Column(
            "per",
            "word",
            "집계기간",
            N_("Empty for a meter reading. Else the period in which the row's amount was run."),
            words=words.PERIOD,
            weight=0.25,
            vital=True,
        ),
        Column(
            "reading",
            "number",
            exports.READING,
            N_("The reading of the meter that the row names."),
            folded=N_("Reading of the named meter"),
        ),
        Column(
            "meter",
            "text",
            exports.METER,
            N_("Which meter the row is of."),
            weight=0.5,
            folded=N_("Name of the meter"),
        ),
        Column(
            "meter_unit",
            "text",
            f"unit, {exports.UNIT}",
            N_("The unit of the row's reading."),
            weight=0.25,
            folded=N_("Unit of the reading"),
        ),
    ),
    one_of=(*USAGE_METERS, "reading"),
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
HISTORY = (
    *(EVENTS, ASSETS, USAGE, TOTALS, BOM, PARTS, CODES, FMEA, TARGETS, RULES, SEGMENTS),
    *(MOVES, SCOPES, SERIALS),
)
