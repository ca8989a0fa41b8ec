"""Charts of maintenance policies."""

from collections.abc import Mapping

import numpy as np

from railrams.language import _
from railrams.policy import Inspection, Replacement, SparesForecast
from railrams.report.life.life_charts import oldest_line
from railrams.report.render import plots
from railrams.report.render.plots import BLUE, GREEN, GREY, INK, ORANGE, Plain


def cost_curve(
    policy: Replacement, oldest: float | None, unit: str | None, per: float, title: str
) -> Plain | None:
    """The cost for each `per` units of use, against the interval."""
    best, curve = policy.cost_rate, policy.curve
    if best is None or curve is None:
        return None
    middle = policy.interval or oldest or float(curve.model.quantile(0.8))
    right = max((2.5 if policy.interval else 1.25) * middle, 1.15 * (policy.current_interval or 0))
    ages = np.linspace(right / 150, right, 150)
    unplanned, current = policy.run_to_failure_cost_rate, policy.current_cost_rate
    costs = curve.costs(ages)
    # Where replacing does not pay, the whole curve may lie far above the best cost.
    lowest = max(best, float(np.nanmin(costs)))
    top = per * max(1.6 * lowest, 1.15 * min(unplanned or 0, 5 * best), 1.15 * (current or 0))
    traces = [plots.line(ages, per * costs, _("Cost"))]
    if policy.interval and policy.band:
        traces.insert(0, _within(policy.band, right, top))
        traces.append(plots.dots([policy.interval], [per * best], _("Best"), GREEN, size=10))
    if unplanned and per * unplanned < top:
        traces.append(
            plots.line([0, right], [per * unplanned] * 2, _("Run to failure"), GREY, dash="dash")
        )
    if current and policy.current_interval:
        traces.append(_current(policy.current_interval, per * current))
    if oldest and oldest < right:
        traces.append(oldest_line(oldest, top))
    x = plots.axis(
        _("Replacement age ({unit})", unit=unit) if unit else _("Replacement age"), range=[0, right]
    )
    return plots.figure(traces, x, plots.axis(title, range=[0, top]))


def _within(band: tuple[float, float | None], right: float, top: float) -> Plain:
    start, end = band[0], min(band[1] or right, right)
    return plots.area([start, end, end, start], [0, 0, top, top], _("Within 1%"), GREEN)


def _current(interval: float, cost: float) -> Plain:
    return plots.dots([interval], [cost], _("Current interval"), ORANGE, size=10, symbol="diamond")


def policies(
    results: Mapping[str, Replacement], unit: str | None, per: float, title: str
) -> Plain | None:
    """Each policy's cost curve, with its optimum."""
    known = {name: each for name, each in results.items() if each.curve and each.cost_rate}
    best = [each.interval for each in known.values() if each.interval]
    if not best:
        return None
    ages, traces = np.linspace(max(best) / 60, 2.5 * max(best), 150), []
    for n, (name, each) in enumerate(known.items()):
        assert each.curve and each.cost_rate
        traces.append(plots.series_line(ages, per * each.curve.costs(ages), name, n))
        traces.append(
            plots.dots([each.interval], [per * each.cost_rate], name, plots.SERIES[n], size=9)
            | {"showlegend": False}
        )
    costs = [per * (each.cost_rate or 0) for each in known.values()]
    x = plots.axis(_("Interval ({unit})", unit=unit) if unit else _("Interval"), rangemode="tozero")
    return plots.figure(traces, x, plots.axis(title, range=[0.8 * min(costs), 1.5 * max(costs)]))


def inspection_costs(result: Inspection, unit: str | None, per: float, title: str) -> Plain:
    """The operator's spending against the customers' interruption, and their sum."""
    model, costs, current = result.model, result.costs, result.current
    middle = result.interval or 1 / model.failure_rate
    right = max(4 * middle, 1.15 * ((current and current.interval) or 0))
    intervals = np.linspace(middle / 8, right, 150)
    outcome = model.outcome(intervals)
    top = per * max(
        2.2 * (result.cost_rate or result.never.cost_rate),
        1.15 * (current.cost_rate if current else 0),
    )
    traces = [
        plots.line(intervals, per * costs.total(outcome), _("Total"), INK),
        plots.line(intervals, per * costs.spending(outcome), _("Spending"), BLUE, dash="dash"),
        plots.line(
            intervals, per * costs.interruption(outcome), _("Interruption"), ORANGE, dash="dot"
        ),
    ]
    if result.band and result.cost_rate:
        traces.insert(0, _within(result.band, right, top))
        traces.append(
            plots.dots([result.interval], [per * result.cost_rate], _("Best"), GREEN, size=10)
        )
    if current and current.interval:
        traces.append(_current(current.interval, per * current.cost_rate))
    x = plots.axis(_("Interval ({unit})", unit=unit) if unit else _("Interval"), range=[0, right])
    return plots.figure(traces, x, plots.axis(title, range=[0, top]), 360)


def monthly_demand(forecast: SparesForecast) -> Plain:
    months = [month.month for month in forecast.months]
    traces = [
        plots.bars(months, [month.failures for month in forecast.months], _("Failures"), INK),
        plots.bars(months, [month.planned for month in forecast.months], _("Planned"), "#86aedb"),
    ]
    return plots.figure(
        traces,
        plots.axis(_("Month from now"), showgrid=False),
        plots.axis(_("Replacements")),
        barmode="stack",
    )


def cumulative_demand(forecast: SparesForecast) -> Plain:
    months, _failures, _planned, total, lower, upper = (
        [0, *column] for column in zip(*forecast.months, strict=True)
    )
    traces = [
        plots.area([*months, *months[::-1]], [*lower, *upper[::-1]], _("90% range")),
        plots.line(months, total, _("Expected")),
    ]
    if forecast.stock is not None:
        traces.append(
            plots.line([0, months[-1]], [forecast.stock] * 2, _("Stock"), ORANGE, dash="dash")
        )
    return plots.figure(
        traces, plots.axis(_("Month from now")), plots.axis(_("Spares used"), rangemode="tozero")
    )
