"""The trees of the bill of materials and the segments of the failure code, as tables."""

from collections.abc import Callable

import polars as pl

from railrams.language import N_, _
from railrams.report.fleet.indices.index_labels import (
    INDEX_METERS,
    by_class,
    class_title,
    leading_index,
    means_are_for,
    plain_key,
    with_worded_classes,
)
from railrams.report.fleet.indices.table_columns import (
    Columns,
    Row,
    bounds_column,
    column,
    index_table,
)
from railrams.report.render.document import Cell, Section, Sheet
from railrams.report.render.number_text import ABSENT, unit_of, whole
from railrams.system.failure_codes import SEGMENTS

_MOST_ROWS, _MOST_TYPES = 600, 6
_BUILT_IN = {"master": N_("master"), "location": N_("location")}


def view_name(view: str) -> str:
    """What a view is called. Only those that are built in are translated."""
    return _(_BUILT_IN[view]) if view in _BUILT_IN else view


def _index_columns(rows: pl.DataFrame, distance_unit: str) -> Columns:
    if "failures" not in rows:
        return []

    def mean(index: str) -> Columns:
        unit = unit_of(INDEX_METERS[index], distance_unit)
        return column(rows, index, f"{index.upper()} ({unit})")

    columns = column(rows, "failures", _("Failures"), whole)
    if "uncertain" in rows and rows["uncertain"].sum():
        columns += column(rows, "uncertain", _("Perhaps more"), lambda n: whole(n or None))
    columns += column(rows, "service_failures", _("Service failures"), whole)
    if index := leading_index(rows):
        columns += mean(index) + bounds_column(index, _("Bounds"))
        columns += mean("mtbf") * (index != "mtbf")
    return columns + column(rows, "predicted_mtbf", _("Predicted MTBF (h)"))


def _with_quantities(nodes: pl.DataFrame) -> tuple[pl.DataFrame, dict[str, str]]:
    """A column for each type of asset, and the types by the names of those columns."""
    types = nodes["quantities"].explode().struct["type"].unique(maintain_order=True)
    keys = {f"quantity_{n}": kind for n, kind in enumerate(types)}
    held = [
        {each["type"]: each["quantity"] for each in own} for own in nodes["quantities"].to_list()
    ]
    columns = (
        pl.Series(key, [own.get(kind) for own in held], pl.Int64) for key, kind in keys.items()
    )
    return nodes.with_columns(columns), keys


def tree_sections(
    nodes: pl.DataFrame,
    distance_unit: str,
    *,
    folded: bool,
    href: Callable[[str], str] | None = None,
) -> list[Section]:
    """A table for each view. `href` gives the address of a part's page."""
    nodes, types = _with_quantities(nodes)
    indices = _index_columns(nodes, distance_unit)

    def label(row: Row) -> Cell:
        text = row["name"] + f" ({_('excluded')})" * bool(row.get("excluded"))
        link = href(row["part"]) if href and row["part"] else None
        return Cell(text, href=link, depth=row["depth"], strong=row["part"] is None)

    def quantity(key: str) -> Callable[[Row], str]:
        return lambda row: whole(row[key])

    caption = _("How many line-replaceable units one asset of each type carries.")
    counts: Columns = [(kind, quantity(key)) for key, kind in list(types.items())[:_MOST_TYPES]]
    if indices:
        caption, counts = _("Means are for one train, or other top-level asset."), []
        if nodes["uncertain"].sum():
            caption += " " + _(
                "Where over a tenth of a row's failures may belong to it or not, it has no mean."
            )
    columns: Columns = [(_("Item"), label), *counts, *indices]
    sections = []
    for n, ((view,), rows) in enumerate(nodes.group_by("view", maintain_order=True)):
        table = index_table(rows, columns, 1, caption, most=_MOST_ROWS, brief=7)
        sections.append(Section(view_name(view), [table], f"view-{n}", not folded, folded))
    return sections


def tree_sheet(nodes: pl.DataFrame, index_headers: dict[str, str]) -> Sheet:
    """Every view's nodes as one sheet."""
    nodes, types = _with_quantities(nodes)
    headers = {"view": _("View"), "key": _("Item"), "depth": _("Level"), **types}
    indices = {k: v for k, v in index_headers.items() if k not in ("key", "name", "parent", "per")}
    return Sheet(
        _("Trees"), with_worded_classes(nodes), headers | indices | {"uncertain": _("Perhaps more")}
    )


def segment_sections(segments: pl.DataFrame, distance_unit: str) -> list[Section]:
    """A table for each segment of the failure code."""
    sections = []
    for segment, title in SEGMENTS.items():
        found = segments.filter(level=segment).sort("failures", "key", descending=[True, False])
        for asset_class, rows in by_class(found):
            names: Columns = [
                (_(title), lambda row: plain_key(row["key"])),
                (_("Name"), lambda row: row["name"] or ABSENT),
            ]
            columns, caption = (
                names + _index_columns(rows, distance_unit),
                means_are_for(asset_class),
            )
            table = index_table(rows, columns, 2, caption, most=_MOST_ROWS, brief=7)
            sections.append(Section(class_title(_(title), asset_class), [table], folded=True))
    return sections
