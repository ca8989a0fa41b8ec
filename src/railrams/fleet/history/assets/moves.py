"""The rows of the table of moves that can be followed, and the assets that only it names."""

import polars as pl

from railrams.fleet.history.clock import DAY, NEVER
from railrams.language import N_
from railrams.notes import Note, info, problem, warning
from railrams.tables import Tables
from railrams.tables.cells.text import PLACEHOLDER
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema
from railrams.tables.schemas.move_table import MOVED, MOVES, NO_PARENT

TAKEN_OUT = -1
DATED_MOVES = FrameSchema(
    FrameSchema(MOVES).pick("asset date parent line depot source row selected"),
    ("id at", int, "the asset's row in the register, and the moment in seconds since 1970"),
    ("into", int, "the id of the new parent, or TAKEN_OUT; null if that stays as it was"),
)


def with_assets_of_moves(listed: pl.DataFrame, tables: Tables, notes: list[Note]) -> pl.DataFrame:
    """Add the parents that only the moves name, and the cars that they put into a parent.

    Beside a table of assets, a car that the log does not know either is more likely a slip.
    """
    known = listed["asset"].implode()
    entries = tables["moves"].filter(~_names_no_parent(listed["asset"]))
    if tables["assets"].height:
        logged = tables["events"]["asset"].unique().implode()
        entries = entries.filter(pl.col("asset").is_in(known) | pl.col("asset").is_in(logged))
    unlisted = entries.filter(~pl.col("parent").is_in(known))
    template = N_(
        "The moves name parents that have no row in the assets table. They were added as assets, "
        "in service from the first move into them: {names}."
    )
    notes += about_rows(warning, "move-parents-implied", template, unlisted, "parent")
    parents = unlisted.group_by(asset="parent").agg(
        pl.col("selected").any(), in_service=pl.col("date").min()
    )
    cars = entries.filter(~pl.col("asset").is_in(known)).join(parents, on="asset", how="anti")
    template = N_(
        "These cars have no row in the assets table, and were taken to be in no trainset before "
        "their first move: {names}."
    )
    notes += about_rows(warning, "move-cars-implied", template, cars, "asset")
    cars = cars.group_by("asset").agg(pl.col("selected").any())
    return pl.concat([listed, parents, cars], how="diagonal")


def _names_no_parent(assets: pl.Series) -> pl.Expr:
    parent = pl.col("parent")
    placeholder = parent.str.contains(PLACEHOLDER) & ~parent.is_in(assets.implode())
    return (parent == NO_PARENT) | (parent == pl.col("asset")) | placeholder


def dated_moves(
    moves: pl.DataFrame, assets: pl.DataFrame, has_census: bool, notes: list[Note]
) -> pl.DataFrame:
    """The moves of known `assets`, in order of time and then of their rows."""
    named = assets.filter("listed")

    def ids(column: str) -> pl.Expr:
        return pl.col(column).replace_strict(
            named["asset"], named["id"], default=None, return_dtype=pl.Int64
        )

    moves = moves.with_columns(
        id=ids("asset"),
        at=pl.col("date").dt.epoch("s"),
        into=pl.when(_names_no_parent(named["asset"]))
        .then(pl.lit(TAKEN_OUT, pl.Int64))
        .otherwise(ids("parent")),
    )
    template = N_(
        "Left out {count:move|moves} of an unknown asset, with no row in the assets table or no "
        "readings: {names}."
    )
    # With a log alone, an asset that never failed is unknown, and its moves change nothing.
    level = problem if has_census else info
    unknown = moves.filter(pl.col("id").is_null())
    notes += about_rows(level, "unknown-asset-moves", template, unknown, "asset")
    moves = moves.drop_nulls(["id", "at"])
    blank = pl.all_horizontal(pl.col(MOVED).is_null())
    template = N_("{count:move gives|moves give} no parent, line or depot, and changed nothing.")
    notes += about_rows(warning, "moves-empty", template, moves.filter(blank))
    retired = assets["retired"].dt.epoch("s").fill_null(NEVER)
    late = (pl.col("at") >= retired.gather(moves["id"]) + DAY) | (
        pl.col("at") >= retired.gather(moves["into"].replace(TAKEN_OUT, None)) + DAY
    ).fill_null(False)
    template = N_(
        "Left out {count:move|moves} dated after the asset, or its new parent, was retired. Check "
        "the date and the assets table."
    )
    notes += about_rows(problem, "move-after-retirement", template, moves.filter(late), "date")
    moves = moves.filter(~blank, ~late).sort("at", "source", "row", maintain_order=True)
    differ = pl.any_horizontal(
        pl.col(name).drop_nulls().n_unique().over("id", "at") > 1 for name in MOVED
    )
    # Out of one trainset and into another is one job, in whichever order it was written down.
    taken_out = (pl.col("into") == TAKEN_OUT) & (pl.col("into").max().over("id", "at") >= 0)
    moves = moves.with_columns(pl.when(~taken_out).then(pl.col("parent", "into")))
    template = N_(
        "{count:move gives|moves give} one asset different places at the same moment. The last row "
        "holds: {names}."
    )
    notes += about_rows(warning, "moves-disagree", template, moves.filter(differ), "asset")
    return DATED_MOVES.check(moves.select(DATED_MOVES.names))
