"""The report's sections on parts: decisions and the due list."""

from collections.abc import Mapping
from typing import Any

from railrams.fleet import Analysis, PartAssessment
from railrams.fleet.maintenance.due_list import ACTIONS, AGE_NOTES, BASES, due_counts
from railrams.language import _
from railrams.report.fleet.parts.part_findings import finding, needs_action, verdict_words
from railrams.report.fleet.parts.task_words import chance_text, in_force_text, tasks_text
from railrams.report.render.document import Block, Cell, Lookup, Paragraph, Section, Table
from railrams.report.render.number_text import ABSENT, amount, number, share, unit_of, whole

_LEADING = 6
_DUE_ROWS = 40


def leading_parts(analysis: Analysis) -> list[tuple[int, PartAssessment]]:
    """The parts that get a paragraph, and whose evidence is open: safety, then saving."""
    parts = list(enumerate(analysis.parts))
    if len(parts) <= _LEADING:
        return parts
    changes = [(n, part) for n, part in parts if needs_action(part)]
    early = [(n, p) for n, p in parts if p.verdict == "early-failures" and not needs_action(p)]
    return (changes[: _LEADING - min(len(early), 2)] + early)[:_LEADING]


def decisions(analysis: Analysis) -> Section:
    """A paragraph on each leading part, and a table of all if there are more."""
    parts, leading = list(enumerate(analysis.parts)), leading_parts(analysis)
    blocks: list[Block] = [finding(part, analysis, f"part-{n}") for n, part in leading]
    if analysis.completeness and analysis.completeness.failures:
        blocks.append(Paragraph(analysis.completeness.note.message))
    if len(leading) < len(parts):
        headers = [_("Part"), _("Finding"), _("What to do"), _("Failures"), _("Saving a year")]
        headers += [_("Chance that it loses"), _("In force"), _("Shape"), _("Oldest observed")]
        caption = _(
            "The saving is for the fleet, against the tasks in force. Below zero, it is the cost "
            "of a limit for safety. * marks an age beyond the oldest observed: an extrapolation."
        )
        rows = [_summary_row(n, part, analysis) for n, part in parts]
        blocks.append(Table(headers, rows, 2, (2, 6), caption, brief_columns=5))
    return Section(_("Decisions"), blocks, "decisions", brief=True)


def _summary_row(n: int, part: PartAssessment, analysis: Analysis) -> list[str | Cell]:
    (words, tone), shape = verdict_words(part), part.fit.parameters
    saving, distance_unit = part.decision.saving, analysis.distance_unit
    beyond = part.verdict == "replace" and part.extrapolated and not part.keeps_current
    return [
        Cell(part.part, anchor=f"part-{n}"),
        Cell(words, tone=tone),
        tasks_text(part, distance_unit) + "*" * bool(beyond),
        Cell(whole(part.failures), lookup=Lookup("lives", "part", part.part)),
        amount(saving and saving.value, analysis.currency or "", 2),
        chance_text(part.decision.chance_of_loss),
        in_force_text(part, distance_unit),
        number(shape["shape"], 2) if shape and part.verdict != "too-few" else ABSENT,
        amount(part.oldest_age, unit_of(part.meter, distance_unit)),
    ]


def age_mark(item: Mapping[str, Any]) -> str:
    """What stands before the age of an item on the due list, if that age is not known."""
    return "≥ " if item["age_is_minimum"] else "≈ " if item.get("age_is_estimate") else ""


def place_of(item: Mapping[str, Any]) -> str:
    """An item's position, with its serial if that is known."""
    return f"{item['position']} ({item['serial']})" if item["serial"] else str(item["position"])


def chance_past_limit(chance: float | None) -> str:
    return ABSENT if chance is None else f"{chance:.0%}"


def due(analysis: Analysis) -> Section:
    """The due list: the count for each part, and the first items."""
    items, within = analysis.due, analysis.settings.due_within
    if items.is_empty():
        text = _("No fitted item is past its limit or within {share:%} of it.", share=within)
        warnings = [note.message for note in analysis.notes if note.code in AGE_NOTES]
        return Section(_("Due list"), [Paragraph(" ".join([text, *warnings]))], "due", brief=True)
    hidden = bool(items["age_is_estimate"].any())
    headers = [
        _("Part"),
        _("Action"),
        _("Limit is the"),
        _("Limit"),
        _("Likely past it") if hidden else _("Past it"),
        _("Close to it"),
    ]
    by_part = Table(
        headers + [_("May be past it"), _("Expected past it")] * hidden,
        [
            [
                Cell(row["part"], lookup=Lookup("due", "part", row["part"])),
                _(ACTIONS[row["action"]]),
                _(BASES[row["basis"]]),
                amount(row["limit"], unit_of(row["meter"], analysis.distance_unit)),
                whole(row["past"]),
                whole(row["soon"]),
                *[whole(row["possible"]), whole(round(row["expected"]))] * hidden,
            ]
            for row in due_counts(items).iter_rows(named=True)
        ],
        labels=3,
        caption=_(
            "Close means within {share:%} of the limit. An item past its MTBF is to be inspected, "
            "since nothing shows that replacing it would pay.",
            share=within,
        ),
    )
    rows = [
        [
            row["asset"],
            row["part"],
            place_of(row),
            _(ACTIONS[row["action"]]),
            age_mark(row) + amount(row["age"], unit_of(row["meter"], analysis.distance_unit)),
            f"{row['share_used']:.0%}",
            *[chance_past_limit(row["chance_past_limit"])] * hidden,
            _("overdue") if row["status"] == "overdue" else whole(row["days_left"]),
            row["grade"] or ABSENT,
            share(row["chance_of_failure"]),
            amount(row["expected_cost"], analysis.currency or "", 2),
        ]
        for row in items.head(_DUE_ROWS).iter_rows(named=True)
    ]
    headers = [_("Asset"), _("Part"), _("Position"), _("Action"), _("Age"), _("Of limit")]
    headers += [_("Chance past it")] * hidden
    headers += [_("Days left"), _("Grade"), _("Chance of failure"), _("Expected cost")]
    title = _("The first {shown} of {count:item|items}", shown=len(rows), count=items.height)
    order = _(
        "Severity level 1 comes first, then the FMEA grade, then the expected cost of failing "
        "before the next examination."
    )
    unknown = _("≥ marks an item whose fitting date is unknown.")
    if hidden:
        unknown += " " + _(
            "≈ marks an age that the records hide: it is the median by the fit. Such an item is "
            "listed from a chance of 20% that it is past its limit."
        )
    first = Table(headers, rows, labels=4, caption=f"{order} {unknown}")
    return Section(
        _("Due list"), [by_part, Section(title, [first], folded=True)], "due", brief=True
    )
