"""The tables of a depot's history, with the headers that people give their columns."""

from dataclasses import replace

from railrams.language import N_
from railrams.tables import words
from railrams.tables.schema import Column, Table

_ASSET = Column(
    "asset",
    "name",
    "asset id, asset no, asset number, 차량번호, vehicle, vehicle no, vehicle number, vehicle id, "
    "car, car no, car number, car id, 차량, 차호, 설비번호, 자산번호, 장비번호, equipment id, "
    "equipment no, equipment number, locomotive, loco, trainset, trainset no, trainset number, "
    "trainset id, set no, set number, unit no, unit number, fleet no, fleet number, 편성번호, "
    "편성, train, train id",
    N_("The trainset, car or fixed equipment."),
    weight=1,
)
_LINE = Column(
    "line",
    "name",
    "line name, line no, route, 호선, 노선, 노선명, 선명",
    N_("The line."),
    weight=0.25,
)
_TYPE = Column(
    "type",
    "name",
    "asset type, car type, vehicle type, 차종, car class, class, model, 차량종류, 차량형식, 형식, "
    "설비종류, 유형, 종류",
    N_("The kind of asset. It links assets to the bill of materials."),
    weight=1,
)
_SUBSYSTEM = Column(
    "subsystem",
    "name",
    "subsystem name, system, 장치, 장치명, 서브시스템, 고장장치, 계통, 시스템",
    N_("The subsystem, such as doors or brakes."),
    weight=0.5,
)
_PART = Column(
    "part",
    "name",
    "part no, part number, part id, part code, 부품명, 부품, 부품번호, 부품코드, 고장부품, 품번, "
    "part name, component, failed part, component name, lru, 품명",
    N_("The catalogue item. Spell it alike in every table."),
)
_POSITION = Column(
    "position",
    "name",
    "pos, part position, 위치, 장착위치, 취부위치, 부품위치, 위수",
    N_("The part's place on the asset, such as L1."),
)
_CODE = Column(
    "code",
    "name",
    "failure code, fault code, delay code, incident code, cause code, 고장코드, 코드, 장애코드",
    N_("The depot's own failure code."),
)
_MODE = Column(
    "mode",
    "name",
    "failure mode, mode id, 고장모드, 고장유형, 고장형태",
    N_("The failure mode, as named in the FMEA."),
)
_CHARGEABLE = Column(
    "chargeable",
    "word",
    "is chargeable, relevant, 귀책여부, 귀책, 관련고장, 관련고장여부",
    N_("No for a failure caused by other equipment, vandalism or misuse. Empty means yes."),
    words=words.CHARGEABLE,
    weight=1,
)
_DATE_HEADERS = "datetime, date time, date and time, timestamp, 일자, 일시, 날짜, 년월일"
_TIME = Column(
    "time",
    "time",
    "time of day, failure time, event time, incident time, reading time, "
    "발생시각, 발생시간, 고장시각, 시각, 시간",
    N_("The time of day, if the date does not hold it."),
    weight=0.25,
)
_DISTANCE = Column(
    "distance",
    "number",
    "odometer, odometer reading, odo, cumulative distance, total distance, 누적주행거리, mileage, "
    "total mileage, km, miles, kilometres, kilometers, total km, total miles, cumulative km, "
    "km reading, kilometrage, car miles, car km, train km, distance run, 총주행거리, 주행거리, "
    "적산거리, 운행거리, 주행키로, 거리",
    N_("The odometer reading. Put the unit in the header: distance (km) or distance (miles)."),
    quantity="distance",
)
_HOURS = Column(
    "hours",
    "number",
    "operating hours, running hours, run hours, hour meter, engine hours, total hours, "
    "service hours, operating time, running time, 누적운행시간, 누적가동시간, 운행시간, 가동시간, "
    "운전시간",
    N_("The hour meter's reading."),
    quantity="hours",
)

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
            f"고장일, 고장발생일, 고장발생일시, {_DATE_HEADERS}, 정비일자, 작업일자",
            N_("When it happened."),
            required=True,
            weight=1,
            endings=("date", "일자", "일시"),
        ),
        _TIME,
        _ASSET,
        _LINE,
        _SUBSYSTEM,
        _PART,
        _POSITION,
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
        _CODE,
        _MODE,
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
        _CHARGEABLE,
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
    ),
)
ASSETS = Table(
    "assets",
    "asset, asset list, asset register, fleet list, vehicles, roster, 차량목록, 차량현황, "
    "편성목록, 설비목록, 자산목록",
    N_("Every trainset, car and fixed asset, also those that never failed."),
    (
        replace(_ASSET, required=True),
        Column(
            "parent",
            "name",
            "parent asset, parent id, belongs to, 소속편성, 상위자산, 상위설비, 상위, trainset, "
            "trainset no, set no, 편성번호, 편성",
            N_("The asset it belongs to. With no meter of its own, it runs as its parent does."),
        ),
        _TYPE,
        _LINE,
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
        replace(_ASSET, required=True),
        Column(
            "date",
            "date",
            "reading date, read on, date read, 측정일자, 측정일, 기준일, 기준일자, 검침일, "
            f"{_DATE_HEADERS}",
            N_("When the meter was read."),
            required=True,
            weight=1,
            endings=("date", "일자", "일시"),
        ),
        _TIME,
        _DISTANCE,
        _HOURS,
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
            _DISTANCE,
            synonyms=f"주행거리, {_DISTANCE.synonyms}",
            help=N_("The distance run in the period."),
        ),
        replace(
            _HOURS, synonyms=f"운행시간, {_HOURS.synonyms}", help=N_("The hours run in the period.")
        ),
        replace(
            _ASSET,
            synonyms=_ASSET.synonyms
            + ", car class, class, fleet, car type, type, 차종, line, 호선",
            help=N_("The trainset or class. Leave it empty for the whole fleet."),
        ),
    ),
    one_of=("distance", "hours"),
)
BOM = Table(
    "bom",
    "bill of materials, positions, 부품구성, 부품구성표, 자재명세서",
    N_("The bill of materials: which parts each type of asset carries, and where."),
    (
        replace(_TYPE, required=True, weight=2),
        replace(_PART, required=True),
        _SUBSYSTEM,
        Column(
            "unit",
            "name",
            "assembly, 유닛, 구성품, 조립체",
            N_("The assembly between subsystem and part."),
            weight=0.5,
        ),
        _POSITION,
        Column(
            "quantity",
            "count",
            "qty, number fitted, quantity per car, 수량, 장착수량, 개수",
            N_("How many are fitted, where positions have no names."),
            most=10_000,
        ),
    ),
)
PARTS = Table(
    "parts",
    "part list, parts list, catalogue, catalog, costs, 부품목록, 부품정보, 부품마스터",
    N_("The catalogue, with the two costs that decide a replacement age."),
    (
        replace(_PART, required=True),
        Column(
            "name",
            "text",
            "part name, description, 명칭, 품명, 부품명, 설명",
            N_("A longer name."),
            weight=0.25,
        ),
        Column(
            "repairable",
            "word",
            "is repairable, 수리가능, 수리가능여부",
            N_("Yes if it is repaired in place on failure. Empty means that it is replaced."),
            words=words.REPAIRABLE,
        ),
        Column(
            "preventive_cost",
            "number",
            "preventative cost, planned cost, pm cost, preventive replacement cost, 예방정비비용, "
            "예방교체비용, 예방비용",
            N_("The whole cost of one planned replacement."),
            quantity="money",
            positive=True,
        ),
        Column(
            "failure_cost",
            "number",
            "corrective cost, unplanned cost, cm cost, cost of failure, 고장정비비용, "
            "고장교체비용, 고장비용",
            N_("The whole cost of one failure, disruption included."),
            quantity="money",
            positive=True,
        ),
        Column(
            "inspection_cost",
            "number",
            "cost of inspection, 점검비용, 검사비용",
            N_("The cost of inspecting one item."),
            quantity="money",
            positive=True,
        ),
        Column(
            "defect_cost",
            "number",
            "결함보수비용",
            N_(
                "The cost of an inspection that finds a defect, with its mending. Empty means "
                "preventive_cost."
            ),
            quantity="money",
            positive=True,
        ),
        Column(
            "current_interval",
            "number",
            "replacement interval, interval, 현행교체주기, 현재교체주기, 교체주기, 현행주기",
            N_("The present replacement age, on the part's meter or with a unit: 36 months."),
            quantity="usage",
            positive=True,
        ),
        Column(
            "meter",
            "word",
            "age meter, 수명기준, 사용량기준",
            N_("What ages the part. Empty means the first meter that its assets have."),
            words=words.METER,
            weight=0.5,
        ),
        Column(
            "predicted_rate",
            "number",
            "predicted failure rate, 예측고장률",
            N_("The supplier's failure rate."),
        ),
        Column(
            "lead_time_days",
            "number",
            "lead time, 조달기간, 납기",
            N_("Days from order to delivery."),
            quantity="days",
        ),
        Column("stock", "count", "in stock, on hand, 재고, 재고수량", N_("Spares on hand.")),
    ),
    key=("part",),
)
CODES = Table(
    "codes",
    "code list, failure codes, fault codes, delay codes, code descriptions, 고장코드, 코드목록, "
    "코드표",
    N_("What each failure code means."),
    (
        replace(_CODE, required=True, endings=("code", "코드")),
        Column(
            "description",
            "text",
            "code description, meaning, name, 설명, 코드명, 코드설명, 내용, 명칭",
            N_("The code in words."),
            weight=1,
        ),
        _SUBSYSTEM,
        _CHARGEABLE,
    ),
    key=("code",),
)
FMEA = Table(
    "fmea",
    "fmeca, failure modes, 고장영향분석",
    N_("Failure modes. Their grades give the safety index and order the due list."),
    (
        replace(_MODE, required=True),
        _PART,
        Column("function", "text", "기능", N_("What the part must do."), weight=1),
        Column("cause", "text", "failure cause, 고장원인, 원인", N_("Why it fails."), weight=0.25),
        Column("effect", "text", "failure effect, 고장영향, 영향", N_("What follows."), weight=0.5),
        Column("action", "text", "조치사항, 조치, 대책", N_("What is done."), weight=0.25),
        Column(
            "severity_level",
            "count",
            "치명도, 치명도등급",
            N_("1 (catastrophic) to 4 (negligible)."),
            positive=True,
            most=4,
        ),
        Column(
            "occurrence_level",
            "count",
            "발생빈도, 발생빈도등급",
            N_("1 (frequent) to 5 (improbable)."),
            positive=True,
            most=5,
        ),
        *(
            Column(name, "count", korean, N_("For an RPN worksheet: higher is worse."), weight=1)
            for name, korean in (
                ("severity", "심각도"),
                ("occurrence", "발생도"),
                ("detection", "검출도"),
            )
        ),
    ),
)
TARGETS = Table(
    "targets",
    "target, reliability targets, 목표, 목표신뢰도, 신뢰도목표",
    N_("Reliability targets for one train."),
    (
        replace(_SUBSYSTEM, help=N_("Leave it empty for the whole train.")),
        *(
            Column(name, "number", synonyms, text, quantity=quantity, positive=True)
            for name, synonyms, text, quantity in (
                (
                    "mtbf",
                    "target mtbf, 목표 MTBF, 평균고장간격",
                    N_("Hours between failures."),
                    "hours",
                ),
                (
                    "mdbf",
                    "mkbf, target mdbf, target mkbf, 목표 MDBF, 목표 MKBF",
                    N_("Distance between failures."),
                    "distance",
                ),
                (
                    "mtbsf",
                    "target mtbsf, 목표 MTBSF",
                    N_("Hours between service failures."),
                    "hours",
                ),
                (
                    "mdbsf",
                    "mkbsf, target mdbsf, target mkbsf, 목표 MDBSF, 목표 MKBSF",
                    N_("Distance between service failures."),
                    "distance",
                ),
            )
        ),
    ),
    one_of=("mtbf", "mdbf", "mtbsf", "mdbsf"),
    key=("subsystem",),
)

# Where two tables fit a sheet equally well, the earlier is taken.
HISTORY = (EVENTS, ASSETS, USAGE, TOTALS, BOM, PARTS, CODES, FMEA, TARGETS)
