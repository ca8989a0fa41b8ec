"""The trees of the bill of materials and the segments of the failure code, as tables."""

from collections.abc import Callable
from typing import Any

import polars as pl

from railrams.language import N_, _
from railrams.report.fleet.indices.index_labels import INDEX_METERS, leading_index
from railrams.report.render.document import Cell, Section, Sheet, Table
from railrams.report.render.quantities import ABSENT, number, span, unit_of, whole
from railrams.system.failure_codes import SEGMENTS

_MOST_ROWS, _MOST_TYPES = 600, 6
_BUILT_IN = {"master": N_("master"), "location": N_("location")}
Row = dict[str, Any]
Shown = list[tuple[str, Callable[[Row], str | Cell]]]


def view_name(view: str) -> str:
    return _(_BUILT_IN[view]) if view in _BUILT_IN else view


def _figures(rows: pl.DataFrame, distance_unit: str) -> Shown:
    if "failures" not in rows:
        return []

    def column(key: str, header: str, show: Callable[[float | None], str] = number) -> Shown:
        return [(header, lambda row: show(row[key]))] if key in rows and rows[key].count() else []

    def titled(index: str) -> str:
        return f"{index.upper()} ({unit_of(INDEX_METERS[index], distance_unit)})"

    shown = column("failures", _("Failures"), whole)
    if "uncertain" in rows and rows["uncertain"].sum():
        shown += column("uncertain", _("Perhaps more"), lambda n: whole(n or None))
    shown += column("service_failures", _("Service failures"), whole)
    if index := leading_index(rows):
        shown += column(index, titled(index))
        shown.append((_("Bounds"), lambda row: span(row[f"{index}_lower"], row[f"{index}_upper"])))
        shown += column("mtbf", titled("mtbf")) * (index != "mtbf")
    return shown + column("predicted_mtbf", _("Predicted MTBF (h)"))


def _table(rows: pl.DataFrame, shown: Shown, labels: int, caption: str) -> Table:
    if rows.height > _MOST_ROWS:
        caption += " " + _("The first {shown} of {count}.", shown=_MOST_ROWS, count=rows.height)
    cells = [[show(row) for _header, show in shown] for row in rows.head(_MOST_ROWS).to_dicts()]
    return Table(
        [header for header, _show in shown], cells, labels, caption=caption, brief_columns=7
    )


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
    nodes, types = _with_quantities(nodes)
    figures = _figures(nodes, distance_unit)

    def label(row: Row) -> Cell:
        text = row["name"] + f" ({_('excluded')})" * bool(row.get("excluded"))
        return Cell(
            text,
            href=href(row["part"]) if href and row["part"] else None,
            depth=row["depth"],
            strong=row["part"] is None,
        )

    def quantity(key: str) -> Callable[[Row], str]:
        return lambda row: whole(row[key])

    caption = _("How many line-replaceable units one asset of each type carries.")
    counts: Shown = [(kind, quantity(key)) for key, kind in list(types.items())[:_MOST_TYPES]]
    if figures:
        caption, counts = _("Means are for one train, or other top-level asset."), []
        if nodes["uncertain"].sum():
            caption += " " + _(
                "Where over a tenth of a row's failures may belong to it or not, it has no mean."
            )
    return [
        Section(
            view_name(str(view)),
            [_table(own, [(_("Item"), label), *counts, *figures], 1, caption)],
            f"view-{n}",
            brief=not folded,
            folded=folded,
        )
        for n, ((view,), own) in enumerate(nodes.group_by("view", maintain_order=True))
    ]


def tree_sheet(nodes: pl.DataFrame, index_headers: dict[str, str]) -> Sheet:
    nodes, types = _with_quantities(nodes)
    headers = {"view": _("View"), "key": _("Item"), "depth": _("Level"), **types}
    figures = {k: v for k, v in index_headers.items() if k not in ("key", "name", "parent", "per")}
    return Sheet(_("Trees"), nodes, headers | figures | {"uncertain": _("Perhaps more")})


def segment_sections(segments: pl.DataFrame, distance_unit: str) -> list[Section]:
    sections = []
    for segment, title in SEGMENTS.items():
        rows = segments.filter(level=segment).sort("failures", "key", descending=[True, False])
        names: Shown = [
            (_(title), lambda row: row["key"]),
            (_("Name"), lambda row: row["name"] or ABSENT),
        ]
        caption = _("Means are for one train, or other top-level asset.")
        table = _table(rows, names + _figures(rows, distance_unit), 2, caption)
        sections.append(Section(_(title), [table], folded=True))
    return sections
