"""The case for a longer interval, as a document for whoever has to approve it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from railrams.fleet.extension.interval_case import IntervalCase
from railrams.language import N_, _
from railrams.notes import Note
from railrams.report.fleet.parts.task_words import (
    interval_text,
    risk_sentence,
    risk_text,
    work_text,
)
from railrams.report.render.document import (
    Block,
    Document,
    Finding,
    Paragraph,
    Section,
    Sheet,
    Table,
    Tone,
    sheet_of,
)
from railrams.report.render.json_output import fields
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import ABSENT, amount, level, share, whole
from railrams.tables import Source

_HEADLINES: dict[str, tuple[str, Tone]] = {
    "no-case": (N_("There is no case for going from {now} to {then}."), "plain"),
    "proposed": (N_("Try {then} in place of {now}, on {count:asset|assets}."), "act"),
    "running": (N_("The trial of {then} goes on. The rest of the fleet stays at {now}."), "watch"),
    "passed": (N_("The trial passed: the fleet may go from {now} to {then}."), "fine"),
    "stopped": (N_("Stop the trial of {then}, and return its assets to {now}."), "act"),
}
_CASES = {
    "replacement": N_(
        "A case is an item that reaches {now}. It fails if the item fails before {then}."
    ),
    "inspection": N_(
        "A case is a defect. It fails if the item fails before an inspection has found it."
    ),
    "failure-finding": N_("A case is one test of one item. It fails if the item is found failed."),
}
_LEFT_OUT = ("cut-short", "defects-in-step", "uncharged-in-trial", "unnamed-in-trial")
_BASES = {
    "safety": N_("Above that, the tolerated risk of {tolerated} would be exceeded."),
    "cost": N_("Above that, the further failures would cost more than the step saves."),
    "tolerated": N_("That is the tolerated risk, since the parts table gives no costs."),
}


@dataclass(frozen=True)
class IntervalCaseReport:
    """The conclusion, the evidence so far, the trial with its rules, and its result."""

    case: IntervalCase
    sources: Sequence[Source] = ()

    @property
    def notes(self) -> Sequence[Note]:
        return self.case.notes

    @property
    def _words(self) -> dict[str, Any]:
        case = self.case
        now, then = (
            interval_text(each, case.task.meter, case.distance_unit)
            for each in (case.task.interval, case.proposed)
        )
        tolerated = share(case.settings.tolerated_risk)
        return {"now": now, "then": then, "count": len(case.assets), "tolerated": tolerated}

    def document(self, brief: bool) -> Document:
        case = self.case
        headline, tone = _HEADLINES[case.status]
        finding = Finding(_(headline, **self._words), " ".join(self._conclusion()), tone)
        sections = [
            Section(_("Decision"), [finding], "decision", brief=True),
            Section(_("Before the trial"), [self._evidence()], "evidence", brief=True),
        ]
        if case.plan:
            rules: list[Block] = [*map(Paragraph, self._rules())]
            sections.append(Section(_("The trial"), rules, "trial", brief=True))
        if case.result and (failures := case.result.failures):
            rows = [[each.day.isoformat(), each.asset or ABSENT] for each in failures]
            listed = Table([_("Date"), _("Asset")], rows, labels=2)
            sections.append(Section(_("The cases that failed"), [listed], "failures"))
        if case.plan:
            sections.append(
                Section(_("What it does not show"), self._limits(), "limits", brief=True)
            )
            roles = [[role, "", ""] for role in (_("Prepared by"), _("Approved by"))]
            approval = Table([_("Role"), _("Name and signature"), _("Date")], roles)
            sections.append(Section(_("Approval"), [approval], "approval"))
        title, work = (
            _("The case for a longer interval"),
            work_text(case.task, case.part, case.distance_unit),
        )
        subtitle = _("{name}: {text}", name=case.part.part, text=work)
        return Document(title, subtitle, with_note_sections(sections, self.notes, self.sources))

    def _conclusion(self) -> Iterator[str]:
        case, step, plan = self.case, self.case.step, self.case.plan
        if case.reason:
            yield case.reason.message
        if not (step and plan):
            return
        if case.result:
            yield from self._result()
        else:
            yield _(
                "It needs {cases} cases, which {items} items give in about {months} months. It "
                "stops if more than {allowed} fail.",
                items=case.items,
                months=round((case.days or 0) / 30.44),
                **plan._asdict(),
            )
        if step.saving and case.status != "stopped":
            saving = amount(step.saving, case.currency or "", 2)
            yield _("The step is expected to save the fleet {saving} a year.", saving=saving)

    def _result(self) -> Iterator[str]:
        case, plan, result = self.case, self.case.plan, self.case.result
        assert plan and result and case.judged_until
        values = {"needed": plan.cases, "allowed": plan.allowed, **result._asdict()}
        if result.complete:
            yield _(
                "The {needed} cases that it needs were in on {complete}. {failed_by_then} had "
                "failed by then, and {allowed} were allowed.",
                **values,
            )
        else:
            yield _("It needs {needed} cases, of which {allowed} may fail.", **values)
        days = {"first": case.started, "last": case.judged_until.date()}
        yield _(
            "From {first} to {last} there were {cases} cases, and {failed} failed.",
            **days,
            **values,
        )
        if result.upper and case.status == "passed":
            bound = {"risk": risk_text(result.upper), "level": level(case.settings.confidence)}
            yield _("At most {risk} of such cases fail ({level} confidence).", **bound)
        yield from (note.message for note in case.notes if note.code in _LEFT_OUT)

    def _evidence(self) -> Table:
        case, part = self.case, self.case.part
        kept = part.decision.task(case.task.task)
        source = _("the parts table") if case.task.source == "catalogue" else _("the log's rhythm")
        risk = kept and kept.change == "keep" and risk_sentence(kept, case.settings.confidence)
        rows = [
            [_("In force"), work_text(case.task, part, case.distance_unit)],
            [_("Known from"), source],
            [_("Log until"), case.data_until.date().isoformat()],
            [_("Items fitted"), whole(part.fitted)],
            [_("Failures"), whole(part.logged_failures)],
            [_("Risk"), risk or ABSENT],
            [_("Bears on safety"), _("yes") if part.bears_on_safety else _("no")],
            [_("Safety and hidden modes"), ", ".join(case.modes) or ABSENT],
        ]
        return Table([_("Figure"), _("Value")], rows, labels=2, wordy=(1,))

    def _rules(self) -> Iterator[str]:
        case, step, plan, words = self.case, self.case.step, self.case.plan, self._words
        assert step and plan
        yield _(
            "These assets go to {then}, and all others stay at {now}: {names}.",
            names=", ".join(case.assets),
            **words,
        )
        sentences = (
            _(_CASES[case.task.task], **words),
            _("The trial must show that under {limit:%} of cases fail.", limit=step.limit),
            _(_BASES[step.basis], **words),
            _("The log before the trial points to {expected:%}.", expected=step.expected),
        )
        yield " ".join(sentences)
        yield _(
            "Work that is done before the new interval gives no case, so do it on time or just "
            "after. A failure that may be a case counts as one."
        )
        yield _(
            "It passes once there are {cases} cases, of which at most {allowed} failed. At one "
            "more failure it stops, and its assets return to {now}.",
            **plan._asdict(),
            **words,
        )
        yield _(
            "A step that is at the limit passes with a chance of {false_pass:%}, however often the "
            "result is looked at. One that is as expected passes with {chance_to_pass:%}.",
            **plan._asdict(),
        )
        if not case.started:
            yield _("For the result, give the trial's first day as {@started}.")

    def _limits(self) -> list[Block]:
        texts = (
            _(
                "The cases are taken as independent, and the trial's assets as like the rest. "
                "Every failure, defect and inspection on them must be logged."
            ),
            _(
                "A pass holds for this one step. It says nothing of a longer interval, or of a "
                "failure mode that the trial was too short to meet."
            ),
        )
        return [*map(Paragraph, texts)]

    def json(self) -> dict[str, Any]:
        case = self.case
        return {
            "part": case.part.part,
            **fields(case.task, "task meter"),
            "current_interval": case.task.interval,
            **fields(case, "proposed status reason data_until step plan assets items days"),
            **fields(case, "started judged_until result"),
        }

    def sheets(self) -> list[Sheet]:
        case, plan, result = self.case, self.case.plan, self.case.result
        figures = {
            _("Part"): case.part.part,
            _("Current interval"): case.task.interval,
            _("Interval to try"): case.proposed,
            _("Decision"): _(_HEADLINES[case.status][0], **self._words),
            _("Cases needed"): plan and plan.cases,
            _("Failures allowed"): plan and plan.allowed,
            _("Cases so far"): result and result.cases,
            _("Failures"): result and result.failed,
        }
        return [
            sheet_of(_("The trial"), list(figures), [tuple(figures.values())]),
            sheet_of(_("Assets"), [_("Asset")], [(name,) for name in case.assets]),
        ]
