"""Every place in the fleet where a part is fitted."""

from collections.abc import Sequence

import polars as pl

from railrams.fleet.history.register import Register
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.tables import size_limits
from railrams.tables.table_set import places

_ANY_TYPE = ""
_SPARE = r"^#\d+$"


def fitted_positions(
    bill: pl.DataFrame, events: pl.DataFrame, register: Register, notes: list[Note]
) -> pl.DataFrame:
    """One row for each position on each asset, numbered by `slot`.

    `label` is what the log calls the position; several positions may share one.
    `inferred` marks those that are known from the log alone, and so have no `entry` in the bill.
    """
    assets = register.frame.filter("listed", "selected", register.census)
    types = register.frame["type"].fill_null(_ANY_TYPE)
    bom = bill.filter("lru").filter(pl.col("selected").any().over("part"))
    if events["failure"].any() and not events["part"].count():
        # The log cannot tell which parts failed, so none may be shown as free of failures.
        bom = bom.clear()
    if register.census and not register.frame["type"].count() and bom["type"].n_unique() == 1:
        types = types.replace(_ANY_TYPE, bom["type"][0])
        template = N_(
            "No asset has a type, so all were taken as {type}, the only type in the bill of "
            "materials."
        )
        notes.append(info("type-assumed", template, type=bom["type"][0]))
    unused = bom.filter(~pl.col("type").is_in(types.implode()), "selected")
    if unused.height:
        template = N_("No asset is of these types in the bill of materials: {names}.")
        names = unused["type"].unique().sort().to_list()
        notes.append(warning("type-without-assets", template, places(unused, "type"), names=names))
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
    rows = pl.concat(
        [
            bom.select(
                "type",
                "part",
                "subsystem",
                "unit",
                "selected",
                "quantity",
                "entry",
                label="position",
                inferred=False,
            ),
            from_log.with_columns(inferred=True),
        ],
        how="diagonal",
    ).with_columns(pl.col("quantity").fill_null(1))
    fitted = rows.join(assets["type"].value_counts(), on="type")
    count = fitted.select((pl.col("quantity") * pl.col("count")).sum()).item()
    size_limits.check("bom", count, size_limits.POSITIONS, N_("positions"))
    slots = _named(
        rows.filter(pl.col("quantity") > 0, pl.col("type").is_in(assets["type"].implode())), logged
    )
    return (
        assets.join(slots, on="type")
        .sort("part", "id", "number")
        .drop("number")
        .with_columns(slot=pl.int_range(pl.len()))
    )


def with_later_names(
    events: pl.DataFrame, positions: pl.DataFrame, bill: pl.DataFrame, register: Register
) -> pl.DataFrame:
    """Work on "#2", an item that had no name yet, goes to the second name that the log gave."""
    spare = pl.col("position").str.contains(_SPARE)
    if not events.select(spare.any()).item():
        return events
    bare = bill.filter(pl.col("position").is_null().all().over("type", "part"))["part"]
    typed = events.with_columns(
        type=register.frame["type"].gather(events["id"]).fill_null(_ANY_TYPE)
    )
    later = (
        typed.filter(~spare, pl.col("part").is_in(bare.implode()))
        .join(
            positions,
            left_on=["id", "part", "position"],
            right_on=["id", "part", "label"],
            how="semi",
        )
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
    """Each `slot` with its own `part` and each `label` for it, and with those of each assembly
    above it."""
    above = (
        bill.filter("lru", pl.col("within").list.len() > 0)
        .select("entry", part="within", label="within_at")
        .explode("part", "label")
    )
    names = "slot", "part", "label"
    return pl.concat(
        [
            positions.select(names),
            positions.filter(pl.col("position") != pl.col("label")).select(
                "slot", "part", label="position"
            ),
            positions.select("slot", "entry").join(above, on="entry").select(names),
        ]
    )


def position_names(bill: pl.DataFrame, logged: Sequence[Sequence[str | None]]) -> pl.DataFrame:
    """A row for each position of each type. `logged` are the log's types, parts and positions."""
    names = pl.DataFrame(logged, dict.fromkeys(("type", "part", "label"), pl.String), orient="row")
    rows = bill.filter(pl.col("quantity") > 0).rename({"position": "label"})
    return _named(rows, names.unique().sort("type", "part", "label"))


def _named(rows: pl.DataFrame, logged: pl.DataFrame) -> pl.DataFrame:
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
        .filter(~pl.col("label").str.contains(_SPARE))
        .filter(pl.len().over(part) <= pl.col("size"), ~numbered.all().over(part))
        .select(*part, adopted="label", number=pl.int_range(1, pl.len() + 1).over(part))
    )
    number = pl.col("number").cast(pl.String)
    spare = (
        pl.when(pl.col("adopted").is_not_null().any().over(part))
        .then("#" + number)
        .otherwise(number)
    )
    slots = slots.join(adopted, on=[*part, "number"], how="left", maintain_order="left")
    slots = slots.with_columns(label=pl.coalesce("label", "adopted", spare)).drop("adopted")
    same = (*part, "label")
    rank = pl.int_range(1, pl.len() + 1).over(same).cast(pl.String)
    return slots.with_columns(
        position=pl.when(pl.len().over(same) > 1)
        .then(pl.col("label") + "/" + rank)
        .otherwise("label")
    )
