"""Stored values as a page shows them."""

from datetime import date, datetime

from django.utils import timezone

from railrams.fleet.maintenance.policies import KINDS, PartPolicy
from railrams.language import _
from railrams.report.render.document import Cell
from railrams.report.render.number_text import ABSENT, unit_of


def shown(value: object) -> str:
    """Write a stored value as text, or as a dash if there is none."""
    match value:
        case None | "" | []:
            return ABSENT
        case bool():
            return _("yes") if value else _("no")
        case int():
            return f"{value:,}"
        case float():
            return f"{value:,.12g}"
        case datetime():
            moment = timezone.localtime(value) if value.tzinfo else value
            return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        case date():
            return value.isoformat()
        case list():
            return ", ".join(map(shown, value))
        case dict():
            return "; ".join(f"{name}: {shown(each)}" for name, each in value.items()) or ABSENT
    return str(value)


def policy_text(policy: PartPolicy, distance_unit: str) -> str:
    """Write a policy as its kind, and its interval with the unit."""
    if not policy.interval:
        return _(KINDS[policy.kind])
    interval = shown(float(f"{policy.interval:.6g}"))
    return f"{_(KINDS[policy.kind])}: {interval} {unit_of(policy.meter, distance_unit)}"


def grade_cell(grade: str | None, bears_on_safety: bool) -> str | Cell:
    """Show an FMEA grade, marked if the part bears on safety."""
    text = grade or ABSENT
    return Cell(_("{grade}, safety", grade=text), tone="act") if bears_on_safety else text
