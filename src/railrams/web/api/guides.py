"""The routes for guides, and for help with a fault."""

from typing import Annotated, Any, Literal

from django.shortcuts import get_object_or_404
from ninja import Field, Query

from railrams.web.access import Request
from railrams.web.api.base import REFUSALS, Bearer, Paging, Strict, api
from railrams.web.api.record_json import as_json, save_json
from railrams.web.api.records import add_read_routes
from railrams.web.forms.guides import MOST_STEPS, GuideForm
from railrams.web.record_types import LISTINGS
from railrams.workspace.guides import fault_finding
from railrams.workspace.models import Guide
from railrams.workspace.storage.transactions import changing

_GUIDE = add_read_routes(LISTINGS["guides"])


class GuideStep(Strict):
    text: str
    caution: str | None = None
    picture: int | None = None
    yes: int | None = None
    no: int | None = None
    remedy: str | None = None


class NewGuide(Strict):
    """A new guide or, with the `id` and `version` of one, its next version."""

    kind: Literal["procedure", "diagnosis"]
    title: str
    steps: Annotated[list[GuideStep], Field(max_length=MOST_STEPS)]
    part: str | None = None
    subsystem: str | None = None
    mode: str | None = None
    symptom: str | None = None
    action: Literal["replace", "inspect", "repair"] | None = None
    tools: str | None = None
    safety: str | None = None
    example: bool = False
    withdrawn: bool = False
    id: int | None = None
    version: int | None = None


class HelpQuery(Paging):
    part: str | None = None
    subsystem: str | None = None
    mode: str | None = None
    symptom: str | None = None
    text: Annotated[str | None, Field(max_length=200)] = None


@api.post("/guides", auth=Bearer("engineer"), response={200: _GUIDE, **REFUSALS}, tags=["guides"])
def write_guide(request: Request, body: NewGuide) -> Any:
    """Write a guide. A new one whose title and kind are taken gives the one that is there."""
    values = dict(body) | {"step-TOTAL_FORMS": len(body.steps), "step-INITIAL_FORMS": 0}
    values |= {
        f"step-{n}-{name}": value for n, step in enumerate(body.steps) for name, value in step
    }
    with changing(request.user):
        known = (
            Guide.objects.filter(kind=body.kind, title=body.title.replace("\0", "")).first()
            if body.id is None
            else None
        )
        return as_json(known or save_json(GuideForm, values, request.user, body.id))


@api.get(
    "/guides/{int:id}/versions",
    auth=Bearer("viewer"),
    response={200: list[dict[str, Any]], **REFUSALS},
    tags=["guides"],
)
def versions(request: Request, id: int) -> Any:
    return [as_json(each) for each in get_object_or_404(Guide, pk=id).editions.order_by("number")]


@api.get(
    "/help", auth=Bearer("viewer"), response={200: dict[str, Any], **REFUSALS}, tags=["guides"]
)
def help_with(request: Request, query: Query[HelpQuery]) -> Any:
    """Give the guides that fit, the causes and remedies on record, and past cases."""
    fault = fault_finding.Fault(
        *(getattr(query, name) or None for name in fault_finding.Fault._fields)
    )
    return {
        "guides": [as_json(each) for each in fault_finding.guides_for(fault)],
        "causes": [
            each._asdict() | {"remedies": dict(each.remedies)}
            for each in fault_finding.causes_seen(fault)
        ],
        "cases": [as_json(each) for each in fault_finding.past_cases(fault)[query.span]],
    }
