"""Which assets are trains, and which are fixed plant."""

from collections.abc import Iterator

import polars as pl

from railrams.fleet.history.assets.class_words import FIXED, TRAIN, class_by_name
from railrams.fleet.history.assets.spans import overlaps
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.tables import Tables
from railrams.tables.row_notes import about_rows


def with_classes(
    stays: pl.DataFrame,
    assets: pl.DataFrame,
    lineage: pl.DataFrame,
    tables: Tables,
    notes: list[Note],
) -> pl.DataFrame:
    """Give each stay the `asset_class` of the outermost asset that it lies in.

    `lineage` is the `LINEAGE_IN_TIME`. A car that is in no trainset keeps the class that it had.
    """
    classes = _judged(assets, lineage, tables)
    outermost = (
        overlaps(stays.select("id", "since", "until").with_row_index("stay"), lineage, "id")
        .sort("stay", "depth")
        .unique("stay", keep="last", maintain_order=True)["holder"]
    )
    own = pl.col("asset_class")
    nearest = pl.when(~pl.col("loose")).then(own).forward_fill().backward_fill().over("id")
    stays = stays.with_columns(asset_class=classes["found"].gather(outermost))
    if stays["loose"].any():
        stays = stays.with_columns(asset_class=pl.coalesce(nearest, own))
    tops = stays.filter("selected", ~pl.col("loose"), parent=-1)["id"]
    notes += _what_was_inferred(classes[tops.unique()].filter("listed"))
    stated = assets["asset_class"].gather(stays["id"])
    overruled = assets[stays.filter("selected", pl.col("asset_class") != stated)["id"].unique()]
    template = N_(
        "{count:asset has|assets have} another asset_class than the asset that it lies in, and "
        "counted with that: {names}."
    )
    notes += about_rows(warning, "class-overruled", template, overruled, "asset")
    return stays


def _sole(values: pl.Expr) -> pl.Expr:
    return pl.when(values.drop_nulls().n_unique() == 1).then(values.drop_nulls().first())


def _judged(assets: pl.DataFrame, lineage: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Each asset's class as it is `stated`, as it is `inferred`, and as it is `found` in the end.

    Nothing is fixed plant merely for want of readings.
    """

    def has(meter: str, *names: str) -> pl.Expr:
        rows = (tables[name].select("asset", meter).filter(pl.col(meter) > 0) for name in names)
        read = pl.concat(each["asset"].unique() for each in rows)
        return pl.col("asset").is_in(read.implode()).fill_null(False)

    own = assets.select(
        "id",
        "asset",
        "type",
        "listed",
        given="asset_class",
        runs=has("distance", "usage", "events"),
        throws=has("cycles", "usage"),
        named=class_by_name(assets["type"].fill_null(assets["asset"])),
    )
    inside = (
        lineage.filter(pl.col("depth") > 0)
        .join(own, on="id")
        .group_by(id="holder")
        .agg(
            given_inside=_sole(pl.col("given")),
            runs_inside=pl.col("runs").any(),
            named_inside=_sole(pl.col("named")),
        )
    )
    frame = own.join(inside, on="id", how="left", maintain_order="left")
    typed, train = pl.col("type").is_not_null(), pl.lit(TRAIN)
    given = pl.coalesce("given", "given_inside")
    runs = pl.col("runs") | pl.col("runs_inside").fill_null(False)
    throws = pl.col("throws") | (typed & pl.col("throws").any().over("type"))
    frame = frame.with_columns(
        stated=pl.coalesce(given, pl.when(typed & ~runs).then(_sole(given).over("type"))),
        inferred=pl.coalesce(
            pl.when(runs | (typed & runs.any().over("type"))).then(train),
            "named",
            "named_inside",
            pl.when(pl.col("runs_inside").is_not_null()).then(train),
            # It counts its operations, in a depot whose trains count their distance.
            pl.when(throws & runs.any()).then(pl.lit(FIXED)),
        ),
    )
    return frame.with_columns(found=pl.coalesce("stated", "inferred", train))


def _what_was_inferred(tops: pl.DataFrame) -> Iterator[Note]:
    def names(rows: pl.DataFrame) -> list[str]:
        return rows["type"].fill_null(rows["asset"]).unique().sort().to_list()

    mixed, unstated = tops["found"].n_unique() > 1, tops.filter(pl.col("stated").is_null())
    if mixed and (fixed := unstated.filter(found=FIXED)).height:
        template = N_(
            "{count:asset was|assets were} taken as fixed plant, by name or by counting cycles "
            "and no distance, and kept out of the trains' figures: {names}. To state the class, "
            "give the assets table a column asset_class, with train or fixed."
        )
        yield info("class-inferred", template, count=fixed.height, names=names(fixed))
    unknown = unstated.filter(pl.col("inferred").is_null())
    if not mixed:
        # Among trains alone, only a whole type that has no readings gives cause to ask.
        unknown = unknown.drop_nulls("type").filter(unknown.height < tops.height)
    if unknown.height:
        template = N_(
            "Nothing tells the class of {count:asset|assets}, which counted among the trains: "
            "{names}. For fixed plant, write fixed in a column asset_class of the assets table."
        )
        level = warning if mixed else info
        yield level("class-assumed", template, count=unknown.height, names=names(unknown))
