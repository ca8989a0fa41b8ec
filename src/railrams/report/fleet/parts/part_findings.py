"""A part's assessment in words: the decision, then the evidence."""

from collections.abc import Iterator

from railrams.fleet import Analysis, PartAssessment
from railrams.fleet.parts.decisions.decision import SCHEDULED
from railrams.fleet.parts.life_models.record_cautions import FOUND_IN_DOUBT
from railrams.language import N_, _
from railrams.life.sockets.socket_fit import SocketFit
from railrams.report.fleet.parts.task_words import grounds, interval_text, tasks_text
from railrams.report.life.model_tables import shape_sentence
from railrams.report.policy.replacement_tables import band_sentence
from railrams.report.render.document import Finding, Tone
from railrams.report.render.number_text import amount, level, unit_of
from railrams.rounding import rounded_down

VERDICTS: dict[str, tuple[str, Tone]] = {
    "replace": (N_("wears out"), "act"),
    "needs-costs": (N_("wears out, costs needed"), "watch"),
    "wear-out-unclear": (N_("wear-out not proven"), "plain"),
    "early-failures": (N_("early failures"), "watch"),
    "does-not-pay": (N_("replacing does not pay"), "plain"),
    "no-wear-out": (N_("no wear-out"), "plain"),
    "too-few": (N_("too few failures"), "plain"),
    "no-estimate": (N_("no estimate"), "plain"),
    "no-failures": (N_("no failures yet"), "fine"),
    "no-lives": (N_("no lives to fit"), "plain"),
}
_HEADLINES = {
    "needs-costs": N_("{part}: wears out, but a replacement age needs its costs."),
    "wear-out-unclear": N_("{part}: the data do not prove wear-out."),
    "early-failures": N_("{part}: early failures, which scheduled replacement does not help."),
    "does-not-pay": N_("{part}: wears out, but scheduled replacement does not help the cost."),
    "no-wear-out": N_("{part}: no wear-out shown, so scheduled replacement does not help."),
    "too-few": N_("{part}: too few failures to judge."),
    "no-estimate": N_("{part}: no estimate."),
    "no-failures": N_("{part}: no failures yet."),
    "no-lives": N_("{part}: no lives to fit."),
}
_TRENDS = {
    1: N_("Each item fails more often as it ages (p = {p:.1g})."),
    0: N_("No trend is shown within the items' own lives (p = {p:.1g})."),
    -1: N_("Each item fails less often as it ages (p = {p:.1g})."),
}


def digits_for(part: PartAssessment) -> int:
    """How many significant digits of an age the part's failures support."""
    return 3 if part.failures >= 100 else 2


def finding(part: PartAssessment, analysis: Analysis, anchor: str | None = None) -> Finding:
    """A part's decision as a headline, with the advice, evidence and cautions behind it."""
    unit = unit_of(part.meter, analysis.distance_unit)
    sentences = [
        *_advice(part, unit),
        *grounds(part, analysis),
        *_alternatives(part, unit),
        *_evidence(part, unit, level(analysis.settings.confidence)),
        *_safety(part),
        *(caution.message for caution in part.cautions),
    ]
    headline = _headline(part, unit, analysis.distance_unit)
    return Finding(headline, " ".join(dict.fromkeys(sentences)), verdict_words(part)[1], anchor)


def needs_action(part: PartAssessment) -> bool:
    """Whether the decision is anything other than to go on as now."""
    return part.decision.changes or bool(part.decision.task("redesign")) or _is_overrun(part)


def _is_overrun(part: PartAssessment) -> bool:
    return any(note.code == "interval-overrun" for note in part.decision.notes)


def verdict_words(part: PartAssessment) -> tuple[str, Tone]:
    """The finding in a few words, and how much attention it asks for."""
    words, tone = VERDICTS[part.verdict]
    if part.decision.task("redesign"):
        return _("no task is enough"), "act"
    if part.decision.changes:
        return _(words) if part.verdict == "replace" else _("change the inspection"), "act"
    if _is_overrun(part):
        return _("interval not in the log"), "watch"
    if part.decision.in_force:
        return _("interval is right") if part.verdict == "replace" else _("keep as it is"), "fine"
    return _("replacing may not pay") if _may_not_pay(part) else _(words), tone


def _may_not_pay(part: PartAssessment) -> bool:
    """Whether the Weibull shows wear-out, although no replacement was sure enough to be advised."""
    unclear = part.verdict == "wear-out-unclear" and part.replacement.interval
    return bool(unclear and (part.fit.estimates["shape"].lower or 0) > 1)


def _headline(part: PartAssessment, unit: str, distance_unit: str) -> str:
    tasks = part.decision.tasks
    plain = part.verdict == "replace" and len(tasks) == 1 and not part.repairable
    plain &= not (part.replacement.limited and not part.keeps_current) and not tasks[0].in_blocks
    if not plain and part.decision.task(*SCHEDULED, "redesign"):
        return _("{name}: {text}", name=part.part, text=tasks_text(part, distance_unit)) + "."
    if _may_not_pay(part):
        return _("{part}: wears out, but a replacement is not yet sure to pay.", part=part.part)
    if part.verdict != "replace":
        return _(_HEADLINES[part.verdict], part=part.part)
    if part.keeps_current:
        current = interval_text(tasks[0].interval, part.meter, distance_unit)
        return _("{part}: keep the current interval of {age}.", part=part.part, age=current)
    age = amount(part.replacement.interval, unit, digits_for(part))
    if part.extrapolated:
        template = N_("{part}: replace at about {age}, which is an extrapolation.")
        return _(template, part=part.part, age=age)
    return _("{part}: replace at about {age}.", part=part.part, age=age)


