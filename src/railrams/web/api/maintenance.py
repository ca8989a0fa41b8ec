"""The routes for policies, requests, the plan and work orders."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal

from django import forms
from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from ninja import Field, Schema

from railrams.fleet.history.build import History
from railrams.fleet.parts.decisions.decision import PartTask
from railrams.web.access import Request
from railrams.web.api.base import REFUSALS, Bearer, Invalid, Strict, api
from railrams.web.api.record_json import as_json, save_json
from railrams.web.api.records import add_read_routes
from railrams.web.api.results import usable_results
from railrams.web.forms.maintenance import CompletionForm, PlannerForm, RequestForm
from railrams.web.forms.policies import PolicyForm, WithdrawalForm
from railrams.web.record_types import LISTINGS
from railrams.workspace.maintenance import due_requests, plan, policies, work_orders
from railrams.workspace.maintenance.standings import Standing, policy_kind, standings, task_beside
from railrams.workspace.models import Part, Policy, RepairRequest, WorkOrder
from railrams.workspace.results.live import live_results, refresh_soon
from railrams.workspace.storage.transactions import changing, check_version

_POLICY, _REQUEST, _ORDER = (
    add_read_routes(LISTINGS[name]) for name in ("policies", "requests", "orders")
)


def _route(role: str, shape: Any, tag: str) -> dict[str, Any]:
    return {"auth": Bearer(role), "response": {200: shape, **REFUSALS}, "tags": [tag]}


@contextmanager
def _by_field() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise Invalid(
            error.message_dict if hasattr(error, "error_dict") else {"__all__": error.messages}
        ) from None


def _cleaned(form: forms.BaseForm) -> dict[str, Any]:
    if not form.is_valid():
        raise Invalid.of(form)
    return form.cleaned_data


class NewPolicy(Strict):
    """A policy to adopt. To replace that of the same action, give the `version` that was read."""

    part: str
    kind: Literal["mtbf", "age", "block", "inspection", "run-to-failure"]
    interval: float | None = None
    meter: Literal["distance", "hours", "cycles", "days"] = "distance"
    action: Literal["replace", "inspect"] = "replace"
    labour_hours: float = 1
    reason: str | None = None
    version: int | None = None


class Withdrawal(Strict):
    """`override` accepts that a part which bears on safety is left with no task."""

    version: int
    reason: str
    override: bool = False


class AdvisedTask(Schema):
    """A task of a part's decision. `kind` is that of the policy which would carry it out."""

    task: str
    kind: str | None
    interval: float | None
    meter: str | None
    low: float | None
    high: float | None
    risk: float | None
    change: str
    reason: str


class Saving(Schema):
    """What the fleet gains in a year against the tasks in force, with a range that holds 90%."""

    value: float | None
    lower: float | None
    upper: float | None


class Advice(Schema):
    """`kind`, `interval`, `meter` and `reason` are those of one task: the replacement, if any."""

    part: str
    kind: str | None
    interval: float | None
    meter: str | None
    reason: str
    flagged: bool
    unmetered: int
    tasks: list[AdvisedTask]
    saving: Saving | None
    chance_of_loss: float | None


class NewRequest(Strict):
    asset: str
    note: str
    part: str | None = None
    position: str | None = None
    action: Literal["replace", "inspect", "repair"] = "repair"
    due_on: str | None = None
    labour_hours: float = 1


class RequestStep(Strict):
    day: str | None = None
    reason: str | None = None
    assignee: str | None = None
    version: int | None = None


class NewCompletion(Strict):
    outcome: Literal["replaced", "sound", "defect-mended", "defect-replaced", "failed", "other"]
    date: str
    findings: str | None = None
    code: str | None = None
    mode: str | None = None
    labour_hours: float | None = None
    downtime_hours: float | None = None
    cost: float | None = None
    serial_off: str | None = None
    serial_on: str | None = None
    steps_done: Annotated[list[int], Field(max_length=100)] = []


def _task_json(task: PartTask) -> dict[str, Any]:
    return task._asdict() | {"kind": policy_kind(task), "reason": task.reason.message}


def _advice_json(standing: Standing, history: History) -> dict[str, Any]:
    decision = standing.part.decision
    task = task_beside("replace", standing.part, history)
    kind = policy_kind(task)
    return {
        "part": standing.part.part,
        "kind": kind,
        "interval": task.interval if task and kind else None,
        "meter": task.meter if task and kind and task.interval else None,
        "reason": task.reason.message if task else "",
        "flagged": standing.flagged,
        "unmetered": standing.unmetered,
        "tasks": [_task_json(each) for each in decision.tasks],
        "saving": decision.saving and decision.saving._asdict(),
        "chance_of_loss": decision.chance_of_loss,
    }


