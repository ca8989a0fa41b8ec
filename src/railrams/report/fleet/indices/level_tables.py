"""The report's tables of indices, one for each level."""

from collections.abc import Callable
from typing import Any

import polars as pl

from railrams.fleet import Analysis
from railrams.language import _
from railrams.report.fleet.indices.index_labels import LEVEL_NAMES, leading_index, titled
from railrams.report.render.document import Cell, Lookup, Section, Table
from railrams.report.render.quantities import ABSENT, level, number, span, whole

_TABLE_ROWS = 100


def tables(analysis: Analysis) -> Section:
    present = set(analysis.indices["level"])
    # The terminal shows, and the page opens, the lines and the most telling level below them.
    telling = next(
        (name for name in ("subsystem", "code", "part", "asset") if name in present), None
    )
    sections = []
    for name, title in LEVEL_NAMES.items():
        rows = analysis.indices.filter(level=name)
        outer, inner = rows.filter(pl.col("parent").is_null()), rows.drop_nulls("parent")
        if name != "fleet" and outer.height > (name == "type"):
            shown = name in ("line", telling)
            sections.append(
                Section(
                    _(title), [_table(outer, _(title), analysis)], brief=shown, folded=not shown
                )
            )
        if inner.height:
            sections.append(Section(_("Car"), [_table(inner, _("Car"), analysis)], folded=True))
    return Section(_("Indices"), sections, "indices", brief=True)


def _table(rows: pl.DataFrame, label: str, analysis: Analysis) -> Table:
    name, per, total = rows["level"][0], rows["per"][0], rows.height
    rows = rows.sort("failures", "key", descending=[True, False]).head(_TABLE_ROWS)
    column = {"asset": "top_asset" if rows["parent"].null_count() else "asset"}.get(name, name)
    linked = column in analysis.failures and name != "position"
    columns: list[tuple[str, Callable[[dict[str, Any]], str | Cell]]] = [
        (
            label,
            lambda row: (
                row["key"]
                + (" (" + _("total") + ")") * row["is_total"]
                + f" ({_('excluded')})" * row["excluded"]
            ),
        )
    ]
    if rows["name"].count():
        columns.append((_("Name"), lambda row: row["name"] or ""))
    labels = len(columns)
    columns.append(
        (
            _("Failures"),
            lambda row: Cell(
                whole(row["failures"]),
                lookup=Lookup("failures", column, row["key"]) if linked else None,
            ),
        )
    )

    def add(key: str, header: str, show: Callable[[float | None], str] = number) -> None:
        if rows[key].count():
            columns.append((header, lambda row: show(row[key])))

    add("service_failures", _("Service failures"), whole)
    add("delay_minutes", _("Delay (min)"), whole)
    if index := leading_index(rows):
        add(index, titled(index, analysis))
        bounds = _("{level} bounds", level=level(analysis.settings.confidence))
        columns.append((bounds, lambda row: span(row[f"{index}_lower"], row[f"{index}_upper"])))
        for other in ("mdbsf", "mtbf", "mcbf"):
            # Cycles only for the rows that have nothing else.
            if other != index and (other != "mcbf" or rows[f"{index}_lower"].null_count()):
                add(other, titled(other, analysis))
    else:
        add("mean_days", _("Days between"))
        columns.append(
            (
                _("{level} bounds", level=level(analysis.settings.confidence)),
                lambda row: span(row["mean_days_lower"], row["mean_days_upper"]),
            )
        )
    add("mttr", _("MTTR (h)"), lambda value: number(value, 2))
    if name in ("line", "type", "asset"):
        add(
            "operational_availability",
            _("Availability"),
            lambda value: f"{value:.2%}" if value else ABSENT,
        )
    captions = {
        "asset": _("Means are for one such asset.")
        if name == "asset"
        else _("Means are for one train, or other top-level asset."),
        "item": _("Means are for one fitted item."),
        "fleet": _("Days between failures count all vehicles together."),
    }
    caption = captions[per] if analysis.start else ""
    if total > _TABLE_ROWS:
        caption += " " + _("The first {shown} of {count}.", shown=_TABLE_ROWS, count=total)
    cells = [[show(row) for _header, show in columns] for row in rows.iter_rows(named=True)]
    return Table(
        [header for header, _show in columns],
        cells,
        labels,
        caption=caption,
        brief_columns=labels + 5,
    )
