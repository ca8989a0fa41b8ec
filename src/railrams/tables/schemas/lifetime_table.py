"""The table of ages that `fit`, `survival` and `trend` read."""

from railrams.language import N_
from railrams.tables.cells import words
from railrams.tables.schemas.schema import Column, Table

# As the lives file says it, and the workbook in each language.
STILL_FITTED = ("running", "still fitted", "장착 중")


def _age(name: str, synonyms: str, text: str, *, vital: bool = True) -> Column:
    blanks = ("inf", "infinity", "∞") if name == "upper" else ()
    return Column(name, "number", synonyms, text, quantity="age", vital=vital, blanks=blanks)


def _status(name: str, synonyms: str, meanings: dict[str, str]) -> Column:
    return Column(
        name, "word", synonyms, N_("How the row's life ended."), words=meanings, vital=True
    )


LIFETIMES = Table(
    "lifetimes",
    "lives, life data, 수명자료, 수명",
    N_("Ages at failure or suspension."),
    (
        _age(
            "lower",
            "lower bound, lower age, last inspected, last seen working, left, start, 하한",
            N_("Last seen working."),
        ),
        _age(
            "upper",
            "upper bound, upper age, first seen failed, right, end, 상한",
            N_("First seen failed."),
        ),
        _age(
            "entry",
            "entry age, age at entry, entry time, truncation, left truncation, 관측시작, "
            "관측시작수명, 관측시작사용량",
            N_("The age at which observation began."),
            vital=False,
        ),
        _age(
            "age",
            "life, lifetime, time to failure, ttf, age at failure, failure time, state end time, "
            "time to f or s, 수명, 사용량, 고장시간, 사용시간, 사용기간, time, duration, hours, "
            "operating hours, distance, km, kilometres, kilometers, miles, kilomiles, mileage, "
            "cycles, operations, days, weeks, months, years, 시간, 주행거리, 일수, 동작횟수",
            N_("The age at failure or suspension."),
        ),
        _status(
            "failed",
            "status, event, state, state f or s, failure, is failed, outcome, 고장여부, 고장발생, "
            "상태, 구분, f/s, f or s, s/f, f/c, fail, failure status, 고장유무, result, 결과",
            words.FAILED,
        ),
        _status(
            "censored", "suspended, is censored, 관측중단, 관측중단여부, 중도절단", words.CENSORED
        ),
        # Minitab marks censoring with the lowest value, and most others with 1.
        _status("censor", "censoring, cens", words.STATUS),
        Column(
            "count",
            "count",
            "frequency, freq, quantity, qty, n, number in state, number, number of units, number "
            "of items, 대수, 건수, 수량, 빈도, 개수, 도수",
            N_("How many items share the row."),
        ),
        Column("mode", "name", "failure mode, 고장모드, 고장유형", N_("How it failed.")),
        Column(
            "unit",
            "name",
            "unit id, system, engine, asset, vehicle, car, trainset, serial, item, id, 차량번호, "
            "편성번호, 설비번호, 일련번호, 자산",
            N_("The repairable unit whose event it is."),
            weight=1,
        ),
        Column("part", "name", "부품명, 부품", N_("The catalogue item."), weight=0.25),
        Column(
            "used",
            "word",
            "used in fits, 적합에 사용",
            N_("No for a life that a fit cannot use."),
            words=words.CHARGEABLE,
            weight=0.25,
        ),
        Column(
            "last_working",
            "number",
            "최종 정상 확인",
            N_("The age at which it was last seen to work, if that is before its age."),
            weight=0.25,
        ),
        Column(
            "age_hidden",
            "name",
            "사용량을 모르는 이유",
            N_("Why its age is not known."),
            weight=0.25,
        ),
        Column("ended_by", "name", "종료사유", N_("What ended the life."), weight=0.25),
        Column("group", "name", "", N_("What to group by."), weight=0.25),
    ),
    one_of=("age", "lower", "upper"),
    repeats=True,
)
