"""A bill of materials of any depth, opened out to what each type of asset carries."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any

import polars as pl

from railrams.language import N_
from railrams.notes import Note, Place, info, problem, refusal, warning
from railrams.tables import size_limits
from railrams.tables.event_kinds import renewing_kinds
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.catalogue_tables import BOM
from railrams.tables.schemas.frame_schema import FrameSchema

Row = dict[str, Any]
_DEEPEST = 100
_ADDED: dict[str, pl.DataType] = {
    "within": pl.List(pl.String),
    "within_at": pl.List(pl.String),
    "inside": pl.String(),
}
BILL = FrameSchema(
    BOM,
    ("entry", int, "the row's number"),
    ("quantity", int, "items on the whole asset"),
    ("within within_at", list, "the assemblies above, from the top, and their positions"),
    ("lru", bool, "it is a line-replaceable unit: what is exchanged on the train"),
    ("inside", str, "the line-replaceable unit that holds it"),
)


def opened_bill(bom: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """The bill with a row for each place at which a part stands, in the order of the tree."""
    _warn_of_quantities(bom, notes)
    if bom["part_of"].count():
        rows = list(_Tree(bom, notes).rows())
        bill = pl.DataFrame(rows, schema={**bom.schema, **_ADDED})
    else:
        bill = bom.with_columns(
            pl.col("quantity").fill_null(1),
            lru=True,
            within=pl.lit([], _ADDED["within"]),
            within_at=pl.lit([], _ADDED["within"]),
            inside=pl.lit(None, pl.String),
        )
    return BILL.check(bill.with_columns(entry=pl.int_range(pl.len())))


def _warn_of_quantities(bom: pl.DataFrame, notes: list[Note]) -> None:
    """Warn of rows with no quantity, since too few items make every life look short.

    An assembly's empty quantity is ordinary.
    """
    holders = bom.select("type", part="part_of")
    rows = bom.filter(pl.col("quantity").is_null(), pl.col("position").is_null()).join(
        holders, on=["type", "part"], how="anti"
    )
    if rows.height and bom["quantity"].count():
        template = N_(
            "The bill of materials gives no quantity or position on {count:row|rows}, so one item "
            "was assumed for each. If more are fitted, their lives come out too short."
        )
        notes += about_rows(warning, "quantity-assumed", template, rows, "part")


def charged_to_lrus(events: pl.DataFrame, bill: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Charge the failure of a part inside an LRU to the LRU, since that is what is changed.

    The added column `named_part` keeps what the log said. Where several LRUs hold the part, the
    position decides, or else the subsystem.
    """
    events = events.with_columns(named_part="part")
    inner = bill.drop_nulls("inside")["part"].unique().implode()
    if not events["part"].is_in(inner).any():
        return events
    depth = pl.struct("within", "inside").map_elements(
        lambda row: row["within"].index(row["inside"]) if row["inside"] else None, pl.Int64
    )
    held = bill.filter(pl.col("part").is_in(inner)).select(
        "part",
        "subsystem",
        "position",
        holder=pl.coalesce("inside", "part"),
        holder_at=pl.col("within_at").list.get(depth, null_on_oob=True),
    )
    both = pl.concat([held, held.drop_nulls("holder_at").with_columns(position="holder_at")])

    def unique_match(rows: pl.DataFrame, by: list[str], name: str) -> pl.Series:
        sole = rows.select(*by, name).unique().filter(pl.struct(by).is_unique())
        return events.select(by).join(sole, on=by, how="left", maintain_order="left")[name]

    keys = ["part", "subsystem", "position"], ["part", "position"], ["part", "subsystem"], ["part"]
    holder = pl.coalesce(unique_match(both, by, "holder") for by in keys)
    inside = pl.col("part").is_in(inner) & holder.ne_missing(pl.col("part"))
    replacement = pl.col("kind").is_in(renewing_kinds(repairable=True)).fill_null(False)
    charged = inside & ~replacement
    template = N_(
        "{count:event names|events name} a part inside a line-replaceable unit. Failures and "
        "defects were charged to the unit; other work on such a part renews nothing."
    )
    in_one = events.filter("selected", inside, holder.is_not_null())
    notes += about_rows(info, "charged-to-lru", template, in_one, "part")
    template = N_(
        "{count:event names|events name} a part that is inside several line-replaceable units, "
        "which therefore look better than they are. Give the position or subsystem."
    )
    in_several = events.filter("selected", charged, holder.is_null())
    notes += about_rows(warning, "which-lru", template, in_several, "part")
    place = pl.coalesce(unique_match(held, ["part", "position"], "holder_at"), "position")
    return events.with_columns(
        part=pl.when(charged).then(pl.coalesce(holder, "part")).otherwise("part"),
        position=pl.when(charged).then(place).otherwise("position"),
    )


