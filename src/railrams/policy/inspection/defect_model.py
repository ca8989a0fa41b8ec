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
    """`preventive_cost` is paid for an inspection that finds nothing, `corrective_cost` for one
    that finds a defect, and `failure_cost` for a failure.

    Of a failure's cost, `repair_cost` is the operator's own spending and the rest is interruption.
    The outage costs are interruption too, per unit of time: failed, and under planned work.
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
        inspecting = (
            self.preventive_cost * outcome.clean_inspections
            + self.corrective_cost * outcome.defects_found
        )
        return inspecting + self.repair_cost * outcome.failures

    def interruption(self, outcome: Outcome) -> Floats:
        outage = self.outage_cost * outcome.failure + self.planned_outage_cost * (
            outcome.preventive + outcome.corrective
        )
        return (self.failure_cost - self.repair_cost) * outcome.failures + outage

    def total(self, outcome: Outcome) -> Floats:
        return self.spending(outcome) + self.interruption(outcome)


@dataclass(frozen=True)
class InspectionModel:
    """Defects arise at `defect_rate`, and a defect becomes a failure at `failure_rate`.

    The three times are mean downtimes. Under periodic spacing, `age` counts the interval from the
    end of the last inspection or repair. `block` keeps the calendar, and skips an inspection that
    falls in a downtime. `minimal` does too, and its repairs leave the defect in place.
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
        """A state that takes no time is passed straight through."""
        time, following = self._downtimes[state]
        return state if time else following

    def chain(self, interval: float | None = None) -> MarkovChain:
        """The five-state chain, with inspections at random at a mean `interval`, or with none."""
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
        """At each interval; or with None, where nothing is ever inspected."""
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
        """A cycle runs from new to an inspection or a failure, and through the work after it."""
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
        """From far more often than could pay, to so seldom that inspecting no longer matters."""
        rates = self.defect_rate, self.failure_rate
        dearest = costs.failure_cost + costs.outage_cost * self.repair_time
        low = min(np.sqrt(costs.preventive_cost / dearest), 1) / max(rates) / 100
        high = 1e4 / min(rates)
        return np.geomspace(low, high, int(min(25 * np.log10(high / low), 1500)))
