"""Plans made to order, whose true risks are at or under those asked for."""

from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from math import ceil, exp, log
from typing import Literal

import numpy as np
from scipy import special
from scipy.optimize import brentq

from railrams.checks import check_positive
from railrams.demonstration.base_plan import Floats
from railrams.demonstration.table_plans import TablePlan, check_ratio, poisson, sweep
from railrams.language import N_
from railrams.notes import check_choice, refusal

MOST_FAILURES = {"fixed": 20_000, "sequential": 400, "combined": 400}
# Sequential and combined plans may run to this many times the failures of the fixed plan.
_TRUNCATION = 1.2
# Aim a little under each risk, so that the searches can stop with both met.
_MARGIN = 1 - 1e-4


def check_risks(**risks: float | None) -> None:
    """Refuse a risk that is not a fraction from 0.001 to below 0.5."""
    for name, risk in risks.items():
        if risk is not None and not 0.001 <= risk < 0.5:
            template = N_(
                "The risk {name} is a fraction from 0.001 to below 0.5, such as 0.1, not {value:g}."
            )
            raise refusal("bad-value", template, name=name, value=risk)


def design_plan(
    kind: Literal["fixed", "sequential", "combined"], alpha: float, beta: float, ratio: float
) -> TablePlan:
    """Design a test plan whose true risks are at or under those asked for.

    Where a sequential or combined plan would be no shorter on average at the upper MTBF, the fixed
    plan is returned.

    Args:
        kind: `fixed` for the shortest test of a set length; `sequential` for Wald's lines, moved
            until both risks are met; or `combined`, which can accept early but rejects only on a
            set count of failures.
        alpha: The supplier's risk of having the upper MTBF rejected, from 0.001 to below 0.5.
        beta: The buyer's risk of accepting the lower MTBF, in the same range.
        ratio: The upper MTBF over the lower one, above 1 and at most 100.

    Example:
        >>> from railrams import design_plan
        >>> plan = design_plan("fixed", alpha=0.1, beta=0.1, ratio=2)
        >>> round(plan.longest, 3), plan.reject_at
        (20.128, 15)
    """
    check_choice("kind", kind, list(MOST_FAILURES))
    check_risks(alpha=alpha, beta=beta)
    check_ratio(ratio)

    def lengths(reject_at: int) -> tuple[float, float]:
        """The least length that keeps the buyer's risk, and the most for the supplier's."""
        least = float(special.gammainccinv(reject_at, beta)) * (1 + 1e-10)
        return least, ratio * float(special.gammaincinv(reject_at, alpha))

    most = MOST_FAILURES[kind]
    reject_at = 1 + bisect_left(
        range(1, most + 1), True, key=lambda n: lengths(n)[0] <= lengths(n)[1]
    )
    if reject_at > most:
        template = N_(
            "That {kind} plan would need over {most} failures. Allow higher risks, or a larger "
            "ratio."
        )
        raise refusal("too-large", template, kind=kind, most=most)
    fixed = TablePlan(ratio=ratio, accept=[lengths(reject_at)[0]] * reject_at)
    if kind == "fixed" or reject_at == 1:
        return fixed
    for limit in ceil(_TRUNCATION * reject_at), reject_at:
        plan = (_sequential if kind == "sequential" else _combined)(
            alpha, beta, ratio, limit, lengths(limit)
        )
        if (
            plan.true_alpha <= alpha
            and plan.true_beta <= beta
            and plan.at_upper.expected_length < fixed.at_upper.expected_length
        ):
            return plan
    return fixed


def plan_for_length(
    length: float, beta: float, ratio: float | None = None, alpha: float | None = None
) -> TablePlan:
    """Design the fixed plan of a given length that accepts as many failures as it safely can.

    Args:
        length: The total running of the test, in lower MTBFs.
        beta: The buyer's risk of accepting the lower MTBF, from 0.001 to below 0.5.
        ratio: The upper MTBF over the lower one. With none, the plan gets the ratio at which the
            supplier's risk is `alpha`, or `beta` if that is not given.
        alpha: The most that the supplier's risk may be. A plan that cannot keep it is refused.

    Example:
        >>> from railrams import plan_for_length
        >>> plan = plan_for_length(1_000_000 / 100_000, beta=0.1)  # km, over the lower MDBF
        >>> plan.reject_at, f"{plan.true_beta:.1%}"
        (6, '6.7%')
    """
    check_positive(length=length)
    check_risks(alpha=alpha, beta=beta)
    most = MOST_FAILURES["fixed"]
    reject_at = bisect_left(
        range(most + 1), True, key=lambda count: bool(special.pdtr(count, length) > beta)
    )
    if not 0 < reject_at <= most:
        template = N_(
            "For that risk, a fixed test runs from {least} to about {most} lower MTBFs, not "
            "{length:g}."
        )
        raise refusal("bad-value", template, least=-log(beta), most=most, length=length)
    if ratio is None:
        ratio = min(
            length / float(special.gammaincinv(reject_at, alpha or beta)) * (1 + 1e-10), 100
        )
    plan = TablePlan(ratio=ratio, accept=[length] * reject_at)
    if alpha and plan.true_alpha > alpha:
        template = N_(
            "In that length, the supplier's risk cannot be under {risk:%}. Lengthen the test, or "
            "leave out {@alpha}."
        )
        raise refusal("bad-value", template, risk=plan.true_alpha)
    return plan


