"""How many like items a failure may be of, where its row does not say which one it was."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache

import polars as pl

from railrams.tables import size_limits
from railrams.tables.cells.text import folded
from railrams.tables.event_kinds import EventKind
from railrams.tables.reading.whereabouts import Whereabouts
from railrams.tables.schemas.catalogue_tables import BOM
from railrams.tables.schemas.history_tables import ASSETS
from railrams.tables.schemas.move_table import MOVES
from railrams.tables.schemas.schema import Table
from railrams.tables.table_set import with_all_columns

Frames = Mapping[str, pl.DataFrame]
# A time of day, an order's number or a serial number would tell two failures apart.
UNMARKED_FAILURE = (
    (pl.col("kind").fill_null(EventKind.FAILURE) == EventKind.FAILURE)
    & (pl.col("date") == pl.col("date").dt.truncate("1d"))
    & pl.all_horizontal(pl.col("order", "serial_off", "serial_on").is_null())
    & pl.all_horizontal(pl.col("asset", "part").is_not_null())
)
_NAMES = ("asset", "parent", "type", "part", "part_of", "position")
_DEEPEST = 100


def items_held(failures: pl.DataFrame, sources: Sequence[Frames]) -> pl.Series:
    """For each failure, how many of its part the bill puts on its asset and on those inside it.

    With a position, only the items that share that name count. `sources` each may have assets,
    moves and a bill, and a later one goes before an earlier one.
    """
    fitted = Counter[tuple[str, str, str | None]]()
    for frames in sources:
        fitted |= _fitted(_table(BOM, frames))
    if not fitted or failures.is_empty():
        return pl.zeros(failures.height, pl.Int64, eager=True)
    assets, moves = (pl.concat(_table(t, each) for each in sources) for t in (ASSETS, MOVES))
    where, types = Whereabouts(assets, moves), dict(assets["asset", "type"].drop_nulls().rows())
    # As in the analysis, the only type in the bill serves where no asset has one.
    kinds = {kind for kind, _part, _position in fitted}
    sole = kinds.pop() if len(kinds) == 1 and not types else ""
    contents, has_moves = cache(where.contents), moves["parent"].count() > 0
    held = [
        sum(
            fitted[types.get(each, sole), part, position]
            for each in (contents(asset, date) if has_moves else contents(asset))
        )
        for asset, part, position, date in _spelt_alike(
            failures.select("asset", "part", "position", "date")
        ).iter_rows()
    ]
    return pl.Series(held, dtype=pl.Int64)


def _table(table: Table, frames: Frames) -> pl.DataFrame:
    frame = with_all_columns(table, frames.get(table.name, pl.DataFrame()))
    return _spelt_alike(frame.select(list(table.schema)))


def _spelt_alike(frame: pl.DataFrame) -> pl.DataFrame:
    """Names without case or spacing, since a file may spell them unlike a workspace."""
    names = (frame[name] for name in _NAMES if name in frame)
    return frame.with_columns(folded(each).str.replace_all(" ", "") for each in names)


def _fitted(bom: pl.DataFrame) -> Counter[tuple[str, str, str | None]]:
    """The items of each type, part and position. Under the position None are all of the part."""
    members = defaultdict[tuple[str, str | None], list[tuple[str, str | None, int]]](list)
    parts = set(bom["type", "part"].rows())
    cells = "type", "part_of", "part", "position", pl.col("quantity").fill_null(1)
    for kind, holder, part, position, quantity in bom.select(cells).iter_rows():
        top = holder == kind and (kind, kind) not in parts
        members[kind, None if top else holder].append((part, position, quantity))
    found = Counter[tuple[str, str, str | None]]()
    level = Counter[tuple[str, str | None, str | None]](
        {(kind, None, None): 1 for kind, _ in parts}
    )
    for _depth in range(_DEEPEST):
        above, level = level, Counter()
        for (kind, holder, at), count in above.items():
            for part, position, quantity in members.get((kind, holder), ()):
                label = ".".join(filter(None, (at, position))) or None
                items = min(count * quantity, size_limits.POSITIONS)
                level[kind, part, label] += items
                for name in {None, label}:
                    found[kind, part, name] += items
            if len(found) > 2 * size_limits.BILL_ROWS:
                # Such a bill, or one that is inside itself, is refused when it is opened.
                return found
    return found
