"""The report's sections on failure modes: the field against the FMEA, and the task for each."""

from typing import Any

from railrams.fleet import Analysis, ModeAssessment
from railrams.language import N_, _
from railrams.report.fleet.indices.table_columns import cut_short
from railrams.report.fleet.parts.task_words import interval_text
from railrams.report.render.document import Block, Cell, Section, Sheet, Table, Tone, sheet_of
from railrams.report.render.number_text import ABSENT, number, unit_of, whole
from railrams.system.rcm import CONSEQUENCES, TASKS

_MOST_ROWS = 300
_SIDES: dict[str, tuple[str, Tone]] = {
    "higher": (N_("more often"), "act"),
    "lower": (N_("less often"), "watch"),
}


def _consequence(mode: ModeAssessment) -> str:
    if not mode.consequence:
        return ABSENT
    return _(CONSEQUENCES[mode.consequence]) + "*" * mode.consequence_assumed


def _unit(mode: ModeAssessment, analysis: Analysis) -> str:
    return unit_of(mode.meter, analysis.distance_unit) if mode.meter else ""


def tasks(analysis: Analysis) -> Section:
    """The table of the task that is proposed for each mode."""

    def task(mode: ModeAssessment) -> Cell:
        name = mode.decision.task
        unmet = name in ("redesign", "undetermined") or mode.decision.reason.code == "no-task"
        pressing = unmet and mode.consequence in ("safety", "hidden")
        also = mode.decision.reason.code == "no-task" and name != "redesign"
        words = "; ".join(_(TASKS[each]) for each in (name, *["redesign"] * also))
        return Cell(words, tone="act" if pressing else "plain")

    rows: list[list[str | Cell]] = [
        [
            mode.named_part or ABSENT,
            mode.mode,
            _consequence(mode),
            task(mode),
            interval_text(mode.decision.interval, mode.meter, analysis.distance_unit),
            mode.decision.reason.message,
        ]
        for mode in analysis.modes[:_MOST_ROWS]
    ]
    headers = [_("Part"), _("Failure mode"), _("Consequence"), _("Task")]
    headers += [_("Interval"), _("Reason")]
    caption = _(
        "Proposals for an engineer to review. * marks a consequence that was taken from the "
        "severity. A mode that bears on safety is never left to fail on grounds of cost."
    )
    caption = cut_short(caption, _MOST_ROWS, len(analysis.modes))
    table = Table(headers, rows, 4, (5,), caption, brief_columns=5)
    return Section(_("A task for each failure mode (RCM)"), [table], "rcm", brief=True)


def field_check(analysis: Analysis) -> Section:
    """The table of each mode's occurrence in the field beside that in the FMEA."""
    rows: list[list[str | Cell]] = [
        [
            mode.named_part or ABSENT,
            mode.mode,
            whole(mode.severity_level),
            mode.grade or ABSENT,
            whole(mode.failures) + (f" (+{mode.unassigned:,}?)" if mode.unassigned else ""),
            number(mode.failures_a_year, 2),
            whole(mode.occurrence_level),
            whole(mode.field_occurrence_level),
            mode.field_grade or ABSENT,
            Cell(_(_SIDES[mode.field_says][0]), tone=_SIDES[mode.field_says][1])
            if mode.field_says
            else "",
        ]
        for mode in analysis.modes[:_MOST_ROWS]
    ]
    caption = _(
        "Occurrence levels 1 to 4 begin at {rates} failures a year on one train. A disagreement is "
        "shown only where the bounds say so. A count with ? is of failures that name no listed "
        "mode.",
        rates=[f"{rate:g}" for rate in analysis.settings.scales.occurrence_from],
    )
    caption = cut_short(caption, _MOST_ROWS, len(analysis.modes))
    blocks: list[Block] = [Table(_field_headers(), rows, 2, (9,), caption)]
    if (unlisted := analysis.unlisted).height:
        first, caption = unlisted.head(_MOST_ROWS), cut_short("", _MOST_ROWS, unlisted.height)
        listed = [[part or ABSENT, mode or ABSENT, whole(n)] for part, mode, n in first.rows()]
        table = Table([_("Part"), _("Failure mode"), _("Failures")], listed, 2, caption=caption)
        blocks.append(Section(_("Failures that match no listed mode"), [table]))
    return Section(_("The FMEA against the field"), blocks, "fmea")


def _field_headers() -> list[str]:
    return [
        _("Part"),
        _("Failure mode"),
        _("Severity level"),
        _("Grade"),
        _("Failures"),
        _("A year, one train"),
        _("Occurrence level"),
        _("Level in the field"),
        _("Grade in the field"),
        _("In the field it fails"),
    ]


def mode_sheets(analysis: Analysis) -> list[Sheet]:
    """The modes, and the failures that match none, as sheets."""
    more = [_("Criticality"), _("Criticality in the field"), _("Consequence"), _("Task")]
    headers = [*_field_headers(), *more, _("Interval"), _("Unit of age"), _("Reason")]
    rows = [
        (
            *(mode.named_part, mode.mode, mode.severity_level, mode.grade, mode.failures),
            *(mode.failures_a_year, mode.occurrence_level, mode.field_occurrence_level),
            *(mode.field_grade, mode.field_says and _(_SIDES[mode.field_says][0])),
            *(mode.criticality, mode.field_criticality, _consequence(mode)),
            *(_(TASKS[mode.decision.task]), mode.decision.interval, _unit(mode, analysis)),
            mode.decision.reason.message,
        )
        for mode in analysis.modes
    ]
    unlisted = {"part": _("Part"), "mode": _("Failure mode"), "failures": _("Failures")}
    return [
        sheet_of(_("Failure modes"), headers, rows),
        Sheet(_("Unlisted modes"), analysis.unlisted, unlisted),
    ]


def mode_json(mode: ModeAssessment) -> dict[str, Any]:
    """One entry of the JSON's `modes`."""
    return {
        name: value for name, value in vars(mode).items() if name != "decision"
    } | mode.decision._asdict()
