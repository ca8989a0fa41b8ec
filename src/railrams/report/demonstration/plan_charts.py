"""Charts of a test plan."""

from collections.abc import Mapping, Sequence

from railrams.demonstration import AllEquipmentPlan, AssurancePlan, DemonstrationPlan, TablePlan
from railrams.demonstration.base_plan import Performance
from railrams.demonstration.decision_table import decision_rows
from railrams.demonstration.verdicts import Step
from railrams.language import _
from railrams.report.render import plots
from railrams.report.render.plots import BLUE, GREEN, GREY, INK, Plain

_RED = "#b3261e"


def decision_chart(
    plan: DemonstrationPlan,
    scale: float,
    title: str,
    steps: Sequence[Step] = (),
    *,
    totals: bool = False,
) -> Plain:
    """Failures against running, which is the plan's time multiplied by `scale`."""
    traces, top = [], max((step.failures for step in steps), default=0)
    rows = decision_rows(plan)
    right = max([plan.longest, *(step.plotted for step in steps)]) * 1.05 * scale
    if isinstance(plan, AssurancePlan):
        for time, name, colour in (
            (plan.window - plan.run, _("A later failure must follow a whole run"), _RED),
            (plan.window, _("End of the window"), GREY),
        ):
            traces.append(plots.line([time * scale] * 2, [0, top + 2], name, colour, dash="dash"))
    else:
        rejects = [(reject * scale, count) for count, reject, _accept in rows if reject]
        if isinstance(plan, TablePlan):
            rejects += [
                (rejects[-1][0] if rejects else 0, plan.reject_at),
                (plan.longest * scale, plan.reject_at),
            ]
        held = _("Plot is held") if isinstance(plan, AllEquipmentPlan) else _("Accept")
        accepts = [(accept * scale, count) for count, _reject, accept in rows]
        accepts += [(plan.longest * scale, plan.reject_at)] if isinstance(plan, TablePlan) else []
        for points, name, colour, dash in (
            (rejects, _("Reject"), _RED, "dash"),
            (accepts, held, GREEN, "solid"),
        ):
            x, y = [time for time, _count in points], [count for _time, count in points]
            traces.append(plots.line(x, y, name, colour, dash=dash))
        top = max(top, len(rows))
    if steps:
        times = [0, *(step.plotted * scale for step in steps)]
        counts = [0, *(step.failures for step in steps)]
        shape, dash = ("linear", "dot") if totals else ("hv", "solid")
        path = plots.line(times, counts, _("The test"), INK, shape=shape, dash=dash)
        traces += [
            path | {"mode": "lines+markers" if totals else "lines"},
            plots.dots(times[-1:], counts[-1:], _("The test"), BLUE, size=11)
            | {"showlegend": False},
        ]
    whole = {"dtick": 1} if top < 8 else {}
    return plots.figure(
        traces,
        plots.axis(title, range=[0, right]),
        plots.axis(_("Failures"), range=[0, 1.06 * top + 1], **whole),
        400,
    )


def characteristics(
    plans: Mapping[str, DemonstrationPlan],
    figure: str,
    mtbf_scale: float,
    scale: float,
    titles: tuple[str, str],
) -> Plain:
    """One field of `Performance` against the true MTBF, with the lower and upper MTBF marked."""

    def xy(points: Sequence[Performance]) -> tuple[list[float], list[float]]:
        x = [each.mtbf * mtbf_scale for each in points]
        return x, [getattr(each, figure) * scale for each in points]

    traces = []
    for n, (name, plan) in enumerate(plans.items()):
        curve = plots.series_line(*xy(plan.characteristic), name, n)
        marks = plots.dots(*xy([plan.at_lower, plan.at_upper]), name, plots.SERIES[n], size=8)
        traces += [curve | {"showlegend": len(plans) > 1}, marks | {"showlegend": False}]
    return plots.figure(traces, plots.axis(titles[0]), plots.axis(titles[1], rangemode="tozero"))