@api.get("/recommendations", **_route("viewer", list[Advice], "policies"))
def recommendations(request: Request) -> Any:
    """Give each part's recommended tasks.

    `flagged` marks a part whose policies need a review. `unmetered` items lack the meter of one.
    """
    results = usable_results(request)
    history = results.analysis.history
    return [_advice_json(each, history) for each in standings(results.snapshot)] if history else []


@api.post("/policies", **_route("engineer", _POLICY, "policies"))
def adopt(request: Request, body: NewPolicy) -> Any:
    """Adopt a policy. The part's task of the other action stays, unless this is run to failure."""
    part = Part.objects.filter(part=body.part.replace("\0", "")).first()
    stored = policies.replaced_by(part, body.kind, body.action) if part else None
    snapshot, pk = usable_results(request).snapshot, stored.pk if stored else None
    policy = save_json(PolicyForm, dict(body), request.user, pk, snapshot=snapshot)
    refresh_soon()
    return as_json(policy)


@api.post("/policies/{int:id}/withdraw", **_route("engineer", _POLICY, "policies"))
def withdraw(request: Request, id: int, body: Withdrawal) -> Any:
    """End a task, and give its policy as it stood."""
    snapshot = usable_results(request).snapshot
    with _by_field(), changing(request.user):
        policy, given = get_object_or_404(Policy, pk=id), _cleaned(WithdrawalForm(dict(body)))
        check_version(policy, body.version)
        stood = as_json(policy)
        policies.withdraw(policy, given["reason"], snapshot, override=body.override)
    refresh_soon()
    return stood


@api.post("/requests", **_route("technician", _REQUEST, "requests"))
def ask(request: Request, body: NewRequest) -> Any:
    """Ask for work. Asking for the same again gives the request that is there."""
    results = live_results(request.site)
    values = dict(body) | {"due_on": body.due_on or request.site.now().date()}
    return as_json(
        save_json(RequestForm, values, request.user, snapshot=results and results.snapshot)
    )


@api.post("/requests/raise", **_route("engineer", dict[str, int], "requests"))
def raise_requests(request: Request) -> Any:
    return due_requests.raise_requests(usable_results(request).snapshot)._asdict()


@api.post("/requests/{int:id}/{step}", **_route("engineer", _REQUEST, "requests"))
def planners_step(
    request: Request, id: int, step: Literal["move", "defer", "cancel", "order"], body: RequestStep
) -> Any:
    with _by_field():
        values, asked = _cleaned(PlannerForm(dict(body))), get_object_or_404(RepairRequest, pk=id)
        plan.take_step(step, asked, values, request.user, body.version)
    return as_json(asked)


@api.post("/plan", **_route("engineer", dict[str, int], "plan"))
def make_plan(request: Request) -> Any:
    """Plan the open requests. The result is each request's `planned_on`."""
    return plan.make_plan(usable_results(request).snapshot, request.user)._asdict()


@api.get("/plan/parts", **_route("viewer", list[dict[str, Any]], "plan"))
def parts_needed(request: Request) -> Any:
    return [
        {"part": part.part, "needed": needed, "stock": part.stock, "runs_out": day}
        for part, needed, day in plan.parts_needed()
    ]


@api.post("/orders/{int:id}/start", **_route("technician", _ORDER, "orders"))
def start(request: Request, id: int) -> Any:
    with changing(request.user):
        work_orders.start(order := get_object_or_404(WorkOrder, pk=id), request.user)
    return as_json(order)


@api.post("/orders/{int:id}/complete", **_route("technician", _ORDER, "orders"))
def complete(request: Request, id: int, body: NewCompletion) -> Any:
    """Complete an order. A second completion records nothing, and answers with the first."""
    with _by_field(), changing(request.user) as site:
        order = get_object_or_404(WorkOrder, pk=id)
        _cleaned(form := CompletionForm(dict(body), order, site, segmented=False))
        work_orders.complete(order, form.completion, request.user, site)
    refresh_soon()
    return as_json(order)


@api.post("/orders/{int:id}/sign-off", **_route("engineer", _ORDER, "orders"))
def sign_off(request: Request, id: int) -> Any:
    with changing(request.user):
        work_orders.sign_off(order := get_object_or_404(WorkOrder, pk=id), request.user)
    return as_json(order)
