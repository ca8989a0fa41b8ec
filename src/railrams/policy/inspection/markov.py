"""Small continuous-time Markov models."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.sparse.csgraph import connected_components

from railrams.checks import check_not_negative
from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import check_choice, refusal

Transition = tuple[str, str]


class MarkovChain:
    """A small continuous-time Markov model: states, and the rates of moving between them.

    Args:
        rates: The rate of each transition `(from, to)`, per unit of time. One from a state to
            itself changes nothing, but has a frequency and may have a cost.
        states: States to list first. The others follow in the order in which `rates` names them.

    Example:
        >>> from railrams import MarkovChain
        >>> points = MarkovChain({("up", "down"): 1 / 1999, ("down", "up"): 1})  # an hour
        >>> round(points.steady_state()["up"], 6)
        0.9995
        >>> round(points.cost_rate(state_costs={"down": 8000}), 2)
        4.0
    """

    def __init__(self, rates: Mapping[Transition, float], states: Sequence[str] = ()) -> None:
        self.rates = dict(rates)
        self.states = list(dict.fromkeys([*states, *(state for pair in rates for state in pair)]))
        self.generator = np.zeros((len(self.states),) * 2)
        for (source, target), rate in rates.items():
            check_not_negative(rate=rate)
            if source != target:
                self.generator[self.states.index(source), self.states.index(target)] = rate
        self.generator -= np.diag(self.generator.sum(axis=1))

    def steady_state(self) -> dict[str, float]:
        """Return the long-run share of the time in each state.

        A chain in which that depends on the starting state is refused.
        """
        links = self.generator > 0
        _count, classes = connected_components(links, connection="strong")
        closed = set(classes) - set(classes[(links & (classes[:, None] != classes)).any(axis=1)])
        if len(closed) != 1:
            raise refusal(
                "no-steady-state", N_("Where this chain ends up depends on where it starts.")
            )
        kept = classes == closed.pop()
        probabilities = np.zeros(kept.size)
        probabilities[kept] = stationary(self.generator[np.ix_(kept, kept)])
        return dict(zip(self.states, probabilities.tolist(), strict=True))

    def transient(self, time: float, start: str | Mapping[str, float]) -> dict[str, float]:
        """Return the chance of being in each state after some time.

        Args:
            time: The time that has passed, in the unit of the rates.
            start: The state at time 0, or the chance of each state then.
        """
        check_not_negative(time=time)
        chances = {start: 1.0} if isinstance(start, str) else start
        for state in chances:
            check_choice("state", state, self.states)
        at_end = (
            np.array([chances.get(state, 0.0) for state in self.states]) @ self.passage(time)[0]
        )
        return dict(zip(self.states, at_end.tolist(), strict=True))

    def passage(self, times: ArrayLike) -> tuple[Floats, Floats]:
        """Return the transition matrices at given times, and their averages from 0 until then.

        Args:
            times: One time or an array of them, in the unit of the rates.

        Returns:
            Two arrays, whose last two axes are the state at the start and the state reached.
        """
        spans, size = np.asarray(times, dtype=np.float64), len(self.states)
        augmented = np.zeros((*spans.shape, 2 * size, 2 * size))
        augmented[..., :size, :size] = spans[..., None, None] * self.generator
        augmented[..., :size, size:] = np.eye(size)
        both = np.maximum(linalg.expm(augmented), 0)
        at_end, average = both[..., :size, :size], both[..., :size, size:]
        return at_end / at_end.sum(axis=-1, keepdims=True), average / average.sum(
            axis=-1, keepdims=True
        )

    def frequencies(self) -> dict[Transition, float]:
        """Return how often each transition happens in the long run, per unit of time."""
        chances = self.steady_state()
        return {pair: chances[pair[0]] * rate for pair, rate in self.rates.items()}

    def cost_rate(
        self,
        state_costs: Mapping[str, float] | None = None,
        transition_costs: Mapping[Transition, float] | None = None,
    ) -> float:
        """Return the long-run cost per unit of time.

        Args:
            state_costs: The cost per unit of time spent in a state.
            transition_costs: The cost each time that a transition `(from, to)` happens.
        """
        chances, frequencies = self.steady_state(), self.frequencies()
        for state in state_costs or {}:
            check_choice("state", state, self.states)
        for pair in transition_costs or {}:
            check_choice(
                "transition", " > ".join(pair), [" > ".join(known) for known in self.rates]
            )
        staying = sum(chances[state] * cost for state, cost in (state_costs or {}).items())
        return staying + sum(
            frequencies[pair] * cost for pair, cost in (transition_costs or {}).items()
        )


def stationary(flows: Floats) -> Floats:
    """The steady state of a stack of rate or probability matrices, of which all states connect.

    State reduction (Grassmann, Taksar and Heyman) never subtracts, so rare states stay exact.
    """
    flows, size = flows.copy(), flows.shape[-1]
    for last in range(size - 1, 0, -1):
        flows[..., :last, last] /= flows[..., last, :last].sum(axis=-1, keepdims=True)
        flows[..., :last, :last] += flows[..., :last, last, None] * flows[..., None, last, :last]
    weights = np.ones(flows.shape[:-1])
    for state in range(1, size):
        weights[..., state] = (weights[..., :state] * flows[..., :state, state]).sum(axis=-1)
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))
