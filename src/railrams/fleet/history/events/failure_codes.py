"""What a six-segment failure code says about its event."""

from dataclasses import replace

import polars as pl

from railrams.language import N_
from railrams.notes import Note, warning
from railrams.system.failure_codes import SEGMENTS, FailureCode
from railrams.tables import Tables
from railrams.tables.bom.code_lists import code_list, meanings
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

SPLIT_CODES = FrameSchema(
    ("code", str, "a code of six segments, as the log writes it"),
    (" ".join(SEGMENTS), str, "the value of each segment"),
    ("named?", str, "the part that its last segment is the number of"),
)


def by_code(codes: pl.DataFrame, column: str) -> pl.Expr:
    """Look each event's code up in `codes`, and give that row's `column`."""
    return pl.col("code").replace_strict(
        codes["code"], codes[column], default=None, return_dtype=codes.schema[column]
    )


def decoded(tables: Tables, notes: list[Note]) -> tuple[Tables, pl.DataFrame, pl.DataFrame]:
    """The tables with what the codes add; each code's segments; and the list of their meanings.

    A code supplies the part where the event names none, and its segments may make it not
    chargeable. Codes written without hyphens are taken apart only beside a segments table.
    """
    listed, events = code_list(tables["segments"], notes), tables["events"]
    written = events["code"].drop_nulls().unique().sort()
    found = {text: FailureCode.match(text, hyphens=listed.is_empty()) for text in written}
    codes = {text: code for text, code in found.items() if code}
    split = pl.DataFrame(
        [(text, *code) for text, code in codes.items()],
        schema=dict.fromkeys(["code", *SEGMENTS], pl.String),
        orient="row",
    )
    if not codes:
        return tables, split, listed
    known, parts = meanings(listed), _parts_by_number(tables)
    split = split.with_columns(
        named=pl.col("part")
        .str.to_lowercase()
        .replace_strict(parts, default=None, return_dtype=pl.String)
        if parts
        else pl.col("part")
    )
    warnings = (
        (
            "code-not-segmented",
            found.keys() - codes.keys() - set(tables["codes"]["code"]),
            N_("{count:event has|events have} a code that is not of six segments: {names}."),
        ),
        (
            "unknown-segment",
            {text for text, code in codes.items() if code.faults(known)},
            N_(
                "{count:event has|events have} a segment that is not in the list of codes: {names}."
            ),
        ),
        (
            "unknown-part-number",
            set(split.filter(pl.col("named").is_null())["code"]),
            N_("{count:event has|events have} a code whose part number is unknown: {names}."),
        ),
    )
    for name, texts, template in warnings:
        rows = events.filter("selected", pl.col("code").is_in(list(texts)))
        notes += about_rows(warning, name, template, rows, "code")
    frames = {**tables.frames, "events": _completed(events, split, listed, tables["codes"], notes)}
    return replace(tables, frames=frames), SPLIT_CODES.check(split), listed


def _parts_by_number(tables: Tables) -> dict[str, str]:
    names = pl.concat([tables["bom"]["part"], tables["parts"]["part"]]).unique().sort()
    numbers = tables["parts"].filter(pl.col("number").is_unique()).select("number", "part")
    pairs = [*zip(names, names, strict=True), *numbers.drop_nulls().rows()]
    return {number.lower(): part for number, part in pairs}


def _completed(
    events: pl.DataFrame,
    split: pl.DataFrame,
    listed: pl.DataFrame,
    codes: pl.DataFrame,
    notes: list[Note],
) -> pl.DataFrame:
    """Fill in each event's part and chargeability from its code, where its cells are empty."""
    verdicts = (
        split.unpivot(list(SEGMENTS), index="code", variable_name="segment")
        .join(listed.drop_nulls("chargeable"), on=["segment", "value"])
        .group_by("code")
        .agg(pl.col("chargeable").all())
    )
    if listed["chargeable"].count():
        verdicts = split.select("code").join(verdicts, on="code", how="left").fill_null(True)
    named = by_code(split, "named")
    template = N_(
        "In {count:event|events} the code names another part than the part column, which was used."
    )
    other = events.filter("selected", pl.col("part") != named)
    notes += about_rows(warning, "code-names-other-part", template, other, "code")
    return events.with_columns(
        part=pl.coalesce("part", named),
        chargeable=pl.coalesce(
            "chargeable", by_code(codes, "chargeable"), by_code(verdicts, "chargeable")
        ),
    )