def lrus_of(bill: pl.DataFrame) -> pl.DataFrame:
    """Pair each `named_part` that is no LRU with the LRU `part` that holds it or that it holds."""
    inner = bill.drop_nulls("inside").select(named_part="part", part="inside")
    outer = bill.filter("lru", pl.col("within").list.len() > 0).select("part", named_part="within")
    both = pl.concat([inner, outer.explode("named_part")], how="diagonal")
    return both.unique(maintain_order=True)


class _Tree:
    """Walks the rows of a bill from each type of asset down through `part_of`."""

    def __init__(self, bom: pl.DataFrame, notes: list[Note]) -> None:
        self.notes, self.size = notes, 0
        self.members = defaultdict[tuple[str, str | None], list[Row]](list)
        self.parts = set(bom.select("type", "part").rows())
        for row in bom.iter_rows(named=True):
            top = row["part_of"] == row["type"] and (row["type"], row["type"]) not in self.parts
            self.members[row["type"], None if top else row["part_of"]].append(row)

    def rows(self) -> Iterator[Row]:
        self._refuse_circles()
        reached = set[tuple[str, str | None]]()
        for kind in dict.fromkeys(kind for kind, _parent in self.members):
            reached.add((kind, None))
            for row in self._under(kind, None):
                reached.add((kind, row["part"]))
                yield row
        orphans = [row for key, rows in self.members.items() if key not in reached for row in rows]
        if orphans:
            template = N_(
                "Left out of the bill of materials: {names}. Each is part of something that is "
                "not on that type: {parents}."
            )
            missing = [key[1] for key in self.members if key[1] and key not in self.parts]
            values = {"names": _names(orphans), "parents": list(dict.fromkeys(missing))}
            self.notes.append(problem("bom-orphans", template, _places(orphans), **values))

    def _refuse_circles(self) -> None:
        graph = {key: {(key[0], row["part"]) for row in rows} for key, rows in self.members.items()}
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            circle = error.args[1]
            rows = [
                r for key in circle[1:] for r in self.members[key] if (key[0], r["part"]) in circle
            ]
            template = N_("These parts are inside themselves: {names}. Correct their part_of.")
            raise refusal("bom-cycle", template, _places(rows), names=_names(rows)) from None

    def _under(self, kind: str, above: Row | None) -> Iterator[Row]:
        for member in self.members.get((kind, above["part"] if above else None), ()):
            row: Row = member | {"within": [], "within_at": [], "inside": None}
            row["quantity"] = 1 if member["quantity"] is None else member["quantity"]
            if above:
                row |= {name: member[name] or above[name] for name in ("subsystem", "unit")}
                row["position"] = (
                    ".".join(filter(None, (above["position"], member["position"]))) or None
                )
                row["quantity"] *= above["quantity"]
                row["within"] = [*above["within"], above["part"]]
                row["within_at"] = [*above["within_at"], above["position"]]
                row["inside"] = above["part"] if above["lru"] else above["inside"]
            is_leaf = (kind, member["part"]) not in self.members
            row["lru"] = not row["inside"] and bool(member["lru"] or is_leaf)
            self.size += 1
            size_limits.check("bom", self.size, size_limits.BILL_ROWS, N_("rows"))
            size_limits.check("bom", len(row["within"]), _DEEPEST, N_("levels"))
            size_limits.check("bom", row["quantity"], size_limits.POSITIONS, N_("positions"))
            yield row
            yield from self._under(kind, row)


def _names(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(row["part"] for row in rows))


def _places(rows: list[Row]) -> list[Place]:
    return [Place(row["source"], row["row"], "part_of", row["part_of"]) for row in rows]
