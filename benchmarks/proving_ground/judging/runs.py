"""One part's advice, set against the truth."""

from dataclasses import dataclass
from typing import Any

from proving_ground.depots.files import log_start
from proving_ground.depots.kind import Kind, Policy
from proving_ground.depots.simulation import FAILURES, Event, spares_used
from proving_ground.judging.plain_weibull import plain_advice
from proving_ground.judging.pricing import Price, best_policy, price

Task = dict[str, Any]


@dataclass(frozen=True)
class Claim:
    task: str
    stated: float
    true: float

    @property
    def holds(self) -> bool:
        # The slack is the error of the pricing.
        return self.true <= self.stated * 1.005 + 2e-5


@dataclass(frozen=True)
class Run:
    kind: str
    seed: int
    run: int
    failures: int
    tasks: list[Task]
    policy: Policy
    stretched: bool
    cost: float
    cost_in_force: float
    best: Policy
    cost_best: float
    cost_unstretched: float  # Of the best policy that drops and stretches nothing.
    cost_plain: float | None  # Of the plain Weibull advice, where wear-out is clear.
    risk: float
    risk_in_force: float
    claims: list[Claim]
    spares_used: int
    spares_total: float | None
    spares_lower: float | None
    spares_upper: float | None

    @property
    def spares_hold(self) -> bool | None:
        """None where nothing was forecast or needed. A missing forecast is otherwise a miss."""
        if not self.spares_used and not self.spares_upper:
            return None
        if self.spares_lower is None or self.spares_upper is None:
            return False
        return self.spares_lower <= self.spares_used <= self.spares_upper


def judge(kind: Kind, seed: int, run: int, events: list[Event], part: dict[str, Any]) -> Run:
    """`part` is an entry of `parts` in the analysis's JSON."""
    tasks = part["tasks"]
    policy = policy_of(kind, tasks)
    advised, in_force = price(kind, policy), price(kind, kind.in_force)
    spares = part["spares"]["months"][-1] if part["spares"] else {}
    start = log_start(kind)
    return Run(
        kind=kind.name,
        seed=seed,
        run=run,
        failures=sum(start <= event.day < 0 and event.ending in FAILURES for event in events),
        tasks=tasks,
        policy=policy,
        stretched=policy.stretches(kind.in_force),
        cost=advised.cost,
        cost_in_force=in_force.cost,
        best=best_policy(kind),
        cost_best=price(kind, best_policy(kind)).cost,
        cost_unstretched=price(kind, best_policy(kind, may_stretch=False)).cost,
        cost_plain=price(kind, plain_advice(kind, events)).cost if kind.clear_wear_out else None,
        risk=_main_risk(kind, advised),
        risk_in_force=_main_risk(kind, in_force),
        claims=_claims(kind, tasks, advised),
        spares_used=spares_used(kind, events),
        spares_total=spares.get("total"),
        spares_lower=spares.get("lower"),
        spares_upper=spares.get("upper"),
    )


def policy_of(kind: Kind, tasks: list[Task]) -> Policy:
    """What a depot that follows the tasks would do. A task with no interval goes on as now."""
    now = kind.in_force
    if all(task["task"] in ("undetermined", "redesign") for task in tasks):
        return now
    replacements, looks = [], []
    for task in tasks:
        days = _days(kind, task)
        if task["task"] == "replacement" and days:
            replacements.append((days, bool(task["in_blocks"])))
        elif task["task"] == "replacement" and now.replace_at:
            replacements.append((now.replace_at, now.in_blocks))
        elif task["task"] in ("inspection", "failure-finding"):
            looks.append(days or now.inspect_every)
    if kind.truth.latent and kind.consequence != "hidden":
        # The examination is the whole asset's, and not this part's to change.
        looks = [now.inspect_every]
    age, in_blocks = min(replacements, default=(None, False))
    return Policy(age, min(filter(None, looks), default=None), in_blocks)


def _days(kind: Kind, task: Task) -> float | None:
    if task["interval"] is None or task["meter"] == "days":
        return task["interval"]
    if task["meter"] == "distance" and kind.records.odometer:
        return task["interval"] / kind.records.odometer.pace
    raise ValueError(f"{kind.name} has no meter for {task}")


def _claims(kind: Kind, tasks: list[Task], true: Price) -> list[Claim]:
    risks = {
        "replacement": true.items_failing,
        "inspection": true.defects_failing,
        "failure-finding": true.time_failed,
    }
    claims = [
        Claim(task["task"], task["risk"], risks[task["task"]])
        for task in tasks
        if task["risk"] is not None and task["task"] in risks
    ]
    if kind.min_reliability and any(task["task"] == "replacement" for task in tasks):
        claims.append(Claim("min-reliability", 1 - kind.min_reliability, true.items_failing))
    return claims


def _main_risk(kind: Kind, true: Price) -> float:
    if kind.consequence == "hidden":
        return true.time_failed
    return true.defects_failing if kind.truth.delay else true.items_failing
