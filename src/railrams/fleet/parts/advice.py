"""What makes a part's best age usable: its uncertainty, and the practical choices beside it."""

from dataclasses import dataclass

from railrams.fleet.parts.life_models.life_checks import LifeChecks
from railrams.fleet.settings import Settings
from railrams.life.fitting.fit_result import Fit
from railrams.policy.replacement import sensitivity
from railrams.policy.replacement.best_interval import Choice, Replacement, best_replacement


@dataclass(frozen=True)
class Advice:
    """What stands beside a part's best age.

    `with_fit` and `with_failure_cost` say how far it moves with those, and `examinations` what each
    of the depot's intervals would cost. `block` replaces all items together, `reliable` keeps the
    least reliability, and `by_best_fit` is for a clearly better model.
    """

    with_fit: sensitivity.Spread | None
    with_failure_cost: list[sensitivity.Shift]
    examinations: list[Choice]
    block: Replacement | None
    reliable: Replacement | None
    by_best_fit: Replacement | None


def advise(
    policy: Replacement,
    fit: Fit,
    checks: LifeChecks | None,
    meter: str,
    reliable_age: float | None,
    settings: Settings,
) -> Advice | None:
    """Work out the alternatives to a best age, if the policy has a cost curve.

    `reliable_age` is the one up to which the least reliability is assured.
    """
    if policy.curve is None:
        return None
    model, costs = policy.curve.model, (policy.curve.preventive_cost, policy.curve.failure_cost)
    better = checks.better if checks else None
    least = settings.min_reliability
    return Advice(
        sensitivity.with_fit(policy, [fit]) if model == fit.model else None,
        sensitivity.with_failure_cost(policy),
        policy.choices(settings.examinations if meter == "distance" else ()),
        best_replacement("block", model, *costs)
        if policy.interval and policy.policy == "age"
        else None,
        best_replacement(policy.policy, model, *costs, None, least, assured_age=reliable_age)
        if least
        else None,
        best_replacement("age", better.require_model(), *costs) if better else None,
    )


def block_excess(block: Replacement | None, by_age: Replacement) -> float | None:
    """The share by which replacing all items together costs more than replacing each by age."""
    if not (block and block.interval and block.cost_rate and by_age.cost_rate):
        return None
    return block.cost_rate / by_age.cost_rate - 1
