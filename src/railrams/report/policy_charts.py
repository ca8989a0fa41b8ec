"""Charts of maintenance policies."""

import numpy as np

from railrams.language import _
from railrams.life import Distribution
from railrams.policy.replacement import Replacement, cost_rate
from railrams.report import plots
from railrams.report.plots import GREEN, GREY, INK, ORANGE, Plain


def cost_curve(
    policy: Replacement, model: Distribution, oldest: float, unit: str, per: float, title: str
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
