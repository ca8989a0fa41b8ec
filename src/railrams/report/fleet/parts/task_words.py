"""A part's decision in words and tables: its tasks, their risks, and what was compared."""

from collections.abc import Iterator

from railrams.fleet import Analysis, PartAssessment
from railrams.fleet.parts.decisions.decision import Account, Candidate, PartTask, TaskInForce
from railrams.language import N_, _
from railrams.life.rivals.hazard_shapes import MODEL_NAMES
from railrams.report.render.document import Block, Cell, Section, Sheet, Table, sheet_of
from railrams.report.render.number_text import ABSENT, amount, level, share, span, unit_of
from railrams.rounding import rounded_down, rounded_up
from railrams.system.rcm import TASKS

_WORK = {
    "replacement": N_("replace at {interval}"),
    "overhaul": N_("overhaul at {interval}"),
    "block": N_("replace all every {interval}"),
    "inspection": N_("inspect every {interval}"),
    "failure-finding": N_("test every {interval}"),
}
CHANGES = {
    "keep": N_("as now"),
    "new": N_("new"),
    "shorten": N_("sooner than now"),
    "lengthen": N_("later than now"),
}
_RISKS = {
    "replacement": N_("At most {risk} of items fail before that age ({level} confidence)."),
    "inspection": N_("At most {risk} of defects fail before they are found ({level} confidence)."),
    "failure-finding": N_("It is failed for at most {risk} of the time ({level} confidence)."),
}
_CALENDARS = {
    "season": N_("{model}, with the season"),
    "drift": N_("{model}, with a drift"),
    "burst": N_("{model}, with a burst"),
}
_ROLES = {"in-force": N_("in force"), "advised": N_("advised")}


def interval_text(interval: float | None, meter: str | None, distance_unit: str) -> str:
    """An interval with its unit, never rounded up."""
    if not (interval and meter):
        return ABSENT
    shown = rounded_down(interval, 3)
    return amount(shown, unit_of(meter, distance_unit), 2 if shown == rounded_down(shown) else 3)


def risk_text(risk: float | None) -> str:
    """An upper bound as a percentage, never rounded down."""
    return ABSENT if risk is None else f"{100 * rounded_up(risk):g}%"


def risk_sentence(task: PartTask, confidence: float) -> str | None:
    """What a task's risk is a bound on. It is one-sided."""
    if task.risk is None:
        return None
    return _(_RISKS[task.task], risk=risk_text(task.risk), level=level((1 + confidence) / 2))


def work_text(task: PartTask | TaskInForce, part: PartAssessment, distance_unit: str) -> str:
    """What is to be done, such as "inspect every 30 days"."""
    if task.task not in _WORK:
        return _(TASKS[task.task])
    if not task.interval:
        return _("remove on condition")
    kind: str = task.task
    if kind == "replacement":
        kind = "overhaul" if part.repairable else "block" if task.in_blocks else kind
    return _(_WORK[kind], interval=interval_text(task.interval, task.meter, distance_unit))


def tasks_text(part: PartAssessment, distance_unit: str) -> str:
    """All of a part's tasks, each with how it stands to what is done now."""
    return "; ".join(
        _("{work} ({change})", work=work, change=_(CHANGES[task.change]))
        if task.task in _WORK
        else work
        for task in part.decision.tasks
        if task.task != "undetermined" or len(part.decision.tasks) == 1
        for work in [work_text(task, part, distance_unit)]
    )


def in_force_text(part: PartAssessment, distance_unit: str) -> str:
    tasks = (work_text(task, part, distance_unit) for task in part.decision.in_force)
    return "; ".join(tasks) or ABSENT


def grounds(part: PartAssessment, analysis: Analysis) -> Iterator[str]:
    """Why each task was chosen, the risk that is left, and what a change saves."""
    decision, said = part.decision, {"wears-out", "cost-alone", "undetermined", "no-wear-out"}
    for task in decision.tasks:
        if task.reason.code not in said:
            said.add(task.reason.code)
            yield task.reason.message
        if risk := risk_sentence(task, analysis.settings.confidence):
            yield risk
    saving, currency = decision.saving, analysis.currency or ""
    if saving and saving.value and saving.value > 0:
        yield _(
            "The fleet saves about {saving} a year (90% range {range}), and the chance that the "
            "change loses is {chance}.",
            saving=amount(saving.value, currency, 2),
            range=span(saving.lower, saving.upper, 2),
            chance=chance_text(decision.chance_of_loss),
        )
    elif saving and saving.value:
        yield _(
            "The limit costs the fleet about {cost} a year.",
            cost=amount(-saving.value, currency, 2),
        )
    yield from (note.message for note in decision.notes)


def chance_text(chance: float | None) -> str:
    """The draws cannot tell a chance under 1% from none."""
    if chance is None:
        return ABSENT
    return _("under 1%") if chance < 0.01 else _("over 99%") if chance > 0.99 else f"{chance:.0%}"


def comparison(part: PartAssessment, analysis: Analysis) -> list[Block]:
    """The plans that were compared, and the models that they were priced under."""
    decision, currency = part.decision, analysis.currency or ""
    if len(decision.candidates) < 2:
        return []

    def plan(each: Candidate) -> list[str | Cell]:
        return [
            _(_ROLES[each.role]) if each.role in _ROLES else "",
            interval_text(each.age, part.meter, analysis.distance_unit),
            interval_text(each.days, "days", analysis.distance_unit),
            amount(each.cost.value, currency),
            span(each.cost.lower, each.cost.upper),
            chance_text(each.chance_of_loss),
        ]

    def account(each: Account) -> list[str | Cell]:
        name = _(MODEL_NAMES[each.model])
        name = _(_CALENDARS[each.calendar], model=name) if each.calendar else name
        must_win = _("yes") if each.is_open else _("no")
        return [name, share(round(each.weight, 2)), must_win, amount(each.saving, currency, 2)]

    headers = [_("Plan"), _("Replace at"), _("Inspect every"), _("Cost a year"), _("90% range")]
    caption = _(
        "For the fleet, in the long run. A change is advised only if it saves 1%, has at most a "
        "10% chance to lose (20% for more inspections), and wins under every model that the data "
        "leave open."
    )
    tables = [
        Table(
            [*headers, _("Chance that it loses")],
            [*map(plan, decision.candidates)],
            caption=caption,
        ),
        Table(
            [_("Model"), _("Weight"), _("Left open"), _("Saving a year")],
            [*map(account, decision.accounts)],
        ),
    ]
    return [Section(_("The plans that were compared"), tables, folded=not decision.changes)]


def tasks_sheet(analysis: Analysis) -> Sheet:
    """A row for each task of each part."""
    headers = [_("Part"), _("Task"), _("Interval"), _("Unit of age"), _("Change"), _("Risk")]
    headers += [_("Saving a year"), _("Chance that it loses"), _("Reason")]
    rows = [
        (
            *(part.part, _(TASKS[task.task]), task.interval),
            task.meter and unit_of(task.meter, analysis.distance_unit),
            *(_(CHANGES[task.change]), task.risk),
            *((saving.value, part.decision.chance_of_loss) if saving and not n else (None, None)),
            task.reason.message,
        )
        for part in analysis.parts
        for saving in [part.decision.saving]
        for n, task in enumerate(part.decision.tasks)
    ]
    return sheet_of(_("Tasks"), headers, rows)
