"""Charts of a life model and its replacement policy."""

import numpy as np

from railrams.language import _
from railrams.life import Fit, Lifetimes, Weibull
from railrams.life.lifetimes import Floats
from railrams.life.plotting_positions import plotting_positions
from railrams.policy.replacement import Replacement, cost_rate
from railrams.report import plots
from railrams.report.plots import GREEN, GREY, INK, ORANGE, Plain

_MOST_POINTS = 300
_PERCENT_TICKS = np.array([1e-4, 1e-3, 0.01, 0.1, 0.3, 1, 3, 10, 30, 63.2, 90, 99, 99.99])


def _paper(share: Floats) -> Floats:
    return np.log(-np.log1p(-share))


def probability_plot(lives: Lifetimes, fit: Fit, model: Weibull, unit: str) -> Plain:
    ages, shares = plotting_positions(lives, model)
    # Evenly on the paper's own scale, which keeps every point in the tails.
    heights = _paper(shares)
    if ages.size > _MOST_POINTS:
        kept = np.unique(
            np.searchsorted(heights, np.linspace(heights[0], heights[-1], _MOST_POINTS))
        )
        ages, heights = ages[kept], heights[kept]
    low, high = heights[0] - 0.5, max(heights[-1] + 0.5, -1.0)
    grid = np.linspace(low, high, 40)
    along = -np.expm1(-np.exp(grid))
    lower, upper = fit.quantile_bounds(along)
    fitted = model.quantile(along)
    traces = [
        plots.area([*lower, *upper[::-1]], [*grid, *grid[::-1]], _("Confidence bounds")),
        plots.line(fitted, grid, _("Weibull fit")) | {"hoverinfo": "skip"},
        plots.dots(ages, heights, _("Failures"), INK, size=5, symbol="circle-open")
        | {
            "text": [f"{share:.3g}%" for share in -100 * np.expm1(-np.exp(heights))],
            "hoverinfo": "x+text",
        },
    ]
    oldest = float(lives.age.max())
    x = plots.log_axis(
        _("Age ({unit})", unit=unit), ages[0] / 1.3, max(oldest, min(fitted[-1], 3 * oldest)) * 1.2
    )
    y = plots.axis(
        _("Failed (%)"),
        range=[low, high],
        tickvals=plots.points(_paper(_PERCENT_TICKS / 100)),
        ticktext=[f"{tick:g}" for tick in _PERCENT_TICKS],
    )
    return plots.figure(traces, x, y)


def cost_curve(
    policy: Replacement, model: Weibull, oldest: float, unit: str, per: float, title: str
) -> Plain | None:
    """The cost for each `per` units of use, against the replacement age."""
    best, preventive, failure = policy.cost_rate, policy.preventive_cost, policy.failure_cost
    if best is None or preventive is None or failure is None:
        return None
    right = max(2.5 * (policy.interval or oldest / 2), 1.15 * (policy.current_interval or 0))
    ages = np.linspace(right / 200, right, 200)
    costs = per * cost_rate(policy.policy, model, preventive, failure, ages)
    unplanned, current = policy.run_to_failure_cost_rate, policy.current_cost_rate
    top = per * max(2 * best, 1.15 * (unplanned or 0), 1.15 * (current or 0))
    traces = [plots.line(ages, costs, _("Cost"))]
    if policy.interval and policy.band:
        start, end = policy.band[0], min(policy.band[1] or right, right)
        traces.insert(
            0, plots.area([start, end, end, start], [0, 0, top, top], _("Within 1%"), GREEN)
        )
        traces.append(plots.dots([policy.interval], [per * best], _("Best age"), GREEN, size=10))
    if unplanned:
        traces.append(
            plots.line([0, right], [per * unplanned] * 2, _("Run to failure"), GREY, dash="dash")
        )
    if current:
        traces.append(
            plots.dots(
                [policy.current_interval],
                [per * current],
                _("Current interval"),
                ORANGE,
                size=10,
                symbol="diamond",
            )
        )
    if oldest < right:
        traces.append(
            plots.line([oldest] * 2, [0, top], _("Oldest observed"), INK, dash="dot", width=1)
        )
    x = plots.axis(_("Replacement age ({unit})", unit=unit), range=[0, right])
    return plots.figure(traces, x, plots.axis(title, range=[0, top]))
