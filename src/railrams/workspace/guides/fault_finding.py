"""The expert system: the guides for a fault, and what this fleet's history says of it."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from operator import or_
from typing import Any, NamedTuple

from django.db.models import Count, Q, QuerySet

from railrams.language import _
from railrams.sample.starter_set import glossary
from railrams.system import FailureCode
from railrams.tables.event_kinds import EventKind
from railrams.workspace.models import (
    BillRow,
    Code,
    Event,
    Guide,
    GuideVersion,
    Part,
    RepairRequest,
    Segment,
)
from railrams.workspace.models.history import HAPPENED

# Korean joins these to a noun, so a word is also sought without one.
_PARTICLE = re.compile(r"(?<=[가-힣]{2})(에서|으로|이|가|은|는|을|를|의|에|로|와|과|도)$")


class Fault(NamedTuple):
    """As much as is known of a fault.

    `symptom` is a value of that segment of the code, and `text` is searched for.
    """

    part: str | None = None
    subsystem: str | None = None
    mode: str | None = None
    symptom: str | None = None
    text: str | None = None


class Seen(NamedTuple):
    """A cause, and how often each remedy was used for it."""

    cause: str
    cases: int
    remedies: list[tuple[str, int]]


def guides_for(fault: Fault) -> list[Guide]:
    """The guides that fit the fault in something and conflict in nothing, the closest first."""
    of_part = BillRow.objects.filter(part__part=fault.part).values_list("subsystem", flat=True)
    held = BillRow.objects.filter(subsystem=fault.subsystem).values_list("part__part", flat=True)
    homes, inside = set(of_part if fault.part else ()), set(held if fault.subsystem else ())
    known: dict[str, set[Any]] = {
        "part": {fault.part} if fault.part else inside,
        "subsystem": homes | {fault.subsystem},
        "mode": {fault.mode},
        "symptom": {fault.symptom},
    }
    scored = []
    guides = Guide.objects.filter(withdrawn=False).select_related("part")
    for guide in guides.order_by("example", "title"):
        fits = [
            str(own) in values
            for name, values in known.items()
            if (own := getattr(guide, name)) and values - {None}
        ]
        sought = fault.text and all(
            any(each.casefold() in guide.title.casefold() for each in _word_forms(word))
            for word in fault.text.split()
        )
        if all(fits) and (fits or sought):
            scored.append((-len(fits) - bool(guide.part), guide))
    return [guide for _score, guide in sorted(scored, key=lambda each: each[0])]


def procedure_for(request: RepairRequest) -> GuideVersion | None:
    """The part's own procedure for that work. An approved one goes before an example."""
    if not request.part:
        return None
    guides = Guide.objects.filter(kind="procedure", part=request.part, withdrawn=False)
    guides = guides.filter(Q(action=request.action) | Q(action=None))
    found = sorted(guides, key=lambda guide: (guide.example, guide.action is None, -guide.pk))
    return found[0].latest if found else None


def _word_forms(word: str) -> set[str]:
    """The word, its stem, and what the starter set calls it in the other language."""
    stems = {word, _PARTICLE.sub("", word)}
    pairs = [pair for en, ko in glossary() for pair in ((en, ko), (ko, en))]

    def names(term: str, stem: str) -> bool:
        return stem.casefold() in re.split(r"[\s·]+", term.casefold())

    return stems | {other for term, other in pairs if any(names(term, stem) for stem in stems)}


def _mentioning(word: str) -> Q:
    def among(field: str) -> Q:
        return reduce(or_, (Q(**{f"{field}__icontains": form}) for form in sorted(forms)))

    forms = _word_forms(word)
    parts = Part.objects.filter(among("part") | among("name"))
    found = among("notes") | among("mode") | Q(part__in=parts) | Q(code__icontains=word)
    found |= Q(code__in=Code.objects.filter(among("description")).values("code"))
    segments = Segment.objects.filter(segment__in=["symptom", "cause", "action"])
    for each in segments.filter(among("description"))[:20]:
        found |= _coded(each.segment, each.value)
    return found


def _coded(segment: str, value: str) -> Q:
    before = {"symptom": "", "cause": "[0-9]{2}-?", "action": "([0-9]{2}-?){2}"}[segment]
    return Q(code__regex=f"^[A-Za-z]-?{before}{re.escape(value)}-?[0-9]")


def past_cases(fault: Fault) -> QuerySet[Event]:
    """The failures and defects that fit the fault, the latest first."""
    cases = Event.objects.filter(HAPPENED, kind__in=[EventKind.FAILURE, EventKind.DEFECT])
    if fault.part:
        cases = cases.filter(part__part=fault.part)
    elif fault.subsystem:
        inside = BillRow.objects.filter(subsystem=fault.subsystem).values("part")
        coded = Code.objects.filter(subsystem=fault.subsystem).values("code")
        by_code = Q(code__in=coded, subsystem=None, part=None)
        cases = cases.filter(Q(subsystem=fault.subsystem) | Q(part__in=inside) | by_code)
    if fault.mode:
        cases = cases.filter(mode=fault.mode)
    if fault.symptom:
        cases = cases.filter(_coded("symptom", fault.symptom))
    for word in (fault.text or "").split()[:6]:
        cases = cases.filter(_mentioning(word))
    return cases.select_related("asset", "part").order_by("-date", "-id")


def causes_seen(fault: Fault) -> list[Seen]:
    """The causes of the past cases, the commonest first.

    A case with no six-segment code goes by its mode, or by its own code.
    """
    meanings = {
        (each.segment, each.value): each.description or each.value for each in Segment.objects.all()
    }
    described = dict(Code.objects.exclude(description=None).values_list("code", "description"))
    found: dict[str, Counter[str | None]] = {}
    cases = past_cases(fault).order_by().values_list("code", "mode", "part__part")
    for text, mode, part, count in cases.annotate(Count("id")):
        cause, remedy = mode or described.get(text) or text, None
        if code := FailureCode.match(text or "", hyphens=not meanings):
            cause, remedy = (
                meanings.get((name, code.segments[name]), code.segments[name])
                for name in ("cause", "action")
            )
        name = ": ".join(filter(None, (None if fault.part else part, cause))) or _("not coded")
        found.setdefault(name, Counter())[remedy] += count
    seen = [
        Seen(cause, n.total(), [(r, c) for r, c in n.most_common() if r])
        for cause, n in found.items()
    ]
    return sorted(seen, key=lambda each: (-each.cases, each.cause))


def diagnosis_faults(steps: Sequence[Mapping[str, Any]]) -> dict[int, str]:
    """What is wrong with each step, by its number. Every path must end in a cause with a remedy."""
    faults, leads = {}, {}
    for n, step in enumerate(steps, 1):
        leads[n] = [step[answer] for answer in ("yes", "no") if step.get(answer)]
        if len(leads[n]) + 2 * bool(step.get("remedy")) != 2:
            faults[n] = _("Give both answers for a question, or a remedy for a cause.")
        elif any(not 1 <= other <= len(steps) for other in leads[n]):
            faults[n] = _("An answer leads to a step that does not exist.")
    if faults:
        return faults
    try:
        TopologicalSorter(leads).prepare()
    except CycleError as error:
        return {error.args[1][0]: _("The answers lead round in a circle.")}
    reached = {1, *(other for each in leads.values() for other in each)}
    return dict.fromkeys(leads.keys() - reached, _("No answer leads to this step."))
