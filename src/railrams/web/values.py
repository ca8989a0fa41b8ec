"""Stored values as a page shows them."""

from datetime import date, datetime

from django.utils import timezone

from railrams.language import _
from railrams.report.render.document import Cell
from railrams.report.render.number_text import ABSENT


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


def grade_cell(grade: str | None, bears_on_safety: bool) -> str | Cell:
    """Show an FMEA grade, marked if the part bears on safety."""
    text = grade or ABSENT
    return Cell(_("{grade}, safety", grade=text), tone="act") if bears_on_safety else text
