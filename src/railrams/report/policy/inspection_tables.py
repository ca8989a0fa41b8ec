"""An inspection result in words, tables and data, for `inspect` and for `analyze`."""

from typing import Any

from railrams.language import _
from railrams.policy import InferredRates, Inspection
from railrams.policy.inspection.best_interval import Plan
from railrams.report.render.document import Finding, Table
from railrams.report.render.json_output import fields
from railrams.report.render.quantities import ABSENT, amount, level, number, span


def finding(result: Inspection, unit: str) -> Finding:
    best, current = result.best, result.current
    if best is None:
        return Finding(_("No interval gives the availability asked for."), "", "watch")
    if best.interval is None or result.band is None:
        headline, sentences = (
            _("Inspection does not pay."),
            [_("No interval saves as much as 0.1% against never inspecting.")],
        )
    else:
        lower, upper = result.band
        headline = _("Inspect about every {interval}.", interval=amount(best.interval, unit))
        sentences = (
            [
                _(
                    "Anywhere from {lower} to {upper} costs within 1% of the best.",
                    lower=number(lower),
                    upper=amount(upper, unit),
                )
            ]
            if upper
            else []
        )
        if result.limited:
            sentences.append(_("The least availability sets this interval."))
        if (saving := 1 - best.cost_rate / result.never.cost_rate) > 0:
            sentences.append(_("That saves {saving:%} against never inspecting.", saving=saving))
    if current and (saving := 1 - best.cost_rate / current.cost_rate) >= 0.001:
        sentences.append(
            _(
                "It saves {saving:%} against the current interval of {age}.",
                saving=saving,
                age=amount(current.interval, unit),
            )
        )
        if result.benefit_to_cost:
            sentences.append(
                _(
                    "The change has a benefit-to-cost ratio of {ratio}.",
                    ratio=result.benefit_to_cost,
                )
            )
    if best.interval is None or (current and current.interval and best.interval > current.interval):
        sentences.append(_("This rests on cost alone: the safety consequence was not assessed."))
    return Finding(headline, " ".join(sentences), "act" if best.interval else "plain")


def plans(result: Inspection) -> dict[str, Plan]:
    best = result.best if result.interval else None
    named = {
        _("Best"): best,
        _("Current interval"): result.current,
        _("Never inspect"): result.never,
    }
    return {name: plan for name, plan in named.items() if plan}


def plans_table(result: Inspection, unit: str, per: float, caption: str) -> Table:
    headers = [
        "",
        _("Interval"),
        _("Total cost"),
        _("Spending"),
        _("Interruption"),
        _("Failures"),
        _("Availability"),
    ]
    rows = [
        [
            name,
            amount(plan.interval, unit),
            *(
                number(per * value, 4)
                for value in (plan.cost_rate, plan.spending, plan.interruption)
            ),
            number(per * plan.failures),
            f"{plan.availability:.3%}",
        ]
        for name, plan in plans(result).items()
    ]
    return Table([_("Plan"), *headers[1:]], rows, caption=caption)


def state_names() -> dict[str, str]:
    return {
        "normal": _("Sound"),
        "defect": _("Hidden defect"),
        "preventive": _("Being inspected"),
        "corrective": _("Defect being mended"),
        "failure": _("Failed"),
    }


def states_table(result: Inspection) -> Table:
    names = state_names()
    rows = [
        [name, *(f"{plan.probabilities[state]:.3%}" for state in names)]
        for name, plan in plans(result).items()
    ]
    return Table([_("Share of the time"), *names.values()], rows)


def rates_table(rates: InferredRates, unit: str) -> Table:
    rows = []
    for name, (value, lower, upper) in (
        (_("Defects arise"), rates.defect_rate),
        (_("A defect fails"), rates.failure_rate),
    ):
        rows.append(
            [name, number(value), span(lower, upper), amount(1 / value, unit) if value else ABSENT]
        )
    caption = _(
        "Inferred from {failures:,g} failures and {defects:,g} defects found.",
        failures=rates.failures,
        defects=rates.defects,
    )
    return Table(
        [
            _("Hidden rate"),
            _("Estimate"),
            _("{level} bounds", level=level(rates.confidence)),
            _("Mean time until"),
        ],
        rows,
        caption=caption,
    )


def inspection_json(result: Inspection | None, rates: InferredRates | None) -> dict[str, Any]:
    names = "status interval cost_rate band limited best current never benefit_to_cost"
    found = (
        fields(result, names)
        if result
        else dict.fromkeys(names.split())
        | {"status": "no-costs" if rates and rates.model else "no-estimate"}
    )
    return found | {
        "rates": rates
        and fields(rates, "status failures defects interval defect_rate failure_rate reason")
    }
