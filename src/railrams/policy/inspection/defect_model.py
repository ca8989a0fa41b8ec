"""Equipment that develops a defect, and fails unless an inspection finds the defect first."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from railrams.checks import check_not_negative, check_positive
from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import check_choice, refusal
from railrams.policy.inspection.markov import MarkovChain, Transition, stationary
from railrams.policy.replacement.cost_curves import POLICIES, Policy

Spacing = Literal["periodic", "random"]
STATES = ("normal", "defect", "preventive", "corrective", "failure")


class Outcome(NamedTuple):
    """The long-run share of time in each state, and the frequency of each event."""

    normal: Floats
    defect: Floats
    preventive: Floats
    corrective: Floats
    failure: Floats
    clean_inspections: Floats
    defects_found: Floats
    failures: Floats

    @property
    def availability(self) -> Floats:
        return self.normal + self.defect


@dataclass(frozen=True)
class InspectionCosts:
    """The costs of inspecting one item and of its failures, all in one currency.

    They fall into the operator's own spending, which a budget limits, and the cost of interrupted
    service.

    Args:
        preventive_cost: The spending on an inspection that finds nothing.
        corrective_cost: The spending on an inspection that finds a defect, with its mending.
        failure_cost: The whole cost of a failure, apart from `outage_cost`.
        repair_cost: The part of `failure_cost` that is spending. The rest is interruption.
        outage_cost: The interruption per unit of time for which the item is failed.
        planned_outage_cost: The interruption per unit of time under inspection or mending.

    Example:
        >>> from railrams import InspectionCosts, InspectionModel
        >>> costs = InspectionCosts(200, 1500, failure_cost=20_000, repair_cost=5000)
        >>> never = InspectionModel(0.5, 2).outcome(None)  # 0.4 failures a year
        >>> round(float(costs.spending(never))), round(float(costs.interruption(never)))
        (2000, 6000)
    """

    preventive_cost: float
    corrective_cost: float
    failure_cost: float
    repair_cost: float = 0.0
    outage_cost: float = 0.0
    planned_outage_cost: float = 0.0

    def __post_init__(self) -> None:
        check_positive(preventive_cost=self.preventive_cost, failure_cost=self.failure_cost)
        check_not_negative(**asdict(self))
        if self.repair_cost > self.failure_cost:
            raise refusal(
                "bad-value",
                N_("The repair cost is a part of the failure cost, so it cannot be more."),
            )

    def spending(self, outcome: Outcome) -> Floats:
        """Return the spending on inspections and repairs, per unit of time.

        Args:
            outcome: What `InspectionModel.outcome` returned.
        """
        inspecting = (
            self.preventive_cost * outcome.clean_inspections
            + self.corrective_cost * outcome.defects_found
        )
        return inspecting + self.repair_cost * outcome.failures

    def interruption(self, outcome: Outcome) -> Floats:
        """Return the cost of interrupted service, per unit of time.

        Args:
            outcome: What `InspectionModel.outcome` returned.
        """
        outage = self.outage_cost * outcome.failure + self.planned_outage_cost * (
            outcome.preventive + outcome.corrective
        )
        return (self.failure_cost - self.repair_cost) * outcome.failures + outage

    def total(self, outcome: Outcome) -> Floats:
        """Return the spending and the interruption together, per unit of time.

        Args:
            outcome: What `InspectionModel.outcome` returned.
        """
        return self.spending(outcome) + self.interruption(outcome)


@dataclass(frozen=True)
class InspectionModel:
    """An item that develops a hidden defect, and fails unless an inspection finds it first.

    This is a delay-time model with constant rates. An inspection always finds a defect that is
    there. Use one unit of time throughout, such as years.

    Args:
        defect_rate: The rate at which a sound item develops a defect, per unit of time.
        failure_rate: The rate at which a defect becomes a failure: 1 / the mean warning time.
        preventive_time: The mean downtime of an inspection that finds nothing.
        corrective_time: The mean downtime of an inspection that finds a defect.
        repair_time: The mean downtime after a failure.
        spacing: `periodic`, or `random` for inspections that come at a constant rate.
        policy: Under periodic spacing, `age` counts the interval from the end of the last
            inspection or repair, and `block` keeps the calendar and skips an inspection that falls
            in a downtime. `minimal` is as `block`, but a repair leaves the defect in place, under
            either spacing.

    Example:
        >>> from railrams import InspectionModel
        >>> breaker = InspectionModel(defect_rate=0.5, failure_rate=2)  # a year
        >>> round(float(breaker.outcome(None).failures), 3)  # once in 2 + 0.5 years
        0.4
        >>> round(float(breaker.outcome(0.25).failures), 3)  # inspected each quarter
        0.103
    """

    defect_rate: float
    failure_rate: float
    preventive_time: float = 0.0
    corrective_time: float = 0.0
    repair_time: float = 0.0
    spacing: Spacing = "periodic"
    policy: Policy = "block"

    def __post_init__(self) -> None:
        check_positive(defect_rate=self.defect_rate, failure_rate=self.failure_rate)
        check_not_negative(
            preventive_time=self.preventive_time,
            corrective_time=self.corrective_time,
            repair_time=self.repair_time,
        )
        check_choice("spacing", self.spacing, ("periodic", "random"))
        check_choice("policy", self.policy, POLICIES)

    @cached_property
    def _downtimes(self) -> dict[str, tuple[float, str]]:
        """Each state of being down: how long it lasts, and where it leads."""
        repaired = "defect" if self.policy == "minimal" else "normal"
        return {
            "preventive": (self.preventive_time, "normal"),
            "corrective": (self.corrective_time, "normal"),
            "failure": (self.repair_time, repaired),
        }

    def _entering(self, state: str) -> str:
        """The state that is reached on entering `state`, which is skipped if it takes no time."""
        time, following = self._downtimes[state]
        return state if time else following

    def chain(self, interval: float | None = None) -> MarkovChain:
        """Build the Markov chain of the item under randomly spaced inspections.

        Its states are `normal`, `defect`, `preventive`, `corrective` and `failure`, less those that
        take no time.

        Args:
            interval: The mean time between inspections, or None for no inspection.
        """
        rates: dict[Transition, float] = {
            (state, to): 1 / time for state, (time, to) in self._downtimes.items() if time
        }
        moves = [
            ("normal", "defect", self.defect_rate),
            ("defect", self._entering("failure"), self.failure_rate),
        ]
        if interval:
            moves += [
                (state, self._entering(work), 1 / interval) for state, work in self._inspections
            ]
        for source, target, rate in moves:
            rates[source, target] = rates.get((source, target), 0) + rate
        return MarkovChain(rates, STATES[:2])

    _inspections = ("normal", "preventive"), ("defect", "corrective")

    def outcome(self, interval: ArrayLike | None) -> Outcome:
        """Work out the long-run behaviour of the item at an inspection interval.

        Args:
            interval: One interval or an array of them, or None for no inspection.

        Returns:
            A named tuple with the shares of time `normal`, `defect`, `preventive`, `corrective` and
            `failure`, and the `clean_inspections`, `defects_found` and `failures` per unit of time.
            It also has the `availability`.
        """
        idle = self.chain()
        if interval is None:
            return self._outcome(idle, np.array(list(idle.steady_state().values())), np.zeros(2))
        intervals = np.asarray(interval, dtype=np.float64)
        check_positive(interval=float(intervals.min()), longest_interval=float(intervals.max()))
        jump = np.eye(len(idle.states))
        for state, work in self._inspections:
            jump[idle.states.index(state)] = np.equal(idle.states, self._entering(work))
        if self.spacing == "random":
            shares = stationary(idle.generator + jump / intervals[..., None, None])
            return self._outcome(idle, shares, shares[..., :2] / intervals[..., None])
        if self.policy == "age":
            return self._by_age(intervals)
        at_end, average = idle.passage(intervals)
        # The state just before each inspection. The floor keeps every state connected.
        before = stationary(np.maximum(jump @ at_end, 1e-60))
        shares = np.einsum("...i,...ij->...j", before @ jump, average)
        return self._outcome(idle, shares, before[..., :2] / intervals[..., None])

    def _outcome(self, chain: MarkovChain, shares: Floats, inspections: Floats) -> Outcome:
        known = {state: shares[..., n] for n, state in enumerate(chain.states)}
        normal, defect, preventive, corrective, failure = (
            known.get(state, 0 * known["normal"]) for state in STATES
        )
        events = inspections[..., 0], inspections[..., 1], self.failure_rate * defect
        return Outcome(normal, defect, preventive, corrective, failure, *events)

    def _by_age(self, intervals: Floats) -> Outcome:
        """The outcome of a cycle from new to an inspection or a failure, and the work after."""
        wear = MarkovChain(
            {("normal", "defect"): self.defect_rate, ("defect", "failure"): self.failure_rate}
        )
        at_end, average = (matrix[..., 0, :] for matrix in wear.passage(intervals))
        working = average[..., :2] * intervals[..., None]
        down = at_end * [self.preventive_time, self.corrective_time, self.repair_time]
        per_cycle = np.concatenate([working, down, at_end], axis=-1)
        return Outcome(
            *np.moveaxis(per_cycle / per_cycle[..., :5].sum(axis=-1, keepdims=True), -1, 0)
        )

    def intervals(self, costs: InspectionCosts) -> Floats:
        """Return a grid of intervals to search, from far too often to too seldom to matter.

        Args:
            costs: The costs, which set how short an interval could pay.
        """
        rates = self.defect_rate, self.failure_rate
        dearest = costs.failure_cost + costs.outage_cost * self.repair_time
        low = min(np.sqrt(costs.preventive_cost / dearest), 1) / max(rates) / 100
        high = 1e4 / min(rates)
        return np.geomspace(low, high, int(min(25 * np.log10(high / low), 1500)))
