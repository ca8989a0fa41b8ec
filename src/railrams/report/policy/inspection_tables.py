"""An inspection result in words, tables and data, for `inspect` and for `analyze`."""

from collections.abc import Iterator
from typing import Any

from railrams.language import _
from railrams.life.estimates import Estimate
from railrams.policy import InferredRates, Inspection
from railrams.policy.inspection.best_interval import Plan
from railrams.report.policy.replacement_tables import band_sentence
from railrams.report.render.document import Finding, Table
from railrams.report.render.json_output import fields
from railrams.report.render.number_text import ABSENT, amount, level, number, span


def finding(result: Inspection, unit: str) -> Finding:
    """The decision on an inspection interval, with its evidence."""
    best = result.best
    if best is None:
        return Finding(_("No interval gives the availability asked for."), "", "watch")
    body = " ".join(_evidence(result, best, unit))
    if best.interval is None:
        return Finding(_("Inspection does not pay."), body)
    headline = _("Inspect about every {interval}.", interval=amount(best.interval, unit))
    return Finding(headline, body, "act")


def _evidence(result: Inspection, best: Plan, unit: str) -> Iterator[str]:
    current = result.current
    if result.band is None and result.limited:
        return
    if result.band is None:
        yield _("No interval saves as much as 0.1% against never inspecting.")
    else:
        if result.band[1]:
            yield band_sentence(result, unit, 3)
        if result.limited:
            yield _("The least availability sets this interval.")
        if (saving := best.saving_against(result.never)) > 0:
            yield _("That saves {saving:%} against never inspecting.", saving=saving)
    if current and (saving := best.saving_against(current)) >= 0.001:
        age = amount(current.interval, unit)
        yield _(
            "It saves {saving:%} against the current interval of {age}.", saving=saving, age=age
        )
        if ratio := result.benefit_to_cost:
            yield _("The change has a benefit-to-cost ratio of {ratio}.", ratio=ratio)
    if best.interval is None or (current and current.interval and best.interval > current.interval):
        yield _("This rests on cost alone: the safety consequence was not assessed.")


def plans(result: Inspection) -> dict[str, Plan]:
    """The best, the current and no inspection, each under its heading where it exists."""
    best = result.best if result.interval else None
    named = {
        _("Best"): best,
        _("Current interval"): result.current,
        _("Never inspect"): result.never,
    }
    return {name: plan for name, plan in named.items() if plan}


def plans_table(result: Inspection, unit: str, per: float, caption: str) -> Table:
    """The plans side by side, with costs and failures for `per` units of time."""
    headers = [
        _("Plan"),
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
    return Table(headers, rows, caption=caption)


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


def named_rates(rates: InferredRates) -> dict[str, Estimate]:
    return {_("Defects arise"): rates.defect_rate, _("A defect fails"): rates.failure_rate}


def rates_table(rates: InferredRates, unit: str) -> Table:
    """The two inferred rates, with their bounds and their mean times."""
    rows = [
        [name, number(value), span(lower, upper), amount(1 / value, unit) if value else ABSENT]
        for name, (value, lower, upper) in named_rates(rates).items()
    ]
    caption = _(
        "Inferred from {failures:,g} failures and {defects:,g} defects found.",
        failures=rates.failures,
        defects=rates.defects,
    )
    bounds = _("{level} bounds", level=level(rates.confidence))
    headers = [_("Hidden rate"), _("Estimate"), bounds, _("Mean time until")]
    return Table(headers, rows, caption=caption)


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
