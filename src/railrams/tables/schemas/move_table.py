"""The table of moves: an asset's parent, line or depot, from a date."""

from dataclasses import replace

from railrams.language import N_
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.schemas.shared_columns import ASSET, DATE_HEADERS, DEPOT, LINE

# The parent of an asset that has been taken out of any. An empty cell means no change.
NO_PARENT = "-"
MOVED = ("parent", "line", "depot")
MOVES = Table(
    "moves",
    "move, transfers, asset moves, reallocations, reformations, 이동이력, 전속이력, 편성변경, "
    "조성변경, 전배이력",
    N_("Changes of trainset, line or depot. The assets table gives what held before the first."),
    (
        replace(ASSET, required=True),
        Column(
            "date",
            "date",
            f"move date, effective date, 이동일자, {DATE_HEADERS}",
            N_("From when it holds."),
            required=True,
            weight=1,
            endings=("date", "일자", "일시"),
        ),
        Column(
            "parent",
            "name",
            "new parent, parent asset, 소속편성, trainset, 편성번호, 편성",
            N_("The asset that it is in from then. A dash means none. Empty means unchanged."),
            weight=0.25,
            dash=NO_PARENT,
        ),
        replace(LINE, help=N_("Its line from then. Empty means unchanged.")),
        replace(DEPOT, help=N_("Its depot from then. Empty means unchanged.")),
    ),
    one_of=MOVED,
    key=("asset", "date"),
)
