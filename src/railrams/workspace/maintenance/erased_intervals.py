"""The replacement intervals that release 0.1.0 erased when an inspection was adopted."""

from collections.abc import Iterable
from typing import NamedTuple

from auditlog.models import LogEntry

from railrams.workspace.models import Part, Policy


class Erased(NamedTuple):
    """An interval as the catalogue held it. With no `meter` it was on the part's own."""

    interval: float
    meter: str | None


def erased_intervals(policies: Iterable[Policy]) -> dict[int, Erased]:
    """What the record of changes shows was erased, by the part's id.

    It is left out once the part has a replacement again, or its inspection was adopted anew.
    """
    unreviewed = (
        each
        for each in policies
        # Only the evidence of that release lacks the tasks.
        if each.action == "inspect" and "tasks" not in each.evidence
    )
    return {
        each.part_id: found
        for each in unreviewed
        if each.part.current_interval is None and (found := _erased_by(each))
    }


def _erased_by(policy: Policy) -> Erased | None:
    part: Part = policy.part
    entries = LogEntry.objects.get_for_object(part).order_by("-id")
    last = entries.filter(changes__has_key="current_interval").first()
    if last is None or (interval := last.changes["current_interval"][0]) is None:
        return None
    # Adoption saved the policy and then the part, and writers take turns.
    cause = LogEntry.objects.filter(id__lt=last.id).order_by("-id").first()
    adoptions = LogEntry.objects.get_for_object(policy).filter(changes__action__1="inspect")
    if cause is None or not adoptions.filter(id=cause.id).exists():
        return None
    return Erased(interval, last.changes.get("current_interval_meter", [None])[0])
