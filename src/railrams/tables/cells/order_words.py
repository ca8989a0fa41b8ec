"""The words of work-order systems for an order's type, status and result.

A type that each site defines for itself, such as SAP's PM01, is not here: the user is asked.
"""

from railrams.tables.cells.text import key
from railrams.tables.cells.words import YES_OR_NO, meanings

_EXAMINING = (
    "inspect, inspected, examination, exam, check, insp, 검사, 점검, 검수, 정기검사, 정기점검, "
    "일상검사, 일상검수, 정기검수, 월상검수, 월상검사"
)
KIND = meanings(
    failure="failed, fail, fault, breakdown, corrective, corrective maintenance, cm, repair, "
    "unscheduled, 고장, 장애, 고장정비, 고장수리, 고장교체, 사후정비, 수리, em, emergency, "
    "emergency maintenance, unplanned, reactive, m2, malfunction, malfunction report, 긴급정비, "
    "돌발정비, 긴급, 돌발, 임시정비",
    preventive="preventative, preventive replacement, planned replacement, scheduled replacement, "
    "예방교체, 예방, 예방교환, 정기교체, 정기교환, 계획교체, 예방정비",
    inspection=f"{_EXAMINING}, service, servicing, 경정비, pm, preventive maintenance, "
    "preventative maintenance, planned maintenance, scheduled maintenance, routine, scheduled, "
    "정기정비, 계획정비, 예방점검, 일상점검",
    defect="defect found, defective, 결함, 결함발견, 불량",
    install="installed, installation, fitted, fitting, 설치, 장착, 취부, 신규장착",
    overhaul="overhauled, overhauls, ovh, oh, general overhaul, major overhaul, heavy overhaul, "
    "intermediate overhaul, heavy maintenance, refurbishment, 중정비, 전반검사, 전반검수, "
    "중간검사, 중간검수, 중검수, 오버홀, 분해정비, 분해검사",
    modification="modified, mod, retrofit, upgrade, engineering change, design change, 개조, "
    "개량, 개조작업, 설계변경",
    other="other work, 기타작업, m1, maintenance request, m3, activity report",
)
# The kinds that a word inside a longer text tells, as in "ZM01 - Corrective work".
TELLING_KINDS = {
    **dict.fromkeys(
        ("corrective", "breakdown", "emergency", "unplanned", "unscheduled"), "failure"
    ),
    **dict.fromkeys(("preventive", "preventative", "inspection"), "inspection"),
    **dict.fromkeys(("overhaul", "중정비", "전반검사", "전반검수", "오버홀"), "overhaul"),
    **dict.fromkeys(("modification", "retrofit", "개조"), "modification"),
}
# These name a kind of work. Any other word for it, such as C4, may name its scope too.
BARE_KINDS = frozenset(("overhaul", "overhauls", "modification", "중정비", "개조"))
# Looking at an item never renews it, whatever else the row says.
EXAMINING = frozenset(meanings(inspection=_EXAMINING))
# In a tidy log these mean a replacement, and as an order's type they mean servicing.
PREVENTIVE_WORK = frozenset(map(key, ("preventive", "preventative", "예방", "예방정비")))

# SAP's system statuses, of which one cell holds several. The first meaning that is there holds.
SAP_STATUS = meanings(
    cancelled="dlfl, dlt, ncmp, lövm",
    closed="teco, clsd, cnf, noco, tabg, abgs, mmab",
    open="pcnf, rel, crtd, osno, nopr, oras, nopo, frei, erof, moff, miar",
)
STATUS = (
    meanings(
        closed="close, comp, complete, completed, done, finished, resolved, fixed, histedit, "
        "technically completed, signed off, 완료, 종료, 마감, 작업완료, 조치완료, 처리완료",
        open="scheduled, "
        "in progress, inprg, wappr, appr, wsch, wmatl, wpcond, waiting, approved, released, "
        "created, new, pending, assigned, started, on hold, waiting on approval, waiting on "
        "material, waiting to be scheduled, "
        "진행중, 진행, 접수, 대기, 작업중, 미완료, 승인, 자재대기, 승인대기",
        planned="forecast, upcoming, 계획, 예정",
        cancelled="canceled, cancel, can, canc, cncl, rejected, reject, rej, "
        "deleted, void, voided, "
        "duplicate, not executed, never executed, not performed, not done, not required, "
        "취소, 반려, 삭제, 기각, 미실시, 미시행, 작업취소, 중복",
    )
    | SAP_STATUS
)
RESULT = meanings(
    replaced="replace, replacement, renewed, renew, changed, exchanged, swapped, 교체, 교환, "
    "교체완료, 부품교체",
    repaired="repair, adjusted, adjust, reset, cleaned, fixed, 수리, 조정, 보수, 수리완료",
    no_fault_found="nff, ntf, nfo, cnd, no fault, no defect found, no trouble found, "
    "no problem found, no failure found, could not duplicate, cannot duplicate, "
    "could not reproduce, 이상없음, 재현불가, 재현안됨, 고장없음, 증상없음",
)
# SAP ticks a box with an X.
TICKED = YES_OR_NO | {"x": "yes"}
