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
    """States, and the rate of each transition from one to another.

    A transition from a state to itself changes nothing, but has a frequency and may have a cost.

    >>> chain = MarkovChain({("up", "down"): 1, ("down", "up"): 3})
    >>> round(chain.steady_state()["up"], 6)
    0.75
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
        """The chance of each state at `time`, from a state or from chances of states."""
        check_not_negative(time=time)
        chances = {start: 1.0} if isinstance(start, str) else start
        for state in chances:
            check_choice("state", state, self.states)
        at_end = (
            np.array([chances.get(state, 0.0) for state in self.states]) @ self.passage(time)[0]
        )
        return dict(zip(self.states, at_end.tolist(), strict=True))

    def passage(self, times: ArrayLike) -> tuple[Floats, Floats]:
        """From each state (rows): the chances at each of `times`, and their averages until then."""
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
        """How often each transition happens in the long run."""
        chances = self.steady_state()
        return {pair: chances[pair[0]] * rate for pair, rate in self.rates.items()}

    def cost_rate(
        self,
        state_costs: Mapping[str, float] | None = None,
        transition_costs: Mapping[Transition, float] | None = None,
    ) -> float:
        """The long-run cost per unit of time: states cost by the time, transitions each time."""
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