def wald_slope(ratio: float) -> float:
    """The running for each failure along the lines of Wald's sequential test, in lower MTBFs."""
    return log(ratio) / (1 - 1 / ratio)


def _falling_root(
    excess: Callable[[float], float], low: float, high: float, tolerance: float
) -> float:
    """Find where a falling function reaches zero, or the end of the span that comes closest."""
    if excess(low) <= 0:
        return low
    return high if excess(high) >= 0 else float(brentq(excess, low, high, xtol=tolerance))


def _accept_probability(accept: Floats, reject: Floats, mtbf: float) -> float:
    return float(sweep(accept, reject, 1 / mtbf).accepted.sum())


def _log_excess(risk: float, allowed: float) -> float:
    """Above zero where `risk` is more than is allowed, less a small margin."""
    return log(max(risk, 1e-300) / (allowed * _MARGIN))


def _sequential(
    alpha: float, beta: float, ratio: float, reject_at: int, lengths: tuple[float, float]
) -> TablePlan:
    longest, slope = sum(lengths) / 2, wald_slope(ratio)
    along = slope * np.arange(reject_at)

    def lines(above: float, below: float) -> tuple[Floats, Floats]:
        accept = np.minimum(along + above, longest)
        reject = np.minimum(along - below, accept * (1 - 1e-9))
        return accept, np.where(reject > 1e-9, reject, -1.0)

    def buyers(above: float, below: float) -> float:
        return _log_excess(_accept_probability(*lines(above, below), 1), beta)

    def suppliers(above: float, below: float) -> float:
        return _log_excess(1 - _accept_probability(*lines(above, below), ratio), alpha)

    # Each line mostly sets its own risk, so they are moved in turn from where Wald puts them.
    below, far = log((1 - beta) / alpha) / (1 - 1 / ratio), longest + along[-1]
    for _round in range(40):
        above = _falling_root(partial(buyers, below=below), 1e-3, longest, 1e-6)
        below = _falling_root(partial(suppliers, above), 0.0, far, 1e-6)
        if abs(buyers(above, below)) < 5e-5:
            break
    accept, reject = lines(above, below)
    return TablePlan(
        ratio=ratio,
        accept=accept.tolist(),
        reject=[time if time > 0 else None for time in reject.tolist()],
    )


def _combined(
    alpha: float, beta: float, ratio: float, reject_at: int, lengths: tuple[float, float]
) -> TablePlan:
    never = np.full(reject_at, -1.0)

    def curve(log_penalty: float) -> Floats:
        gaps = _accept_gaps(ratio, reject_at, exp(log_penalty))

        def buyers(longest: float) -> float:
            return _log_excess(
                _accept_probability(np.maximum(longest - gaps, 1e-6), never, 1), beta
            )

        return np.maximum(
            _falling_root(buyers, lengths[0], lengths[0] + gaps[0] + 1, 1e-7) - gaps, 1e-6
        )

    def suppliers(log_penalty: float) -> float:
        return _log_excess(1 - _accept_probability(curve(log_penalty), never, ratio), alpha)

    return TablePlan(
        ratio=ratio, accept=curve(_falling_root(suppliers, -3, log(reject_at) + 12, 1e-5)).tolist()
    )


def _accept_gaps(ratio: float, reject_at: int, penalty: float) -> Floats:
    """How long before the plan's end each count accepts, by backward induction.

    It minimises the expected failures at the upper MTBF, plus `penalty` for a rejection there, plus
    a price on the buyer's risk. That price only shifts the whole curve, so it is set afterwards.
    """
    rate, gaps = 1 / ratio, np.zeros(reject_at)
    # The loss from each count on, at the accept time last found. Past the last count it is `worst`.
    worst, price = penalty + reject_at, rate * (1 + penalty)
    losses = np.array([price + reject_at - 1])
    for count in range(reject_at - 2, -1, -1):

        def advantage(
            gap: float, count: int = count, price: float = price, losses: Floats = losses
        ) -> float:
            going_on = worst + poisson(rate * gap, losses.size) @ (losses - worst)
            return float(rate * (going_on - count) - price / ratio * exp((1 - rate) * gap))

        widest = min(log(2 * (1 + penalty + losses.size) / price) / (1 - rate) + 1, 600)
        gap = _falling_root(advantage, 0.0, widest, 1e-10)
        price *= exp((1 - rate) * gap) / ratio
        carried = np.convolve((losses - worst)[::-1], poisson(rate * gap, losses.size))
        earlier = worst + carried[: losses.size][::-1]
        losses, gaps[count] = np.concatenate([[price + count], earlier]), gaps[count + 1] + gap
    return gaps
