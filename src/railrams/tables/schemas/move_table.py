"""The table of moves: an asset's parent, line or depot, from a date."""

from dataclasses import replace

from railrams.language import N_
from railrams.tables.cells.text import key
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.schemas.shared_columns import ASSET, DATE_HEADERS, DEPOT, LINE

# The parent of an asset that has been taken out of any. An empty cell means no change.
NO_PARENT = "-"
MOVED = ("parent", "line", "depot")
_ON = (
    "move date, moved on, moved, date moved, date of move, transfer date, transferred on, "
    "effective date, effective from, effective, valid from, 이동일자, 이동일, 전속일자, 전속일, "
    "전배일자, 전배일, 변경일자, 변경일, 적용일자, 적용일, 조성일자, 조성일"
)
_INTO = (
    "new parent, to parent, new trainset, to trainset, new set, to set, new train, parent, "
    "parent asset, parent id, 소속편성, 변경후편성, 변경편성, 이동후편성, 신규편성, 상위자산, "
    "상위설비"
)
_ONTO = "new line, to line, 변경후호선, 변경호선, 변경후노선, 변경노선, 전입호선, 전입노선"
_TO = "new depot, to depot, 변경후기지, 변경기지, 전입기지, 전입사업소"
# The headers that neither a log nor a list of assets has beside a date.
OF_A_MOVE = frozenset(map(key, f"{_ON},{_INTO},{_ONTO},{_TO}".split(",")))
MOVES = Table(
    "moves",
    "move, transfers, asset moves, reallocations, reformations, 이동이력, 전속이력, 편성변경, "
    "조성변경, 전배이력, 차량이동, 차량전속",
    N_("Changes of trainset, line or depot. The assets table gives what held before the first."),
    (
        replace(ASSET, required=True),
        Column(
            "date",
            "date",
            f"{_ON}, {DATE_HEADERS}",
            N_("From when it holds."),
            required=True,
            weight=1,
            endings=("date", "일자", "일시"),
            last_resort="from, since",
        ),
        Column(
            "parent",
            "name",
            f"{_INTO}, trainset, trainset no, set no, 편성번호, 편성",
            N_("The asset that it is in from then. A dash means none. Empty means unchanged."),
            weight=0.25,
            dash=NO_PARENT,
        ),
        replace(
            LINE,
            synonyms=f"{_ONTO}, line, {LINE.synonyms}",
            help=N_("Its line from then. Empty means unchanged."),
        ),
        replace(
            DEPOT,
            synonyms=f"{_TO}, depot, {DEPOT.synonyms}",
            help=N_("Its depot from then. Empty means unchanged."),
        ),
    ),
    one_of=MOVED,
    key=("asset", "date"),
)
