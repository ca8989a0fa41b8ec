"""The tiles, charts and columns in which pages show reliability indices."""

from collections.abc import Callable
from typing import Any

import polars as pl

from railrams.fleet import Analysis
from railrams.fleet.history.assets.spans import HAS_AN_END
from railrams.fleet.indices.drill_down import Scope
from railrams.language import _
from railrams.report.fleet.indices.extremes import figure, has_figure
from railrams.report.fleet.indices.index_labels import CLASS_NAMES, leading_index, titled
from railrams.report.fleet.indices.summary_section import headline_tiles
from railrams.report.fleet.monthly_report import monthly_charts
from railrams.report.render.document import Block, Cell, Section, Tile, Tiles
from railrams.report.render.number_text import ABSENT, level, number, span, unit_of, whole
from railrams.tables.event_kinds import EventKind
from railrams.web.list_pages import Col
from railrams.web.rendering import url
from railrams.workspace.results.live import LiveResults
from railrams.workspace.results.queries import targets_of

_NO_FAILURES = {"cancelled", "planned", "follow-up", "no-fault-found"}


def scope_url(scope: Scope, name: str = "drill-down", **more: object) -> str:
    """Give the address of a scope's drill-down, or of another route that takes a scope."""
    return url(name, **scope._asdict(), **more)


def scope_link(text: str, row: dict[str, Any]) -> Cell:
    """Link a cell to the drill-down of its row's part on its row's asset."""
    return Cell(text, href=scope_url(Scope(asset=row["asset"], part=row["part"])))


def _can_be_listed(results: LiveResults, scope: Scope) -> bool:
    """Whether the list of events, which goes by asset and part alone, can show a scope's."""
    if (history := results.analysis.history) is None or scope.place or scope.subsystem:
        return False
    if not scope.asset:
        return len(results.classes(scope)) < 2
    register = history.register
    own = pl.col("holder").is_in(register.frame.filter(asset=scope.asset)["id"].implode())
    return register.lineage_in_time.filter(own, HAS_AN_END).is_empty()


def index_tiles(results: LiveResults, scope: Scope) -> list[Block]:
    """Show a scope's headline indices, or nothing if it has none. Each class has its own."""
    if not scope.asset_class and len(classes := results.classes(scope)) > 1:
        return [
            Section(_(CLASS_NAMES[name]), index_tiles(results, scope._replace(asset_class=name)))
            for name in classes
        ]
    rows = results.indices(scope)
    if rows.is_empty():
        return []
    row, analysis = rows.row(0, named=True), results.analysis
    tiles = headline_tiles(row, analysis)
    if _can_be_listed(results, scope):
        listed = url("events", kind=EventKind.FAILURE, asset=scope.asset, part=scope.part)
        # The list of events also holds the orders that are no failures.
        if scope == Scope() and results.snapshot.outcomes.keys() & _NO_FAILURES:
            listed = url("reconciliation", outcome="failure")
        tiles[0] = Tile(tiles[0].label, tiles[0].value, tiles[0].detail, href=listed)
    if rate := row["failures_per_million"]:
        unit = _("per million {unit}", unit=unit_of("distance", analysis.distance_unit))
        hourly = (
            _("; {rate} an hour", rate=row["failures_per_hour"]) if row["failures_per_hour"] else ""
        )
        tiles.append(Tile(_("Failure rate"), number(rate), unit + hourly))
    return [Tiles(tiles)]


def trend_charts(results: LiveResults, scope: Scope) -> list[Block]:
    """Chart a scope's indices by month, against its targets."""
    analysis, (monthly, rolling) = results.analysis, results.over_time(scope)
    if monthly.is_empty():
        return []
    return [monthly_charts(monthly, rolling, analysis, targets_of(analysis, scope))]


def index_columns(
    rows: pl.DataFrame, label: str, href: Callable[[str], str | None], analysis: Analysis
) -> list[Col]:
    """Give the columns of a table of indices, without those that no row has.

    `label` heads the rows' names, and `href` gives each name its link.
    """

    def column(key: str, header: str, show: Callable[[float | None], str] = number) -> list[Col]:
        shown = Col(key, header, lambda row: figure(row, key, show), True)
        return [shown] if has_figure(rows, key) else []

    def availability(value: float | None) -> str:
        return f"{value:.2%}" if value else ABSENT

    index = leading_index(rows) or "mean_days"
    bounds = _("{level} bounds", level=level(analysis.settings.confidence))
    excluded = set(analysis.indices.filter("excluded")["level", "key"].rows())

    def name(row: dict[str, Any]) -> Cell:
        mark = f" ({_('excluded')})" if (row["level"], row["key"]) in excluded else ""
        return Cell(row["key"] + mark, href=href(row["key"]))

    return [
        Col("key", label, name),
        *column("failures", _("Failures"), whole),
        *column("service_failures", _("Service failures"), whole),
        *column(index, _("Days between") if index == "mean_days" else titled(index, analysis)),
        Col(None, bounds, lambda row: span(row[f"{index}_lower"], row[f"{index}_upper"]), True),
        *(
            each
            for other in ("mdbsf", "mtbf")
            if other != index
            for each in column(other, titled(other, analysis))
        ),
        *column("mttr", _("MTTR (h)"), lambda value: number(value, 2)),
        *column("operational_availability", _("Availability"), availability),
        *column("safety_index", _("Safety index")),
    ]
