"""Charts of a fleet's indices."""

import polars as pl

from railrams.language import _
from railrams.report.render import plots
from railrams.report.render.plots import BLUE, GREY, INK, ORANGE, Plain


def _months(frame: pl.DataFrame) -> Plain:
    if frame["month"].str.contains(r"^\d{4}-\d\d$").all():
        ticks = {"tickformat": "%Y", "dtick": f"M{12 * (1 + frame.height // 132)}"}
        if frame.height <= 36:
            ticks = {"tickformat": "%Y-%m", "dtick": f"M{(1, 3, 6, 6)[frame.height // 12]}"}
        return plots.axis(type="date", hoverformat="%Y-%m", showgrid=False, **ticks)
    return plots.axis(_("Period"), type="category", showgrid=False)


def trend(
    monthly: pl.DataFrame, rolling: pl.DataFrame, index: str, title: str, target: float | None
) -> Plain:
    """An index by month and over a rolling 12 months, with its bounds and its target."""
    known = rolling.drop_nulls(index)
    traces = [plots.dots(monthly["month"], monthly[index], _("Month"), GREY, size=5)]
    top = monthly[index].drop_nulls().quantile(0.9) or 0.0
    if known.height:
        months = [*known["month"], *known["month"].reverse()]
        outline = [*known[f"{index}_lower"], *known[f"{index}_upper"].reverse()]
        traces += [
            plots.area(months, outline, _("Confidence bounds")),
            plots.line(rolling["month"], rolling[index], _("Rolling 12 months")),
        ]
        top = max(top, known[index].quantile(1.0) or 0.0)
    if target:
        ends = [monthly["month"][0], monthly["month"][-1]]
        traces.append(plots.line(ends, [target, target], _("Target"), ORANGE, dash="dash"))
    # A month with a single failure must not flatten the rest.
    ceiling = 1.5 * max(top, target or 0)
    tall = monthly.filter(pl.col(index) > ceiling)
    if tall.height:
        heights, name = [0.98 * ceiling] * tall.height, _("Month, off the scale")
        capped = plots.dots(tall["month"], heights, name, GREY, symbol="triangle-up")
        traces.append(capped | {"text": plots.points(tall[index]), "hoverinfo": "x+text"})
    return plots.figure(traces, _months(monthly), plots.axis(title, range=[0, ceiling]))


def failures_by_month(monthly: pl.DataFrame) -> Plain:
    """Bars of the failures, with the service failures apart where they are known."""
    months, service = monthly["month"], monthly["service_failures"]
    faded = {"opacity": [0.45 if partial else 1 for partial in monthly["partial"]]}
    traces = [plots.bars(months, monthly["failures"], _("Failures"), BLUE, **faded)]
    if service.count():
        perhaps = monthly["service_failures_most"] - monthly["service_failures"].fill_null(0)
        others = monthly["failures"] - monthly["service_failures_most"]
        traces = [
            plots.bars(months, service, _("Service failures"), INK, **faded),
            plots.bars(months, others, _("Other failures"), "#86aedb", **faded),
        ]
        if perhaps.sum():
            name = _("Perhaps service failures")
            traces.insert(1, plots.bars(months, perhaps, name, GREY, **faded))
    return plots.figure(
        traces, _months(monthly), plots.axis(_("Failures"), rangemode="tozero"), barmode="stack"
    )


def rolling_by_key(rolling: pl.DataFrame, index: str, title: str) -> Plain:
    """A line of the rolling index for each key."""
    traces = [
        plots.line(
            rows["month"], rows[index], str(key), plots.SERIES[n % 8], dash=plots.DASHES[n % 5]
        )
        for n, ((key,), rows) in enumerate(rolling.group_by("key", maintain_order=True))
    ]
    months = _months(rolling.unique("month"))
    return plots.figure(traces, months, plots.axis(title, rangemode="tozero"), showlegend=True)


def _rows_axis(names: list[str]) -> Plain:
    # By position: two long names may be cut to the same text.
    return plots.axis(
        tickvals=list(range(len(names))),
        ticktext=[plots.label(name, 34) for name in names],
        range=[len(names) - 0.4, -0.6],
        showgrid=False,
    )


def pareto(ranking: pl.DataFrame, title: str) -> Plain:
    """Bars of a ranking, each with the share of the fleet's total so far."""
    names = [
        f"{key} {name}" if name else key for key, name in ranking.select("key", "name").iter_rows()
    ]
    trace = plots.bars(ranking["value"], range(ranking.height), title) | {
        "orientation": "h",
        "text": [
            f"{value:,.0f} ({so_far:.0%})"
            for value, so_far in ranking.select("value", "cumulative_share").iter_rows()
        ],
        "textposition": "outside",
        "cliponaxis": False,
        "hovertext": [plots.label(name) for name in names],
        "hoverinfo": "text",
    }
    x = plots.axis(title, range=[0, 1.45 * ranking["value"][0]])
    return plots.figure([trace], x, _rows_axis(names), 70 + 24 * ranking.height)


def comparison(rows: pl.DataFrame, index: str, title: str) -> Plain:
    """Each row's mean with its bounds, and its `target` if it has one."""
    mean, lower, upper = rows[index], rows[f"{index}_lower"], rows[f"{index}_upper"]
    whiskers = {"array": plots.points(upper - mean), "arrayminus": plots.points(mean - lower)}
    places, targets = range(rows.height), rows["target"]
    estimates = plots.dots(mean, places, _("Estimate and bounds"), size=8)
    traces = [estimates | {"error_x": whiskers | {"color": BLUE}}]
    if targets.count():
        marks = plots.dots(targets, places, _("Target"), ORANGE, symbol="diamond-open", size=10)
        traces.append(marks)
    ends = pl.concat([lower, upper, rows["target"]]).drop_nulls().sort()
    x = plots.log_axis(title, ends[0] / 1.2, ends[-1] * 1.2)
    return plots.figure(
        traces, x, _rows_axis(rows["key"].to_list()), 100 + 24 * rows.height, showlegend=True
    )
