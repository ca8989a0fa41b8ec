"""Adopting a policy for a part, and noticing when the data have moved away from it."""

from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from railrams.fleet import Analysis, PartAssessment
from railrams.fleet.maintenance.policies import PartPolicy
from railrams.fleet.maintenance.recommendations import Recommendation, supports
from railrams.language import _, use_language
from railrams.report.fleet.parts.part_findings import finding
from railrams.workspace.models import Policy, User, Workspace
from railrams.workspace.records.editing import save_record
from railrams.workspace.results.snapshot import Snapshot
from railrams.workspace.storage.stored_notes import pack_notes

# An override is looked at again once the recommendation has moved by this share.
_MOVED = 0.25


class Standing(NamedTuple):
    """A part's policy beside its recommendation. It is `flagged` if it needs a review.

    `unmetered` items lack the policy's meter, and so never come due.
    """

    part: PartAssessment
    advice: Recommendation
    policy: Policy | None
    flagged: bool
    unmetered: int


def standings(snapshot: Snapshot) -> list[Standing]:
    """Where each part of the analysis stands."""
    adopted = {each.part.part: each for each in Policy.objects.select_related("part")}
    found = []
    counted = dict(snapshot.limits["part"].value_counts().rows()) if snapshot.limits.height else {}
    for part in snapshot.analysis.parts if snapshot.analysis else ():
        advice, policy = snapshot.advice[part.part], adopted.get(part.part)
        in_snapshot = snapshot.policies.get(part.part)
        has_policy = policy and policy.interval and in_snapshot and in_snapshot.interval
        unmetered = part.fitted - counted.get(part.part, 0) if has_policy else 0
        flagged = bool(policy and _needs_review(policy, advice, part))
        found.append(Standing(part, advice, policy, flagged, unmetered))
    return found


def _needs_review(policy: Policy, advice: Recommendation, part: PartAssessment) -> bool:
    """Whether a policy is unsupported now, and was not so in the same way when chosen."""
    if policy.kind == "run-to-failure" and part.bears_on_safety:
        return True
    if supports(advice, policy.rule, part) is not False:
        return False
    then = policy.evidence
    if then.get("supported") is not False or then.get("kind") != advice.kind:
        return True
    pairs = [
        (then.get("interval"), advice.interval),
        *[(then.get("mtbf"), part.mean.value)] * (policy.kind == "mtbf"),
    ]
    return any(before and now and abs(now / before - 1) > _MOVED for before, now in pairs)


def _evidence(
    part: PartAssessment, advice: Recommendation, rule: PartPolicy, analysis: Analysis
) -> dict[str, Any]:
    """What is stored with a policy of the data on which it was adopted."""
    summary = {}
    for language in "en", "ko":
        with use_language(language):
            words = finding(part, analysis)
            summary[language] = f"{words.headline} {words.body}"
    return {
        **{name: getattr(advice, name) for name in ("kind", "interval", "meter")},
        "reason": pack_notes([advice.reason]),
        "supported": supports(advice, rule, part),
        "failures": part.failures,
        "suspensions": part.suspensions,
        "mtbf": part.mean.value,
        "parameters": part.fit.parameters and dict(part.fit.parameters),
        "data_until": analysis.end and analysis.end.isoformat(),
        "summary": summary,
    }


def adopt(policy: Policy, snapshot: Snapshot, site: Workspace, user: User | None) -> None:
    """Save a policy with its evidence. One that the data do not support needs a reason.

    Call it inside `changing`.
    """
    analysis = snapshot.analysis
    parts = analysis.parts if analysis else ()
    part = next((each for each in parts if each.part == policy.part.part), None)
    if not (analysis and analysis.history and part and part.fitted):
        raise ValidationError(
            _(
                "No item of this part is known to be fitted. Put it into the bill of materials "
                "first."
            )
        )
    _complete(policy, part)
    if policy.interval and policy.meter not in analysis.history.meters:
        raise ValidationError({"meter": _("There are no readings of that meter.")})
    stored = Policy.objects.filter(pk=policy.pk).first()
    if not (stored and stored.kind == policy.kind):
        policy.since = policy.since if stored is None and policy.since else site.now()
    advice = snapshot.advice[part.part]
    policy.evidence, policy.adopted_by = _evidence(part, advice, policy.rule, analysis), user
    policy.overrides = not policy.evidence["supported"]
    if policy.overrides and not policy.reason:
        cause = (
            _("The recommendation is for another meter, so give your reason.")
            if advice.kind and policy.evidence["supported"] is None
            else _("The data do not recommend this policy, so give your reason.")
        )
        raise ValidationError({"reason": cause})
    policy.save()
    # The analysis compares costs, and forecasts spares, by the interval in the catalogue.
    record, replaces = policy.part, policy.interval and policy.action == "replace"
    interval = (policy.interval, policy.meter) if replaces else (None, None)
    if interval != (record.current_interval, record.current_interval_meter):
        record.current_interval, record.current_interval_meter = interval
        save_record(record)


def _complete(policy: Policy, part: PartAssessment) -> None:
    """Fill in what the kind implies."""
    if policy.kind == "run-to-failure":
        if part.bears_on_safety:
            cause = _("A part that bears on safety is never run to failure.")
            raise ValidationError({"kind": cause})
        policy.interval = None
    elif policy.kind == "mtbf" and not policy.interval:
        policy.interval = part.mean.value and float(f"{part.mean.value:.3g}")
        policy.meter = part.meter
    if policy.kind != "mtbf":
        policy.action = "inspect" if policy.kind == "inspection" else "replace"
    if policy.kind != "run-to-failure" and not policy.interval:
        raise ValidationError({"interval": _("This policy needs an interval.")})
