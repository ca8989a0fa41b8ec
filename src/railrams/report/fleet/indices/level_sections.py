"""The report's tables of indices, one for each level."""

from collections.abc import Iterator

import polars as pl

from railrams.fleet import Analysis
from railrams.fleet.history.assets.class_words import FIXED
from railrams.language import _
from railrams.report.fleet.indices.extremes import figure
from railrams.report.fleet.indices.index_labels import (
    LEVEL_NAMES,
    by_class,
    class_title,
    leading_index,
    means_are_for,
    plain_key,
    titled,
)
from railrams.report.fleet.indices.table_columns import (
    Columns,
    Row,
    bounds_column,
    column,
    index_table,
)
from railrams.report.render.document import Cell, Lookup, Section, Table
from railrams.report.render.number_text import ABSENT, level, number, whole

_TABLE_ROWS = 100


def level_sections(analysis: Analysis) -> Section:
    """A table for each level that has more than the fleet's own row to show."""
    sections = [
        section
        for asset_class, rows in by_class(analysis.indices)
        for section in _of_one_class(rows, asset_class, analysis)
    ]
    return Section(_("Indices"), sections, "indices", brief=True)


def _of_one_class(
    indices: pl.DataFrame, asset_class: str | None, analysis: Analysis
) -> Iterator[Section]:
    present = set(indices["level"])
    # The terminal shows, and the page opens, the lines and the most useful level below them.
    main_level = next(
        (name for name in ("subsystem", "code", "part", "asset") if name in present), None
    )
    for name, title in LEVEL_NAMES.items():
        rows = indices.filter(level=name)
        outer, inner = rows.filter(pl.col("parent").is_null()), rows.drop_nulls("parent")
        if name not in ("fleet", "class") and outer.height > (name == "type"):
            shown = name in ("line", "depot", main_level)
            table = _table(outer, _(title), analysis)
            yield Section(
                class_title(_(title), asset_class), [table], brief=shown, folded=not shown
            )
        if inner.height:
            label = _("Inner asset") if asset_class == FIXED else _("Car")
            table = _table(inner, label, analysis)
            yield Section(class_title(label, asset_class), [table], folded=True)


def _table(rows: pl.DataFrame, title: str, analysis: Analysis) -> Table:
    name, per = rows["level"][0], rows["per"][0]
    rows = rows.sort("failures", "key", descending=[True, False])
    shown = rows.head(_TABLE_ROWS)
    key = {"asset": "top_asset" if shown["parent"].null_count() else "asset"}.get(name, name)
    linked = key in analysis.failures and name != "position"
    asset_class = rows["asset_class"][0] if "asset_class" in rows else None
    # The records of a name that both classes have would not add up to either row.
    keys = analysis.indices.filter(level=name)["key"] if asset_class else ()
    shared = {plain_key(each) for each in keys if plain_key(each) != each}

    def label(row: Row) -> str:
        labels = {"is_total": _("total"), "excluded": _("excluded")}
        marks = "".join(f" ({label})" for key, label in labels.items() if row[key])
        return (plain_key(row["key"]) if asset_class else str(row["key"])) + marks

    def failures(row: Row) -> Cell:
        lookup = (
            Lookup("failures", key, row["key"])
            if linked and plain_key(row["key"]) not in shared
            else None
        )
        return Cell(figure(row, "failures", whole), lookup=lookup)

    labels: Columns = [(title, label)]
    if shown["name"].count():
        labels.append((_("Name"), lambda row: row["name"] or ""))
    columns: Columns = [*labels, (_("Failures"), failures), *_index_columns(shown, analysis)]
    captions = {
        "asset": _("Means are for one such asset.")
        if name == "asset"
        else means_are_for(asset_class),
        "item": _("Means are for one fitted item."),
        "fleet": _("Days between failures count all vehicles together."),
    }
    caption = captions[per] if analysis.start else ""
    return index_table(rows, columns, len(labels), caption, most=_TABLE_ROWS, brief=len(labels) + 5)


def _index_columns(rows: pl.DataFrame, analysis: Analysis) -> Columns:
    index, confidence = leading_index(rows), level(analysis.settings.confidence)
    columns = column(rows, "service_failures", _("Service failures"), whole)
    columns += column(rows, "delay_minutes", _("Delay (min)"), whole)
    mean, header = (index, titled(index, analysis)) if index else ("mean_days", _("Days between"))
    columns += column(rows, mean, header)
    columns += bounds_column(mean, _("{level} bounds", level=confidence))
    for other in ("mdbsf", "mtbf", "mcbf") if index else ():
        # Cycles only for the rows that have nothing else.
        if other != index and (other != "mcbf" or rows[f"{index}_lower"].null_count()):
            columns += column(rows, other, titled(other, analysis))
    columns += column(rows, "mttr", _("MTTR (h)"), lambda value: number(value, 2))
    if rows["level"][0] in ("line", "depot", "type", "asset"):
        key, header = "operational_availability", _("Availability")
        columns += column(rows, key, header, lambda value: f"{value:.2%}" if value else ABSENT)
    return columns
