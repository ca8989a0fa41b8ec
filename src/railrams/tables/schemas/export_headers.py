"""The headers of work-order systems: Maximo, SAP PM and the usual Korean ones.

Each list has a system's field names, its screen labels, and the short labels of SAP's lists. Case,
blanks and punctuation do not matter, so `wo id` also stands for `WO_ID`.
"""


def _dates(words: str) -> str:
    """Each way of joining these words to a word for a date."""
    forms = (
        "{} date, date {}, date of {}, {} datetime, datetime {}, {} timestamp, {} dt, {} at, {} on"
    )
    return ", ".join(forms.replace("{}", word.strip()) for word in words.split(","))


def _joined(firsts: str, lasts: str) -> str:
    return ", ".join(f"{first} {last}" for first in firsts.split(",") for last in lasts.split(","))


FAILED_ON = (
    _dates("failure, event, incident, fault, occurred, occurrence, failed, fail, breakdown")
    + f", {_dates('malfunction')}, occurred, 발생일자, 발생일시, 발생일, 고장일자, 고장일시, "
    "고장일, "
    "고장발생일, 고장발생일시, 고장발생일자, 장애일시, 장애일자, 장애발생일시, 고장시작일, "
    "malfunct start, malfunction start, malfunction start date, start of malfunction, "
    "malf start, failure start, ausvn, störungsbeginn"
)
REPORTED_ON = (
    _dates(
        "report, reported, notification, notif, request, requested, raised, logged, opened, open"
    )
    + ", reported, opened, raised, qmdat, "
    + "meldungsdatum, 접수일자, 접수일시, 접수일, 신고일자, 신고일시, 신고일, "
    f"통지일, 통지일자, 요청일, 요청일자, 요청일시, "
    f"{_dates('created, creation, create, entered')}, "
    "created, erdat, 등록일, 등록일자, 등록일시, 생성일, 생성일자, 발행일, 발행일자"
)
WORKED_ON = (
    "정비일자, 작업일자, 정비일, 작업일, 정비일시, 작업일시, 작업시작일, 작업시작일시, actstart, "
    "actual start, actual start date, act start, act start date, gstri, actfinish, actual finish, "
    "actual finish date, actual end, actual end date, act finish, act finish date, getri, "
    f"{_dates('completion, completed, closed, close')}, 완료일, 완료일자, 완료일시, "
    "작업완료일, 조치일자, "
    "basic start date, basic start, bas start date, bsc start, bsc start date, gstrp, "
    "eckstarttermin, 기본시작일, schedstart, scheduled start, targstartdate, target start"
)
# They hold a whole moment in one export, and the time of day in another.
MOMENTS = "failure time, event time, incident time, fault time, occurrence time, report time"
ORDER = (
    f"{_joined('order,work order,wo', 'number,no,num,id,nr')}, work order, wo, wonum, aufnr, "
    "maintenance order, auftrag, 작업지시번호, 작업지시서번호, 작업번호, 오더번호, 작업오더, 오더, "
    f"정비오더, 정비번호, {_joined('job,notification,ticket', 'number,no,id')}, notification, "
    "ticket, notifictn, qmnum, meldung, 통지번호, 통지, 접수번호"
)
FOLLOWS = (
    "origrecordid, originating record, originating work order, origwoid, follow up to, "
    f"follow up of, follow up for, "
    f"{_joined('parent,original,superior,first', 'order,wo,work order')}"
    ", parent wonum, parent order no, parent wo id, maufnr, 원오더, 원작업번호, 원작업지시번호, "
    "상위오더, 상위작업번호, 선행작업번호, 선행오더, leading order"
)
ORDER_TYPE = (
    _joined("order,work order,wo,job,pm,notification,notifictn,notif,maint", "type,class,category")
    + ", auart, qmart, auftragsart, meldungsart, 오더유형, 오더구분, 통지유형, 작업유형, 작업종류, "
    "정비유형, 정비종류, work class, work category, maintenance class, maintenance category, "
    "type of work, type of maintenance, task type, activity type, 검수종류, 검수구분"
)
STATUS = (
    "system status, sys status, sttxt, systemstatus, "
    f"{_joined('order,work order,wo,work,job,repair,notification', 'status,state')}, state, "
    "진행상태, 작업상태, 처리상태, 시스템상태, 오더상태, 상태, user status"
)
RESULT = (
    "outcome, work result, repair result, resolution, remedy, remedy code, fr2code, action code, "
    "action taken, action, 조치결과, 처리결과, 작업결과, 조치구분, 결과, 조치, finding, findings"
)
ASSET = (
    "assetnum, machine id, machine no, machine number, equnr, equip no, equip id, eqnum, 설비코드, "
    "장비코드, 차량코드, equipment, machine, 설비, 장비"
)
LOCATION = (
    "functional location, functional loc, funct location, func location, func loc, floc, tplnr, "
    "technischer platz, 기능위치, 설비위치, location, location code, 위치코드"
)
DESCRIPTION = (
    "short text, original short text, short description, order description, work description, "
    "wo description, problem description, summary, ktext, qmtxt, kurztext, 작업내용, 정비내용, "
    "조치내용, 고장현상, 내역, 적요, fault description, failure description, problem, fault"
)
TOTAL_COST = (
    "acttotalcost, actual total cost, total actual cost, total actual costs, total act costs, "
    "totsum actual, total sum actual, actual cost, actual costs, costs, 총비용, 실적비용"
)
LABOUR_COST = (
    "labor cost, actlabcost, actual labor cost, actual labour cost, 인건비, 노무비, 공임, "
    "actintlabcost, internal labor cost, internal labour cost"
)
OUTSIDE_LABOUR_COST = "actoutlabcost, external labor cost, external labour cost, outside labor cost"
MATERIAL_COST = (
    "materials cost, parts cost, part cost, spares cost, spare parts cost, actmatcost, "
    "actual material cost, 자재비, 재료비, 부품비"
)
SERVICE_COST = "actservcost, actual service cost, external cost, contractor cost, 외주비"
CANCELLED = (
    "canceled, is cancelled, is canceled, deleted, is deleted, deletion flag, delete flag, loekz, "
    "void, 취소여부, 삭제여부, 삭제표시, cancel date, cancelled date, cancellation date, 취소일자, "
    "취소일, user status"
)
TOOL_COST = "acttoolcost, actual tool cost, other cost, 경비"
READ_ON = (
    "newreadingdate, lastreadingdate, measurement date, meas date, date of measurement, idate, "
    "운행일자, 운행일, 주행일자, week starting, week beginning, week commencing, week ending"
)
METER = (
    "meter name, meter type, meter id, counter, counter name, characteristic, "
    "description of measuring point, measuring point description, measpoint description, pttxt, "
    "계기명, 계기, 측정항목, 측정포인트내역, measuring point, meas point, 측정포인트"
)
READING = (
    "total counter reading, total ctr rdg, meas totcountrrdg, meter reading, counter reading, "
    "new reading, last reading, meter value, measurement reading, measured value, meas reading, "
    "readg, recdv, cntrr, 측정값, 계기값, 검침값, 지시값"
)
UNIT = (
    "units, uom, unit of measure, unit of measurement, measureunitid, meter unit, distance unit, "
    "odometer unit, reading unit, charactunit, doc meas unit, recdu, 단위, 측정단위"
)
