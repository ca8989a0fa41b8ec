"""A file's descriptions and labels, and the suggestions for its rows that have none."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from railrams.language import N_
from railrams.notes import Note, refusal, warning
from railrams.tables.cells import suggestions
from railrams.tables.cells.text import key
from railrams.tables.formats.files import File, read_grids
from railrams.tables.labelling.classifier import suggest_labels
from railrams.tables.options import ReadOptions
from railrams.tables.reading.reader import read_tables
from railrams.tables.schemas.catalogue_tables import PARTS
from railrams.tables.schemas.event_table import EVENTS
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.table_set import Source

_TEXTS = Table(
    "texts",
    "",
    N_("Descriptions, of which some have a label."),
    (
        Column("text", "text", f"notes, {EVENTS.by_name['notes'].synonyms}", N_("Free text.")),
        Column(
            "label",
            "name",
            f"part, {EVENTS.by_name['part'].synonyms}",
            N_("What the text is about."),
        ),
    ),
    one_of=("text",),
    repeats=True,
)
_FEW_LABELLED = 30


@dataclass(frozen=True)
class Labelling:
    """The `suggestions` for a file: `source`, `row`, `text`, `label` and `confidence`."""

    suggestions: pl.DataFrame
    labelled: int
    sources: tuple[Source, ...]
    notes: tuple[Note, ...]


def label_file(
    path: Path, options: ReadOptions, keywords: Mapping[str, str], catalogue: Path | None
) -> Labelling:
    """Suggest a label for each row that has none. `options` name the `text` and `label` columns."""
    tables = read_tables(path, options, [_TEXTS])
    rows, names = tables.frames["texts"].filter("selected"), {}
    if catalogue:
        named = replace(options.for_another_file(), tables={"*": "parts"})
        parts = read_tables(catalogue, named, [PARTS])["parts"]
        names = dict(parts.select("name", "part").drop_nulls().rows()) | {
            p: p for p in parts["part"]
        }
    labelled, notes = rows["label"].count(), list(tables.notes)
    if not (labelled or keywords or names):
        template = N_(
            "No row has a label, so there is nothing to learn from. Label some rows, or give "
            "{@keywords}[[ or {@catalogue}||]]."
        )
        raise refusal("no-labels", template)
    if labelled < _FEW_LABELLED:
        template = N_("With {count:labelled row|labelled rows}, the confidences are only rough.")
        notes.append(warning("few-labels", template, count=labelled))
    found = suggest_labels(rows["text"], rows["label"], keywords, names)
    wanted = rows.filter(pl.col("label").is_null()).select("source", "row", "text")
    return Labelling(wanted.hstack(found), labelled, tables.sources, tuple(notes))


def with_suggestions(path: Path, labelling: Labelling, encoding: str | None) -> pl.DataFrame:
    """The file's own rows with a `suggestions` column, which `analyze` and `import` read."""
    if len(labelling.sources) > 1:
        raise refusal("bad-option", N_("{@write} takes a file with one sheet."))
    (source,) = labelling.sources
    header = key(source.columns.get("label", "part"))
    column = next((n for n in suggestions.LABELLED if header in EVENTS.by_name[n].ranks), "part")
    grids = read_grids(File(path, path.name, True), encoding, [])
    cells = next(
        grid for grid in grids if source.name.endswith(f"[{grid.sheet}]") or len(grids) == 1
    ).cells
    headers = cells.filter(row=source.header_row).drop("row").row(0, named=True)
    earlier = next((at for at, text in headers.items() if text == "suggestions"), None)
    rows = cells.filter(pl.col("row") > source.header_row)
    rows = rows.join(labelling.suggestions, on="row", how="left", maintain_order="left")
    rows = rows.with_columns(suggestions=pl.col(earlier) if earlier else pl.lit(None, pl.String))
    cell = suggestions.replacing(column, pl.col("label"), pl.col("confidence").clip(0.01))
    names = {at: text for at, text in headers.items() if text and at != earlier}
    again = {
        at: f"{text} ({at})"
        for n, (at, text) in enumerate(names.items())
        if text in [*names.values()][:n]
    }
    return rows.select(
        *(pl.col(at).alias(text) for at, text in (names | again).items()), suggestions=cell
    )
