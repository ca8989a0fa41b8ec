"""Which parts each overhaul renews."""

import polars as pl

from railrams.language import N_
from railrams.notes import Note, warning
from railrams.tables.event_kinds import EventKind
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

RENEWED = FrameSchema(
    ("renewed", list, "the parts that an overhaul renews; null if nothing says, or for other kinds")
)
IS_OVERHAUL = pl.col("kind") == EventKind.OVERHAUL
_NOTHING = ("none", "nothing", "없음")


def with_renewed_parts(
    events: pl.DataFrame, scopes: pl.DataFrame, notes: list[Note]
) -> pl.DataFrame:
    """Add `RENEWED`: the part that an overhaul names, or else all in its scope."""
    idle = scopes.filter(
        ~pl.col("scope").is_in(events["scope"].drop_nulls().unique().implode()), "selected"
    )
    template = N_(
        "The log holds no work of these scopes, so none was assumed before it either: {names}. If "
        "there were such overhauls, add each asset's last one, or its items will look too old."
    )
    notes += about_rows(warning, "scope-never-done", template, idle, "scope")
    if not events.select(IS_OVERHAUL.any()).item():
        return events.with_columns(renewed=pl.lit(None, pl.List(pl.String)))
    listed = scopes.group_by("scope").agg(listed=pl.col("part").unique().sort())
    events = events.join(listed, on="scope", how="left", maintain_order="left")
    renewed = (
        pl.when(pl.col("named_part").is_not_null())
        .then(pl.concat_list("named_part"))
        .when(pl.col("listed").is_null(), pl.col("scope").str.to_lowercase().is_in(_NOTHING))
        .then(pl.lit([], pl.List(pl.String)))
        .otherwise("listed")
    )
    events = events.with_columns(renewed=pl.when(IS_OVERHAUL).then(renewed)).drop("listed")
    unknown = events.filter(IS_OVERHAUL, pl.col("renewed").is_null(), "selected")
    template = N_(
        "What did these overhauls renew? {count:overhaul has|overhauls have} no scope. Until that "
        "is known, a life counts only up to such an overhaul. Give each a scope, and list its "
        "parts in the table of scopes. The scope none renews nothing."
    )
    bare = unknown.filter(pl.col("scope").is_null())
    notes += about_rows(warning, "overhaul-without-scope", template, bare, "date")
    template = N_(
        "What do these scopes renew? The table of scopes does not list {names}. Until it does, a "
        "life counts only up to such an overhaul."
    )
    notes += about_rows(warning, "scope-unknown", template, unknown.drop_nulls("scope"), "scope")
    return events


def note_unknown_parts(events: pl.DataFrame, fitted: pl.Series, notes: list[Note]) -> None:
    """Warn of the parts that an overhaul is said to renew, but that are fitted nowhere."""
    rows = events.filter(IS_OVERHAUL, "observed").select("source", "row", part="renewed")
    rows = rows.explode("part").drop_nulls("part").filter(~pl.col("part").is_in(fitted.implode()))
    template = N_(
        "Overhauls renew these parts, which are not fitted as units of their own: {names}. Check "
        "the spelling against the bill of materials."
    )
    notes += about_rows(warning, "scope-part-unknown", template, rows.unique("part"), "part")
