"""The report's sections on trends, targets and rankings."""

import polars as pl

from railrams.fleet import Analysis
from railrams.fleet.history.assets.class_words import FIXED
from railrams.fleet.indices.target_verdicts import LOOK_YEARS, verdict_confidence
from railrams.fleet.indices.targets_and_pareto import TARGET_STATUS
from railrams.language import N_, _
from railrams.report.fleet.indices import index_charts
from railrams.report.fleet.indices.extremes import between
from railrams.report.fleet.indices.index_labels import (
    LEVEL_NAMES,
    by_class,
    class_title,
    leading_index,
    titled,
    top_level,
    with_worded_keys,
)
from railrams.report.fleet.indices.table_columns import cut_short
from railrams.report.render.document import Cell, Chart, Charts, Section, Table, Tone
from railrams.report.render.number_text import level, number, span, whole

_TONES: dict[str, Tone] = {
    "met": "fine",
    "missed": "act",
    "below": "watch",
    "undetermined": "watch",
}
_BARS, _LINES = 12, 8


def over_time(analysis: Analysis) -> Section:
    """Charts of the fleet by month, and of its lines and assets over a rolling year."""
    whole = "class" if "asset_class" in analysis.monthly else "fleet"
    first, *others = (
        _whole_charts(monthly, asset_class, analysis)
        for asset_class, monthly in by_class(analysis.monthly.filter(level=whole))
    )
    index, charts = leading_index(analysis.monthly.filter(level="fleet")), first
    for name in "line", "depot", "asset":
        rows = top_level(analysis, name)
        keys = rows.sort("failures", "key", descending=True)["key"].head(_LINES)
        series = analysis.rolling.filter(pl.col("key").is_in(keys.implode()), level=name)
        if name == "line":
            series = series.with_columns(key=_("Line") + " " + pl.col("key"))
        if index and keys.len() > 1 and series[index].count():
            by = _(LEVEL_NAMES[name]).lower()
            title = _("Rolling 12-month {index} by {level}", index=index.upper(), level=by)
            figure = index_charts.rolling_by_key(series, index, titled(index, analysis))
            caption = _("The {count} with the most failures.", count=_LINES)
            charts.append(Chart(title, figure, caption if rows.height > _LINES else ""))
    return Section(_("Over time"), [Charts(each) for each in (charts, *others)], "trend")


def _whole_charts(
    monthly: pl.DataFrame, asset_class: str | None, analysis: Analysis
) -> list[Chart]:
    """The leading index and the failures by month, of the fleet or of one class of asset."""
    rolling = analysis.rolling.filter(level=monthly["level"][0], key=monthly["key"][0])
    charts = []
    if (index := leading_index(monthly)) and monthly[index].count():
        goals = analysis.targets.filter(level="fleet", index=index)["target"]
        target = None if asset_class == FIXED else next(iter(goals), None)
        figure = index_charts.trend(monthly, rolling, index, titled(index, analysis), target)
        caption = _("Higher is better. A month with no failure has no point.")
        title = _("{index} of the fleet", index=index.upper())
        charts.append(
            Chart(
                class_title(index.upper(), asset_class) if asset_class else title, figure, caption
            )
        )
    caption = _("Pale bars are months that were observed only in part.") * monthly["partial"].any()
    title = class_title(_("Failures by month"), asset_class)
    return [*charts, Chart(title, index_charts.failures_by_month(monthly), caption)]


def targets(analysis: Analysis) -> Section:
    """The section that sets the indices against their targets."""
    table = targets_table(analysis.targets, _("Whole period"), analysis)
    return Section(_("Against targets"), [table], "targets", brief=True)


def targets_table(judged: pl.DataFrame, period: str, analysis: Analysis) -> Table:
    """Rows of `TARGET_RESULTS` as a table. `period` heads the column of their estimates."""

    def result(status: str) -> Cell:
        return Cell(_(TARGET_STATUS[status]), tone=_TONES.get(status, "plain"))

    def target(value: float | None, *, allocated: bool) -> str:
        if allocated:
            return number(value, 4) + "*"
        return f"{value:,.6g}" if value and value < 1e5 else whole(value)

    recent, predicted = (judged[key].count() > 0 for key in ("recent_lower", "predicted"))
    rows: list[list[str | Cell]] = [
        [
            _("Whole train") if row["level"] == "fleet" else row["key"],
            titled(row["index"], analysis),
            target(row["target"], allocated=row["allocated"]),
            *[number(row["predicted"])] * predicted,
            between(row["worst"], row["best"]),
            span(row["verdict_lower"], row["verdict_upper"]),
            result(row["status"]),
            between(row["recent_worst"], row["recent_best"]),
            result(row["recent_status"]),
        ]
        for row in with_worded_keys(judged, analysis).iter_rows(named=True)
    ]
    confidence = _("{level} bounds", level=level(verdict_confidence(analysis.settings.confidence)))
    headers = [_("Subsystem"), _("Index"), _("Target"), *[_("Predicted")] * predicted]
    headers += [period, confidence, _("Result")]
    headers += [_("Last 12 months"), _("Result")] * recent
    caption = _("A target is met, or missed, only where the bounds lie wholly on one side of it.")
    caption += " " + _(
        "They are wide enough to be looked at every month: in {years} years of that, the chance of "
        "ever being told “met” falsely is at most {risk:%}, and the same for “missed”.",
        years=LOOK_YEARS,
        risk=1 - analysis.settings.confidence,
    )
    if judged["worst"].ne_missing(judged["best"]).any():
        caption += " " + _(
            "A range runs from the worst to the best that blank cells allow. A failure that names "
            "no subsystem may be any subsystem's."
        )
    if judged["allocated"].any():
        caption += " " + _("* marks a share of the train's target, by weight.")
    wordy = 5 + predicted, 7 + predicted
    return Table(headers, [row[: len(headers)] for row in rows], 2, wordy, caption)


def rankings(analysis: Analysis) -> Section:
    """Charts that compare subsystems and assets, and the Pareto charts."""
    charts = []
    for name in ("subsystem", "asset"):
        rows = top_level(analysis, name)
        index = leading_index(rows)
        if index and 1 < rows[index].count() <= 20:
            goals = analysis.targets.filter(level=name, index=index).select("key", "target")
            rows = rows.drop_nulls(index).join(goals, on="key", how="left").sort(index, "key")
            by = _(LEVEL_NAMES[name]).lower()
            title = _("{index} by {level}, worst first", index=index.upper(), level=by)
            figure = index_charts.comparison(rows, index, titled(index, analysis))
            charts.append(Chart(title, figure))
    pairs = []
    for name in ("subsystem", "part", "code", "asset"):
        for by, title, axis in (
            ("failures", N_("Failures by {level}"), N_("Failures (cumulative share)")),
            ("delay_minutes", N_("Delay by {level}"), N_("Minutes (cumulative share)")),
        ):
            ranking = with_worded_keys(analysis.pareto.filter(level=name, by=by), analysis)
            if ranking.height > 1:
                caption = cut_short("", _BARS, ranking.height).strip()
                figure = index_charts.pareto(ranking.head(_BARS), _(axis))
                pairs.append(Chart(_(title, level=_(LEVEL_NAMES[name]).lower()), figure, caption))
    return Section(
        _("Where the failures are"), [Charts(group) for group in (charts, pairs) if group], "pareto"
    )
