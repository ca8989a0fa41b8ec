"""The routes for labels that are suggested from the events' notes."""

from typing import Annotated, Any, Literal

from ninja import Query, Schema
from pydantic import Field

from railrams.web.access import Request
from railrams.web.api.base import REFUSALS, Bearer, Paging, Strict, api
from railrams.workspace.models.fields import NAME_LENGTH
from railrams.workspace.records import suggestions

_Column = Literal["part", "mode", "result"]
_Name = Annotated[
    str, Field(min_length=1, max_length=NAME_LENGTH, pattern=r"^\S(?:[^\x00-\x1f]*\S)?$")
]
_Groups = Annotated[list[Annotated[int, Field(ge=0, lt=2**62)]], Field(max_length=1000)]


class Suggestion(Schema):
    """The events that have these notes and this label. `group` is the first one's id."""

    group: int
    notes: str
    label: str
    confidence: float
    events: int


class Suggestions(Schema):
    count: int
    items: list[Suggestion]


class Keywords(Strict):
    keywords: Annotated[dict[_Name, _Name], Field(max_length=1000)] = {}


class Review(Strict):
    """The groups to confirm, reject or take back. `least` confirms all that are so sure."""

    confirm: _Groups = []
    least: Annotated[float | None, Field(gt=0, le=1)] = None
    reject: _Groups = []
    take_back: _Groups = []


class EventCount(Schema):
    events: int


def _usual(role: str, answer: type[Schema]) -> dict[str, Any]:
    return {"auth": Bearer(role), "response": {200: answer, **REFUSALS}, "tags": ["suggestions"]}


@api.get("/suggestions/{column}", **_usual("viewer", Suggestions))
def list_suggestions(
    request: Request, column: _Column, query: Query[Paging], confirmed: bool = False
) -> Any:
    """List the open or the confirmed suggestions, the least certain first."""
    groups = suggestions.listed(column, confirmed=confirmed)
    return {"count": groups.height, "items": groups[query.span].to_dicts()}


@api.post("/suggestions/{column}", **_usual("engineer", EventCount))
def suggest(request: Request, column: _Column, body: Keywords) -> Any:
    """Suggest the column for each event that has notes and lacks it."""
    return {"events": suggestions.suggest(column, body.keywords, request.user)}


@api.post("/suggestions/{column}/review", **_usual("engineer", EventCount))
def review_suggestions(request: Request, column: _Column, body: Review) -> Any:
    user = request.user
    count = suggestions.take_back(column, body.take_back, user) + suggestions.reject(
        column, body.reject, user
    )
    return {
        "events": count + suggestions.confirm(column, dict.fromkeys(body.confirm), user, body.least)
    }
