"""Every place in the fleet where a part is fitted."""

from collections.abc import Sequence

import polars as pl

from railrams.fleet.history.register import Register
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.tables import size_limits
from railrams.tables.bom.bills import BILL
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

_ANY_TYPE = ""
_UNNAMED = r"^#\d+$"


POSITIONS = FrameSchema(
    ("slot", int, "the row's number, by which other frames refer to the position"),
    ("id root", int, "the asset that carries it, and that asset's top-level asset"),
    BILL.pick("type part subsystem unit selected entry"),
    ("position", str, "a name that no other position of the part on the asset has"),
    ("label", str, "what the log calls it; several positions may share one"),
    ("inferred", bool, "it is known from the log alone, and so has no entry in the bill"),
)
HOLDERS = FrameSchema(
    POSITIONS.pick("slot"),
    ("part label", str, "its part or an assembly above it, and a name for the place of that"),
)


def fitted_positions(
    bill: pl.DataFrame, events: pl.DataFrame, register: Register, notes: list[Note]
) -> pl.DataFrame:
    """One row for each position on each asset, from the bill and else from the log."""
    assets = register.frame.filter("listed", "selected", register.has_census)
    types = register.frame["type"].fill_null(_ANY_TYPE)
    bom = bill.filter("lru").filter(pl.col("selected").any().over("part"))
    if events["failure"].any() and not events["part"].count():
        # The log cannot tell which parts failed, so none may be shown as free of failures.
        bom = bom.clear()
    if register.has_census and not register.frame["type"].count() and bom["type"].n_unique() == 1:
        types = types.replace(_ANY_TYPE, bom["type"][0])
        template = N_(
            "No asset has a type, so all were taken as {type}, the only type in the bill of "
            "materials."
        )
        notes.append(info("type-assumed", template, type=bom["type"][0]))
    unused = bom.filter(~pl.col("type").is_in(types.implode()), "selected")
    template = N_("No asset is of these types in the bill of materials: {names}.")
    notes += about_rows(warning, "type-without-assets", template, unused, "type")
    assets = assets.select("id", "root", type=types.gather(assets["id"]))
    logged = (
        events.select("id", "part", "selected", label="position")
        .filter(register.frame["listed"].gather(events["id"]))
        .drop_nulls()
        .pipe(lambda rows: rows.with_columns(type=types.gather(rows["id"])))
        .group_by("type", "part", "label")
        .agg(pl.col("selected").any())
        .sort("type", "part", "label")
    )
    from_log = logged.filter("selected").join(bill, on="part", how="anti")
    kept = "type", "part", "subsystem", "unit", "selected", "quantity", "entry"
    from_bill = bom.select(*kept, label="position", inferred=False)
    rows = pl.concat([from_bill, from_log.with_columns(inferred=True)], how="diagonal")
    rows = rows.with_columns(pl.col("quantity").fill_null(1))
    fitted = rows.join(assets["type"].value_counts(), on="type")
    count = fitted.select((pl.col("quantity") * pl.col("count")).sum()).item()
    size_limits.check("bom", count, size_limits.POSITIONS, N_("positions"))
    slots = _named_positions(
        rows.filter(pl.col("quantity") > 0, pl.col("type").is_in(assets["type"].implode())), logged
    )
    return POSITIONS.check(
        assets.join(slots, on="type")
        .sort("part", "id", "number")
        .drop("number")
        .with_columns(slot=pl.int_range(pl.len()))
    )


def with_later_names(
    events: pl.DataFrame, positions: pl.DataFrame, bill: pl.DataFrame, register: Register
) -> pl.DataFrame:
    """Move work on "#2", an item that had no name yet, to the second name that the log gave."""
    unnamed_item = pl.col("position").str.contains(_UNNAMED)
    if not events.select(unnamed_item.any()).item():
        return events
    bare = bill.filter(pl.col("position").is_null().all().over("type", "part"))["part"]
    typed = events.with_columns(
        type=register.frame["type"].gather(events["id"]).fill_null(_ANY_TYPE)
    )
    names = positions.select("id", "part", position="label")
    later = (
        typed.filter(~unnamed_item, pl.col("part").is_in(bare.implode()))
        .join(names, on=names.columns, how="semi")
        .sort("source", "row")
        .unique(["type", "part", "position"], keep="first", maintain_order=True)
        .select(
            "type",
            "part",
            named="position",
            position=pl.format("#{}", pl.int_range(1, pl.len() + 1).over("type", "part")),
        )
    )
    found = typed.join(later, on=["type", "part", "position"], how="left", maintain_order="left")
    return events.with_columns(position=found["named"].fill_null(events["position"]))


def slot_holders(positions: pl.DataFrame, bill: pl.DataFrame) -> pl.DataFrame:
    """Pair each position with every part and place by which an event can name it."""
    above = (
        bill.filter("lru", pl.col("within").list.len() > 0)
        .select("entry", part="within", label="within_at")
        .explode("part", "label")
    )
    renamed = positions.filter(pl.col("position") != pl.col("label")).with_columns(label="position")
    assemblies = positions.select("slot", "entry").join(above, on="entry")
    pairs = pl.concat(each.select(HOLDERS.names) for each in (positions, renamed, assemblies))
    return HOLDERS.check(pairs)


def position_names(bill: pl.DataFrame, logged: Sequence[Sequence[str | None]]) -> pl.DataFrame:
    """A row for each position of each type. `logged` are the log's types, parts and positions."""
    names = pl.DataFrame(logged, dict.fromkeys(("type", "part", "label"), pl.String), orient="row")
    rows = bill.filter(pl.col("quantity") > 0).rename({"position": "label"})
    return _named_positions(rows, names.unique().sort("type", "part", "label"))


def _named_positions(rows: pl.DataFrame, logged: pl.DataFrame) -> pl.DataFrame:
    """A row for each item of a quantity, each with a position name of its own."""
    part = ("type", "part")
    slots = (
        rows.sort(*part, "label", "subsystem", "unit", "quantity", "entry", nulls_last=True)
        .with_columns(quantity=pl.int_ranges("quantity"))
        .explode("quantity")
        .drop("quantity")
        .with_columns(number=pl.int_range(1, pl.len() + 1).over(part))
    )
    # Where the bill gives only a quantity, the log's own names serve, if there are not too many.
    unnamed = (
        slots.group_by(part).agg(size=pl.len(), bare=pl.col("label").is_null().all()).filter("bare")
    )
    label = pl.col("label")
    numbered = label.str.contains(r"^[1-9]\d{0,8}$") & (
        label.str.to_integer(strict=False) <= pl.col("size")
    )
    adopted = (
        logged.join(unnamed, on=part, maintain_order="left")
        .filter(~pl.col("label").str.contains(_UNNAMED))
        .filter(pl.len().over(part) <= pl.col("size"), ~numbered.all().over(part))
        .select(*part, adopted="label", number=pl.int_range(1, pl.len() + 1).over(part))
    )
    number = pl.col("number").cast(pl.String)
    unnamed_item = (
        pl.when(pl.col("adopted").is_not_null().any().over(part))
        .then("#" + number)
        .otherwise(number)
    )
    slots = slots.join(adopted, on=[*part, "number"], how="left", maintain_order="left")
    slots = slots.with_columns(label=pl.coalesce("label", "adopted", unnamed_item)).drop("adopted")
    same = (*part, "label")
    rank = pl.int_range(1, pl.len() + 1).over(same).cast(pl.String)
    return slots.with_columns(
        position=pl.when(pl.len().over(same) > 1)
        .then(pl.col("label") + "/" + rank)
        .otherwise("label")
    )
