"""The tables that say what is fitted, what its codes mean, and what is expected of it."""

from dataclasses import replace

from railrams.language import N_
from railrams.tables.cells import words
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.schemas.shared_columns import (
    CHARGEABLE,
    CODE,
    MODE,
    PART,
    POSITION,
    SUBSYSTEM,
    TYPE,
)


def _cost(name: str, synonyms: str, text: str) -> Column:
    return Column(name, "number", synonyms, text, quantity="money", positive=True)


def _level(name: str, synonyms: str, text: str, most: int) -> Column:
    return Column(name, "count", synonyms, text, positive=True, most=most, merged="each")


def _rating(name: str, synonyms: str) -> Column:
    text = N_("For an RPN worksheet: higher is worse.")
    return replace(_level(name, synonyms, text, 100), weight=1)


def _target(name: str, synonyms: str, text: str) -> Column:
    quantity = "distance" if name.startswith("md") else "hours"
    return Column(name, "number", synonyms, text, quantity=quantity, positive=True)


_UNIT = Column(
    "unit",
    "name",
    "assembly, 유닛, 구성품, 조립체",
    N_("The assembly between subsystem and part."),
    weight=0.5,
)
BOM = Table(
    "bom",
    "bill of materials, positions, 부품구성, 부품구성표, 자재명세서",
    N_("The bill of materials: which parts each type of asset carries, and where."),
    (
        replace(TYPE, required=True, weight=2),
        replace(PART, required=True),
        SUBSYSTEM,
        _UNIT,
        POSITION,
        Column(
            "quantity",
            "count",
            "qty, number fitted, quantity per car, 수량, 장착수량, 개수",
            N_("How many are fitted, where positions have no names."),
            most=10_000,
        ),
        Column(
            "part_of",
            "name",
            "parent, parent part, parent item, next higher assembly, 상위부품, 상위품목, 상위",
            N_("The assembly that holds it, which has a row too. Its quantity is then for one."),
            weight=0.5,
        ),
        Column(
            "lru",
            "word",
            "line replaceable, is lru, 교체단위, 교체단위여부",
            N_("Yes for an assembly that is changed whole. A part with nothing inside always is."),
            words=words.YES_OR_NO,
            weight=0.5,
        ),
    ),
)
PARTS = Table(
    "parts",
    "part list, parts list, catalogue, catalog, costs, 부품목록, 부품정보, 부품마스터",
    N_("The catalogue, with the two costs that decide a replacement age."),
    (
        replace(PART, required=True),
        Column(
            "name",
            "text",
            "part name, description, 명칭, 품명, 부품명, 설명",
            N_("A longer name."),
            weight=0.25,
        ),
        Column(
            "number",
            "name",
            "part no, part number, part code, 부품번호, 부품코드, 품번",
            N_("Its number, as the last segment of a failure code gives it."),
            weight=0.25,
        ),
        Column(
            "repairable",
            "word",
            "is repairable, 수리가능, 수리가능여부",
            N_("Yes if it is repaired in place on failure. Empty means that it is replaced."),
            words=words.REPAIRABLE,
        ),
        _cost(
            "preventive_cost",
            "preventative cost, planned cost, pm cost, preventive replacement cost, 예방정비비용, "
            "예방교체비용, 예방비용",
            N_("The whole cost of one planned replacement."),
        ),
        _cost(
            "failure_cost",
            "corrective cost, unplanned cost, cm cost, cost of failure, 고장정비비용, "
            "고장교체비용, 고장비용",
            N_("The whole cost of one failure, disruption included."),
        ),
        _cost(
            "inspection_cost",
            "cost of inspection, 점검비용, 검사비용",
            N_("The cost of inspecting one item."),
        ),
        _cost(
            "defect_cost",
            "결함보수비용",
            N_(
                "The cost of an inspection that finds a defect, with its mending. Empty means "
                "preventive_cost."
            ),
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
            "inspection_interval",
            "number",
            "inspection period, inspect every, test interval, 점검주기, 검사주기, 현행점검주기, "
            "현행검사주기, 검수주기",
            N_("The present gap between inspections, on the part's meter or with a unit: 30 days."),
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
            N_("The supplier's failure rate for one item, per hour."),
            positive=True,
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
        replace(CODE, required=True, endings=("code", "코드")),
        Column(
            "description",
            "text",
            "code description, meaning, name, 설명, 코드명, 코드설명, 내용, 명칭",
            N_("The code in words."),
            weight=1,
        ),
        SUBSYSTEM,
        CHARGEABLE,
    ),
    key=("code",),
)
FMEA = Table(
    "fmea",
    "fmeca, failure modes, 고장영향분석",
    N_("Failure modes. Their grades give the safety index and order the due list."),
    (
        replace(SUBSYSTEM, continues=1),
        replace(PART, synonyms=f"sub-component, component, {PART.synonyms}", continues=3),
        # After the part, so that "component" is the unit only beside a sub-component.
        replace(_UNIT, synonyms=f"{_UNIT.synonyms}, component", weight=0.25, continues=2),
        Column("function", "text", "기능", N_("What the part must do."), weight=1, continues=4),
        replace(
            MODE, synonyms=f"potential failure mode, {MODE.synonyms}", required=True, continues=5
        ),
        Column(
            "effect",
            "text",
            "failure effect, effects, effect of failure, potential effect of failure, potential "
            "effects of failure, potential effect(s) of failure, 고장영향, 영향",
            N_("What follows."),
            weight=0.5,
            continues=6,
        ),
        Column(
            "cause",
            "text",
            "failure cause, causes, cause of failure, potential cause of failure, potential "
            "causes of failure, potential cause(s) of failure, 고장원인, 원인",
            N_("Why it fails."),
            weight=0.25,
            continues=7,
        ),
        Column(
            "controls",
            "text",
            "current controls, 현행관리, 검출방법",
            N_("How it is found or prevented now."),
            weight=0.25,
        ),
        Column(
            "action",
            "text",
            "recommended action, recommended actions, 조치사항, 조치, 대책",
            N_("What is done."),
            weight=0.25,
        ),
        _level(
            "severity_level", "치명도, 치명도등급", N_("1 (catastrophic) to 4 (negligible)."), 4
        ),
        _level(
            "occurrence_level", "발생빈도, 발생빈도등급", N_("1 (frequent) to 5 (improbable)."), 5
        ),
        _rating("severity", "심각도"),
        _rating("occurrence", "발생도"),
        _rating("detection", "검출도"),
        Column(
            "rpn",
            "count",
            "risk priority number, 위험우선순위",
            N_("Checked against the three ratings."),
            weight=0.5,
        ),
        Column(
            "consequence",
            "word",
            "failure consequence, rcm consequence, 결과유형, 고장결과",
            N_("Hidden, safety, operational or other. Empty means that the severity decides."),
            words=words.CONSEQUENCE,
            weight=0.25,
        ),
        Column(
            "warning_days",
            "number",
            "p-f interval, pf interval, 전조기간",
            N_("The least days from a defect that can be found to the failure."),
            quantity="days",
            positive=True,
            weight=0.25,
            merged="each",
        ),
        Column(
            "failure_rate",
            "number",
            "part failure rate, lambda, 고장률",
            N_("Of the whole part, per hour. Once for each part is enough."),
            positive=True,
            weight=0.25,
        ),
        Column(
            "mode_ratio",
            "number",
            "failure mode ratio, alpha, 고장모드비율",
            N_("The fraction of the part's failures that are of this mode."),
            quantity="fraction",
            most=1,
            weight=0.25,
        ),
        Column(
            "effect_probability",
            "number",
            "failure effect probability, beta, 영향확률",
            N_("The chance that the mode has this effect. Empty means 1."),
            quantity="fraction",
            most=1,
            weight=0.25,
            merged="each",
        ),
        Column(
            "operating_hours",
            "number",
            "operating time, mission time, 운용시간",
            N_("The hours that its criticality number is for."),
            quantity="hours",
            positive=True,
            weight=0.25,
        ),
    ),
    repeats=True,
    keeps_others=True,
)
TARGETS = Table(
    "targets",
    "target, reliability targets, 목표, 목표신뢰도, 신뢰도목표",
    N_("Reliability targets for one train."),
    (
        replace(SUBSYSTEM, help=N_("Leave it empty for the whole train.")),
        _target("mtbf", "target mtbf, 목표 MTBF, 평균고장간격", N_("Hours between failures.")),
        _target(
            "mdbf",
            "mkbf, target mdbf, target mkbf, 목표 MDBF, 목표 MKBF",
            N_("Distance between failures."),
        ),
        _target("mtbsf", "target mtbsf, 목표 MTBSF", N_("Hours between service failures.")),
        _target(
            "mdbsf",
            "mkbsf, target mdbsf, target mkbsf, 목표 MDBSF, 목표 MKBSF",
            N_("Distance between service failures."),
        ),
        Column(
            "weight",
            "number",
            "가중치",
            N_("The subsystem's share of the train's targets, where it has none of its own."),
            weight=0.25,
        ),
    ),
    one_of=("mtbf", "mdbf", "mtbsf", "mdbsf"),
    key=("subsystem",),
)
