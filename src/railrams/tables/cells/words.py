"""The words that people write for yes and no, and for the other choices that a cell holds."""

from railrams.system.fmea_scores import GRADES
from railrams.tables.cells.text import key


def meanings(**spellings: str) -> dict[str, str]:
    """Map each spelling's key to its meaning, which is the argument's name with hyphens."""
    return {
        key(word): meaning.replace("_", "-")
        for meaning, words in spellings.items()
        for word in [meaning, *words.split(",")]
    }


_YES = "y, true, t, 1, 1.0, 예, 네, 유, 있음, 해당, 참, o"
_NO = "n, false, f, 0, 0.0, 아니오, 아니요, 무, 없음, 비해당, 해당없음, 거짓"

# X is left out on purpose: it is a tick in English and "no" in Korean.
MARKS = {"○": "yes", "◯": "yes", "✓": "yes", "✔": "yes", "×": "no", "✗": "no"}
CHARGEABLE = meanings(
    yes=f"{_YES}, chargeable, relevant, 귀책, 관련, 관련고장",
    no=f"{_NO}, non-chargeable, not chargeable, non-relevant, 비귀책, 비관련, 비관련고장, 면책",
)
REPAIRABLE = meanings(
    yes=f"{_YES}, repairable, 가능, 수리가능, 수리품",
    no=f"{_NO}, non-repairable, not repairable, consumable, 불가, 불가능, 수리불가, 소모품",
)
EFFECT = meanings(
    none="no, no effect, nil, 없음, 영향없음, 정상, 정상운행, 무",
    delay="delayed, late, 지연, 운행지연, 열차지연",
    withdrawn="withdrawal, out of service, removed from service, taken out of service, "
    "입고, 운행중단, 운행중지, 운행불가, 회송, 차량교체",
    not_dispatched="undispatched, not despatched, failed to dispatch, "
    "미출고, 출고불가, 출고불능, 미투입, 투입불가",
)
TOTAL = frozenset(
    meanings(total="totals, grand total, subtotal, sum, 합계, 총계, 소계, 계, 총합계, 누계")
)
METER = meanings(
    distance="km, miles, 거리, 주행거리",
    hours="h, hour, 시간, 운행시간",
    cycles="cycle, operations, 횟수, 동작횟수",
    days="day, calendar, 일, 일수, 경과일수",
)
PERIOD = meanings(
    day="daily, 일, 일별",
    week="weekly, 주, 주별",
    month="monthly, 월, 월별",
    year="yearly, 년, 연도별",
)
SEGMENT = meanings(
    **{"class": "failure class, 고장분류, 분류"},
    symptom="고장현상, 현상",
    cause="고장원인, 원인",
    action="조치내역, 조치",
    cause_group="원인별, 원인구분",
)
CONSEQUENCE = meanings(
    hidden="h, dormant, latent, 잠재, 숨은고장, 은폐",
    safety="s, environmental, 안전, 환경",
    operational="o, operation, service, 운행, 운영",
    other="n, non-operational, economic, 기타, 비운영, 경제",
)
FOUND = meanings(
    service="in service, in operation, operation, in traffic, running, driver, crew, 운행중, 운행, "
    "영업중, 영업운행, 본선, 승무원",
    examination="at examination, exam, at exam, inspection, at inspection, on inspection, "
    "maintenance, depot, in depot, test, 검수중, 검수, 검사, 검사중, 점검, 점검중, "
    "정비중, 정기검사",
)
ASSET_CLASS = meanings(
    train="trains, rolling stock, vehicle, trainset, car, 차량, 철도차량, 열차, 전동차, 편성",
    fixed="fixed plant, fixed asset, fixed equipment, plant, infrastructure, wayside, trackside, "
    "lineside, 지상설비, 고정설비, 시설, 시설물, 설비",
)
YES_OR_NO = meanings(yes=_YES, no=_NO)
GRADE = {key(word): grade for n, grade in enumerate(GRADES, 1) for word in (grade, str(n))}
_FAILURE = "failed, fail, f, event, exact, died, dead, uncensored, broken, 고장, 파손, 고장발생"
_SUSPENSION = (
    "suspended, s, c, censored, right, right-censored, survived, surviving, running, still "
    "running, working, alive, ok, unfailed, not failed, in service, preventive, 관측중단, 중단, "
    "중도절단, 정상, 사용중, "
    "생존, 예방교체, pass, passed, "
    "still in service, no failure, 미고장, 고장없음, 양호, 합격"
)
_OTHER_STATUSES = {
    "left": "left-censored, 좌측중단",
    "interval": "interval-censored, 구간중단",
    "start": "begin, 시작, 관측시작",
    "end": "ended, 종료, 관측종료",
    "repair": "repaired, replacement, replaced, report, 수리, 교체",
}
_TRUE, _FALSE = "1, yes, y, true, 예, 네, 유, 있음", "0, no, n, false, 아니오, 아니요, 무, 없음"
STATUS = meanings(failure=_FAILURE, suspension=_SUSPENSION, **_OTHER_STATUSES)
FAILED = STATUS | meanings(failure=_TRUE, suspension=_FALSE)
CENSORED = STATUS | meanings(failure=_FALSE, suspension=_TRUE)
