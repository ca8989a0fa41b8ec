"""The log: a tidy list of events, or the orders of a work-order system."""

from dataclasses import replace

from railrams.language import N_
from railrams.tables.cells import order_words, words
from railrams.tables.schemas import export_headers as exports
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.schemas.shared_columns import (
    ASSET,
    CHARGEABLE,
    CODE,
    DATE_HEADERS,
    DISTANCE,
    LINE,
    MODE,
    PART,
    POSITION,
    SCOPE,
    SUBSYSTEM,
    TIME,
)

_DATE = Column(
    "date",
    "date",
    f"{exports.FAILED_ON}, date, {DATE_HEADERS}, {exports.REPORTED_ON}, {exports.WORKED_ON}",
    N_("When it happened."),
    required=True,
    weight=1,
    endings=("date", "일자", "일시"),
    last_resort=f"{exports.MOMENTS}, time",
    blanks=("00.00.0000", "00000000", "0000-00-00", "00/00/0000"),
)


def _cost(name: str, synonyms: str, label: str) -> Column:
    text = N_("Added to the other costs where the row gives no total.")
    return Column(
        name, "number", synonyms, text, quantity="money", weight=0.5, signed=True, folded=label
    )


def _flag(name: str, synonyms: str, label: str) -> Column:
    text = N_("Yes or no. It gives the kind where no column does.")
    return Column(name, "word", synonyms, text, words=order_words.TICKED, weight=0.5, folded=label)


_OF_ORDERS = (
    Column(
        "order",
        "name",
        exports.ORDER,
        N_("The order's number. A later export updates the event that has it."),
        weight=1,
    ),
    Column(
        "follows",
        "name",
        exports.FOLLOWS,
        N_("The order that this one follows up. The two are one failure."),
        weight=0.5,
        last_resort="parent, parent id",
    ),
    Column(
        "status",
        "word",
        exports.STATUS,
        N_("Empty means closed. A cancelled or planned order is no event."),
        words=order_words.STATUS,
        weight=0.25,
        lenient=True,
    ),
    Column(
        "result",
        "word",
        exports.RESULT,
        N_("What came of the work. With no fault found, it is no failure."),
        words=order_words.RESULT,
        weight=0.25,
        lenient=True,
    ),
    replace(
        DISTANCE,
        synonyms="odometer, odometer reading, odo, 누적주행거리, mileage, km reading, "
        "km at failure, mileage at failure, odometer at failure, "
        "cumulative km, total km, 적산거리, 주행거리, "
        "meter reading",
        help=N_("The odometer's reading at the time."),
        weight=0.25,
        lenient=True,
    ),
    Column(
        "trainset",
        "name",
        "편성번호, 편성, trainset no, trainset number, trainset id, set no, set number, "
        "train, train id",
        N_("The trainset that the car is in, where no table of assets says so."),
        weight=0,
        lenient=True,
    ),
    Column(
        "suggestions",
        "text",
        "추천분류",
        N_("Labels that were suggested from the notes, and are not confirmed."),
        weight=0.25,
    ),
    replace(
        _DATE,
        name="other_date",
        help=N_("Used where the date is empty."),
        required=False,
        weight=0,
        endings=(),
        last_resort="",
        folded=N_("Date, where the first is empty"),
        stands_in_for="date",
    ),
    _flag(
        "preventive",
        "is preventive, preventative, 예방여부, is pm, pm, planned, is planned, 예방정비여부",
        N_("Preventive or not"),
    ),
    _flag(
        "breakdown",
        "is breakdown, breakdown indicator, msaus, failure, is failure, failed, corrective, "
        "is corrective, unplanned, unscheduled, 고장여부, 고장유무",
        N_("Failure or not"),
    ),
    replace(
        _flag("no_fault", "nff, no fault found, is nff", N_("No fault found, or not")),
        help=N_("Yes where no fault was found."),
    ),
    Column(
        "cancelled",
        "text",
        exports.CANCELLED,
        N_("A yes, a date or a status that marks the order as cancelled."),
        weight=0.25,
        folded=N_("Cancelled or not"),
    ),
    Column(
        "downtime_unit",
        "text",
        "maueh, duration unit, 고장시간단위, unit, 단위",
        N_("The unit of the row's downtime."),
        weight=0,
        folded=N_("Unit of the downtime"),
    ),
    Column(
        "location",
        "name",
        exports.LOCATION,
        N_("A code that holds the line, train, car or subsystem."),
        weight=0.25,
        lenient=True,
        folded=N_("Location code"),
    ),
    _cost("labour_cost", exports.LABOUR_COST, N_("Labour cost")),
    _cost("outside_labour_cost", exports.OUTSIDE_LABOUR_COST, N_("Outside labour cost")),
    _cost("material_cost", exports.MATERIAL_COST, N_("Material cost")),
    _cost("service_cost", exports.SERVICE_COST, N_("Cost of services")),
    _cost("tool_cost", exports.TOOL_COST, N_("Other cost")),
)
EVENTS = Table(
    "events",
    "event, failures, failure log, log, faults, incidents, delays, history, 고장이력, 고장기록, "
    "고장내역, 정비이력, 장애이력, 이력, orders, work orders, workorder, notifications, "
    "작업지시",
    N_("The failure and maintenance log: one row for each event."),
    (
        _DATE,
        TIME,
        ASSET,
        LINE,
        SUBSYSTEM,
        PART,
        POSITION,
        Column(
            "kind",
            "word",
            "event type, event kind, work type, maintenance type, "
            f"작업구분, 정비구분, {exports.ORDER_TYPE}, 구분, event, type, category, 유형, 종류",
            N_("Empty means failure. Preventive means replaced; servicing is an inspection."),
            words=order_words.KIND,
            vital=True,
            weight=0.75,
        ),
        CODE,
        replace(MODE, synonyms=f"{MODE.synonyms}, problem code, damage code"),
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
            "downtime, outage, time out of service, 운휴시간, 정지시간, 불가동시간, 비가동시간, "
            "breakdown dur, breakdown duration, auszt, ausfalldauer, 고장지속시간",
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
            f"total cost, repair cost, 비용, 정비비용, 수리비용, 금액, {exports.TOTAL_COST}",
            N_("What the work cost. A credit is negative."),
            signed=True,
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
            "note, description, remarks, remark, comments, comment, details, 비고, 내용, 고장내용, "
            + exports.DESCRIPTION,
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
        *_OF_ORDERS,
        Column(
            "found",
            "word",
            "found at, found in, found during, how found, detected during, 발견구분, 발견경위, "
            "발견시점",
            N_("Whether a failure showed in service, or lay hidden until an examination."),
            words=words.FOUND,
            lenient=True,
            weight=0.25,
        ),
        SCOPE,
    ),
)
