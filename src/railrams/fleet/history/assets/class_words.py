"""What the name of a type says about its class, in English or Korean."""

import polars as pl

from railrams.tables.cells.text import folded

TRAIN, FIXED = "train", "fixed"


def _any_of(english: str, korean: str) -> str:
    """A pattern for whole English words, also in the plural. Korean joins its words."""
    words = "|".join(word.replace(" ", "[ _-]?") for word in english.split(", "))
    joined = "|".join(" ?".join(word) for word in korean.split(", "))
    return rf"(?:^|[^a-z])(?:{words})(?:e?s)?(?:$|[^a-z])|{joined}"


# The first that fits decides: a train wash is no train, and a catenary car no catenary.
_WORDS = (
    (
        FIXED,
        _any_of(
            "train wash, train washer, car wash, carriage wash, train stop, train detection, "
            "train detector, train describer, car park, wayside, trackside, lineside",
            "세척기, 세차기, 전차선로, 전차선$, 열차검지, 차량기지, 지상",
        ),
    ),
    (
        TRAIN,
        _any_of(
            "train, trainset, set, car, railcar, coach, carriage, wagon, vehicle, locomotive, "
            "loco, emu, dmu, demu, multiple unit, tram, lrv, rolling stock, shuttle, shunter, "
            "railbus, tamper, on board",
            "전동차, 편성, 열차, 차량, 기관차, 객차, 화차, 동차, 동력차, 부수차, 제어차, 모터카, "
            "검측차, 점검차, 작업차, 보수차, 경전철, 트램, 차상",
        ),
    ),
    (
        FIXED,
        _any_of(
            "point, point machine, point motor, switch, switch machine, turnout, signal, "
            "signalling, signaling, interlocking, track circuit, axle counter, balise, "
            "level crossing, grade crossing, substation, sub station, rectifier, transformer, "
            "switchgear, circuit breaker, catenary, overhead line, third rail, conductor rail, "
            "escalator, elevator, lift, travelator, moving walkway, platform screen door, "
            "platform door, screen door, psd, ticket gate, fare gate, ticket machine, tunnel, "
            "ventilation fan, pump, pumping station, station, bridge, wheel lathe, fixed plant, "
            "fixed asset, infrastructure",
            "선로전환기, 전철기, 분기기, 신호기, 신호설비, 신호장치, 연동장치, 궤도회로, "
            "차축검지, 건널목, 변전소, 변전설비, 전기실, 급전구분소, 정류기, 변압기, 배전반, "
            "차단기, 전차선, 에스컬레이터, 엘리베이터, 승강기, 무빙워크, 스크린도어, 안전문, "
            "개집표기, 발매기, 터널, 환기설비, 송풍기, 펌프, 교량, 전삭기, 고정설비, 시설물",
        ),
    ),
)


def class_by_name(names: pl.Series) -> pl.Series:
    """The class that each name tells, and else null."""
    text = pl.lit(folded(names))
    found = (pl.when(text.str.contains(words)).then(pl.lit(name)) for name, words in _WORDS)
    return pl.select(pl.coalesce(found)).to_series()
