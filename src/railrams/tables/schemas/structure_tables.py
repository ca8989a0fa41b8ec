"""The tables that say how the bill of materials is arranged and how failures are coded."""

from dataclasses import replace

from railrams.language import N_
from railrams.tables.cells import words
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.schemas.shared_columns import CHARGEABLE, PART, POSITION, SUBSYSTEM, TYPE

_GLOB = N_("Which parts the rule is for. * stands for anything, and so does an empty cell.")
RULES = Table(
    "rules",
    "rule sets, rulesets, views, 분류규칙, 룰셋",
    N_("Rules that arrange the bill of materials by function, location or trade."),
    (
        Column(
            "view",
            "name",
            "rule set, tree, 분류체계, 룰셋",
            N_("The tree's name."),
            required=True,
            weight=5,
        ),
        Column(
            "group",
            "name",
            "node, branch, 분류, 그룹",
            N_("Where the parts go, with > between levels. The first rule that matches decides."),
            required=True,
            weight=3,
        ),
        *(replace(column, help=_GLOB, weight=0.25) for column in (TYPE, SUBSYSTEM)),
        Column("unit", "name", "유닛, 구성품", _GLOB, weight=0.25),
        *(replace(column, help=_GLOB, weight=0.25) for column in (PART, POSITION)),
    ),
    repeats=True,
)
SEGMENTS = Table(
    "segments",
    "code segments, 코드체계",
    N_("What each segment of the six-segment failure code means."),
    (
        Column(
            "segment",
            "word",
            "코드항목, 항목",
            N_("Which of the code's first five segments."),
            required=True,
            words=words.SEGMENT,
            vital=True,
        ),
        Column(
            "value", "name", "code, 코드값, 코드, 값", N_("A letter, or digits."), required=True
        ),
        Column(
            "description",
            "text",
            "meaning, name, 설명, 내용, 명칭",
            N_("The code in words."),
            weight=1,
        ),
        CHARGEABLE,
    ),
    key=("segment", "value"),
)
