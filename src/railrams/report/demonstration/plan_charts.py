"""Charts of a test plan."""

from collections.abc import Mapping, Sequence
from math import ceil

from railrams.demonstration import AllEquipmentPlan, AssurancePlan, DemonstrationPlan, TablePlan
from railrams.demonstration.verdicts import Step
from railrams.language import _
from railrams.report.render import plots
from railrams.report.render.plots import BLUE, GREEN, GREY, INK, Plain

_RED = "#b3261e"


def decision_rows(
    plan: DemonstrationPlan, least: int = 0
) -> list[tuple[int, float | None, float | None]]:
    """For each count: the time up to which it rejects, and from which it accepts or is held."""
    if isinstance(plan, TablePlan):
        pairs = enumerate(zip(*(line.tolist() for line in plan.lines[::-1]), strict=True))
        return [
            (count, reject if reject > 0 else None, accept) for count, (reject, accept) in pairs
        ]
    if isinstance(plan, AllEquipmentPlan):
        counts = range(max(least, ceil((plan.length + plan.below) / plan.slope)) + 1)
        return [
            (
                k,
                plan.slope * k - plan.below if plan.slope * k > plan.below else None,
                plan.slope * k + plan.above,
            )
            for k in counts
        ]
    return []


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
        accepts = [((accept or 0) * scale, count) for count, _reject, accept in rows]
        accepts += [(plan.longest * scale, plan.reject_at)] if isinstance(plan, TablePlan) else []
        for points, name, colour, dash in (
            (rejects, _("Reject"), _RED, "dash"),
            (accepts, held, GREEN, "solid"),
        ):
            traces.append(
                plots.line(
                    [x for x, _y in points], [y for _x, y in points], name, colour, dash=dash
                )
            )
        top = max(top, len(rows))
    if steps:
        x, y = (
            [0, *(step.plotted * scale for step in steps)],
            [0, *(step.failures for step in steps)],
        )
        path = plots.line(
            x,
            y,
            _("The test"),
            INK,
            shape="linear" if totals else "hv",
            dash="dot" if totals else "solid",
        )
        traces += [
            path | {"mode": "lines+markers" if totals else "lines"},
            plots.dots(x[-1:], y[-1:], _("The test"), BLUE, size=11) | {"showlegend": False},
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
    traces = []
    for n, (name, plan) in enumerate(plans.items()):
        for points, draw in (
            (plan.characteristic, plots.line),
            ([plan.at_lower, plan.at_upper], plots.dots),
        ):
            x, y = (
                [each.mtbf * mtbf_scale for each in points],
                [getattr(each, figure) * scale for each in points],
            )
            style = {"dash": plots.DASHES[n % 5]} if draw is plots.line else {"size": 8}
            traces.append(
                draw(x, y, name, plots.SERIES[n], **style)
                | {"showlegend": len(plans) > 1 and draw is plots.line}
            )
    return plots.figure(traces, plots.axis(titles[0]), plots.axis(titles[1], rangemode="tozero"))
