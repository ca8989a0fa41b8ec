"""Where each event's asset was at the time, and which class of asset the event is of."""

import polars as pl

from railrams.fleet.history.assets.class_words import FIXED, TRAIN
from railrams.fleet.history.register import Register
from railrams.language import N_
from railrams.notes import Note, warning
from railrams.tables.row_notes import about_rows


def whereabouts(events: pl.DataFrame, register: Register) -> list[pl.Series]:
    """Each event's `root`, and the `type`, `line` and `depot` that this had at the moment."""
    root = register.where(events["id"], events["at"])["root"]
    place = register.where(root, events["at"])
    line = place["line"].fill_null(events["line"])
    return [root, register.frame["type"].gather(root), line, place["depot"]]


def event_classes(events: pl.DataFrame, positions: pl.DataFrame, register: Register) -> pl.Expr:
    """Each event's `asset_class`.

    One of no known asset is of fixed plant only if nothing else has its part, code or subsystem.
    """
    if not register.is_mixed:
        return pl.lit(next(iter(register.classes), TRAIN))
    own = register.stays["asset_class"].gather(register.stay_numbers(events["id"], events["at"]))
    listed = register.frame["listed"].gather(events["id"])
    if listed.all():
        return pl.lit(own)
    fitted = register.frame["asset_class"].gather(positions["id"])
    known = pl.concat(
        [
            events.select("part", "code", "subsystem", own).filter(listed).unique(),
            positions.select("part", "subsystem", fitted).unique(),
        ],
        how="diagonal",
    )

    def by(name: str) -> pl.Expr:
        fixed = (pl.col("asset_class") == FIXED).all()
        found = known.drop_nulls(name).group_by(name).agg(fixed=fixed)
        return pl.col(name).replace_strict(
            found[name], found["fixed"], default=None, return_dtype=pl.Boolean
        )

    is_fixed = pl.coalesce(by("part"), by("code"), by("subsystem"))
    return pl.when(~listed & is_fixed).then(pl.lit(FIXED)).otherwise(own)


def of_spare_cars(events: pl.DataFrame, register: Register) -> pl.Series:
    """Whether each event's asset stood spare, in no trainset, at the time."""
    spare = register.stays["loose"] & ~register.stays["counts"]
    return spare.gather(register.stay_numbers(events["id"], events["at"]))


def warn_about_moves(
    events: pl.DataFrame, logged_lines: pl.Series, register: Register, notes: list[Note]
) -> None:
    """Note the observed events which suggest that a move is missing, or has the wrong date."""
    if not register.has_moves:
        return
    rows = events.select(
        "asset", "date", "source", "row", "observed", "failure", line=logged_lines
    ).with_columns(differs=events["line"] != logged_lines, spare=of_spare_cars(events, register))
    template = N_(
        "{count:event names|events name} another line than the assets and their moves give for "
        "that day, and counted for the latter. Look for a move that is missing or misdated."
    )
    differing = rows.filter("observed", "differs")
    notes += about_rows(warning, "line-disagrees", template, differing, "line")
    template = N_(
        "{count:failure is|failures are} of a car that was in no trainset at the time, and counted "
        "for the fleet and the car's last line, but for no trainset: {names}. If a car was taken "
        "out because it failed, date the move after the failure."
    )
    spare = rows.filter("failure", "spare")
    notes += about_rows(warning, "failures-of-spare-cars", template, spare, "asset")