def _advice(part: PartAssessment, unit: str) -> Iterator[str]:
    policy, unclear = part.replacement, part.verdict == "wear-out-unclear"
    if unclear and policy.interval:
        best = amount(policy.interval, unit, 2)
        yield _("If it does wear out as fitted, the best age is about {age}.", age=best)
    elif part.verdict == "early-failures":
        yield _(
            "New items fail more often than old ones: look at the quality of fitting, overhaul or "
            "supply."
        )
    elif part.verdict == "needs-costs":
        yield _("Give preventive_cost and failure_cost in the parts table.")
    elif policy.limited:
        return
    elif policy.band:
        yield band_sentence(policy, unit, digits_for(part))
        if policy.saving is not None and policy.band[1] is not None:
            yield _("That saves {saving:%} against running to failure.", saving=policy.saving)
    elif policy.reason and policy.reason.code not in ("no-wear-out", "no-failures", FOUND_IN_DOUBT):
        yield policy.reason.message
    saving = policy.saving_against_current
    if saving is not None and saving >= 0.001 and part.decision.changes and not unclear:
        values = {"saving": saving, "age": amount(policy.current_interval, unit)}
        if part.decision.task("replacement"):
            yield _("It saves {saving:%} against the current interval of {age}.", **values)
        else:
            yield _("Dropping the current interval of {age} would save {saving:%}.", **values)


def _alternatives(part: PartAssessment, unit: str) -> Iterator[str]:
    if (advice := part.advice) is None:
        return
    if advice.examinations and part.verdict == "replace":
        best = advice.examinations[0]
        values = {"age": amount(best.interval, unit), "extra": round(best.excess or 0, 3)}
        yield _("Of the examinations, the one at {age} is cheapest, at {extra:%} more.", **values)
    if (reliable := advice.reliable) and reliable.limited:
        age = amount(reliable.interval and rounded_down(reliable.interval, 3), unit)
        values = {"age": age, "share": reliable.min_reliability or 0}
        yield _("For a reliability of {share:%}, replace by {age}.", **values)
    if (other := advice.by_best_fit) and other.interval:
        age = amount(other.interval, unit, digits_for(part))
        yield _("Under the distribution that fits best, the best age is {age}.", age=age)
    elif other and part.replacement.interval:
        yield _("Under the distribution that fits best, scheduled replacement does not help.")


def _evidence(part: PartAssessment, unit: str, confidence: str) -> Iterator[str]:
    if part.verdict == "no-lives":
        yield _("The log holds {count:failure|failures} of it.", count=part.logged_failures)
    else:
        text = N_("Based on {failures:failure|failures} and {suspensions:suspension|suspensions}.")
        yield _(text, failures=part.failures, suspensions=part.suspensions)
    hidden = part.failures - (part.completeness.known if part.completeness else part.failures)
    if isinstance(part.fit, SocketFit) and hidden > 0:
        yield _(
            "For {count:failure|failures} the item's age is hidden, and the fit allows for each "
            "that it may have had.",
            count=hidden,
        )
    if part.repairable:
        yield _(
            "It is repaired in place, so the model is a power-law process and a repair renews "
            "nothing."
        )
    if part.trend and part.verdict != "too-few":
        clear = part.trend.test.p_value < 0.05
        yield _(
            _TRENDS[clear and (1 if part.trend.test.statistic > 0 else -1)],
            p=part.trend.test.p_value,
        )
    if part.fit.model and part.verdict != "too-few":
        yield shape_sentence(part.fit)
    if part.verdict == "needs-costs" and part.b10:
        yield _("One in ten fails by {age}.", age=amount(part.b10.value, unit, digits_for(part)))
    if part.verdict in ("no-failures", "too-few") and part.mean.lower:
        yield _(
            "At a constant rate, one item runs at least {mean} between failures ({level} "
            "confidence).",
            mean=amount(part.mean.lower, unit, 2),
            level=confidence,
        )
    oldest = amount(part.oldest_age, unit)
    if part.extrapolated:
        yield _(
            "The best age is an extrapolation: the oldest observed is {age}.",
            age=oldest,
        )
    elif part.oldest_age and part.oldest_age != part.fit.lives.oldest:
        yield _("The oldest item is expected to have reached {age}.", age=oldest)
    elif part.oldest_age:
        yield _("The oldest age observed is {age}.", age=oldest)


def _safety(part: PartAssessment) -> list[str]:
    decision = part.decision
    kept = sum(task.task in SCHEDULED and task.change != "new" for task in decision.tasks)
    relaxes = kept < len(decision.in_force) or any(t.change == "lengthen" for t in decision.tasks)
    if not (relaxes or decision.task("run-to-failure")):
        return []
    if part.severity_level is None:
        return [_("This rests on cost alone: the safety consequence was not assessed.")]
    if part.severity_level <= 2:
        template = N_(
            "This rests on cost alone. The FMEA gives the part severity level {level}, so relax "
            "nothing without a safety review."
        )
    else:
        template = N_("This rests on cost alone. The FMEA gives the part severity level {level}.")
    return [_(template, level=part.severity_level)]
