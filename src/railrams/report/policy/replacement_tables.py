"""Tables and sentences on a replacement policy that several reports share."""

from collections.abc import Sequence
from typing import Any

from railrams.language import N_, _
from railrams.policy.inspection.best_interval import Inspection
from railrams.policy.replacement.best_interval import Choice, Replacement
from railrams.policy.replacement.sensitivity import Shift, Spread
from railrams.report.policy.age_units import Units
from railrams.report.render.document import Table
from railrams.report.render.json_output import fields
from railrams.report.render.number_text import amount, number, probability, share

POLICY_NAMES = {
    "age": N_("Age replacement"),
    "block": N_("Block replacement"),
    "minimal": N_("Minimal repair"),
}


def replacement_json(policy: Replacement) -> dict[str, Any]:
    return fields(
        policy,
        "status policy interval cost_rate band reliability limited run_to_failure_cost_rate saving "
        "current_interval current_cost_rate saving_against_current preventive_cost failure_cost "
        "reason",
    )


def band_sentence(policy: Replacement | Inspection, unit: str, digits: int) -> str:
    """Say which intervals cost within 1% of the best."""
    lower, upper = policy.band or (None, None)
    if upper is None:
        return _(
            "Any age from {lower} up, or no schedule at all, costs within 1% of the best.",
            lower=amount(lower, unit, digits),
        )
    return _(
        "Anywhere from {lower} to {upper} costs within 1% of the best.",
        lower=number(lower, digits),
        upper=amount(upper, unit, digits),
    )


def spread_sentence(spread: Spread, units: Units) -> str:
    """Say how far the best interval moves within the uncertainty of the fit."""
    if spread.upper is None:
        text = _(
            "Within the uncertainty of the fit, the best is anything from {lower} to running to "
            "failure.",
            lower=units.show(spread.lower),
        )
    else:
        text = _(
            "Within the uncertainty of the fit, the best lies from {lower} to {upper}.",
            lower=number(spread.lower),
            upper=units.show(spread.upper),
        )
    if spread.regret is not None:
        text += " " + _(
            "Keeping this answer would then cost up to {extra:%} more.",
            extra=round(spread.regret, 3),
        )
    return text


def _extra(value: float | None) -> str:
    return share(None if value is None else round(value, 4))


def examinations(choices: Sequence[Choice], units: Units) -> Table:
    """The table of what replacing at each examination would cost."""
    per, title = units.per(choices[0].cost_rate)
    rows = [
        [
            f"{each.interval:,.10g} {units.name or ''}",
            number(per * each.cost_rate, 4),
            _extra(each.excess),
            probability(each.reliability),
        ]
        for each in choices
    ]
    return Table(
        [_("Examination"), title, _("More than the best"), _("Reliability")],
        rows,
        caption=_("The cheapest comes first."),
    )


def shifts(found: Sequence[Shift], policy: Replacement, units: Units) -> Table:
    """The table of the best interval at other failure costs."""
    rows = [
        [
            f"{each.factor * (policy.failure_cost or 0):,.10g} (×{each.factor:g})",
            units.show(each.interval) if each.interval else _("Run to failure"),
            _extra(each.regret),
        ]
        for each in found
    ]
    return Table(
        [_("Failure cost"), _("Best interval"), _("Extra cost of keeping the answer")], rows
    )
