"""Fit a distribution to lifetimes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import exp, sqrt
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from railrams.language import N_
from railrams.life.distributions import Weibull
from railrams.life.lifetimes import Floats, Lifetimes
from railrams.life.rates import check_confidence
from railrams.life.weibull_likelihood import Maximum, maximise
from railrams.notes import Note, info, refusal


@dataclass(frozen=True)
class Fit:
    """A fitted distribution or, with status ``no-estimate``, the `reason` why there is none."""

    distribution: str
    failures: int
    suspensions: int
    confidence: float
    method: str = "mle"
    reason: Note | None = None
    _maximum: Maximum | None = field(default=None, repr=False, compare=False)

    @property
    def status(self) -> Literal["ok", "no-estimate"]:
        return "no-estimate" if self._maximum is None else "ok"

    @property
    def model(self) -> Weibull | None:
        found = self._maximum
        return None if found is None else Weibull(1 / found.sigma, exp(found.mu))

    @property
    def parameters(self) -> Mapping[str, float] | None:
        model = self.model
        return None if model is None else {"shape": model.shape, "scale": model.scale}

    @property
    def log_likelihood(self) -> float | None:
        return None if self._maximum is None else self._maximum.log_likelihood

    @property
    def bounds(self) -> Mapping[str, tuple[float, float]] | None:
        """Two-sided Fisher bounds on each parameter, symmetric on the log scale."""
        found = self._maximum
        if found is None:
            return None
        spread = self._normal_quantile * sqrt(found.covariance[1, 1]) / found.sigma
        with np.errstate(over="ignore"):
            shape = np.exp([-spread, spread]) / found.sigma
        lower, upper = self.quantile_bounds(1 - exp(-1))
        return {"shape": (float(shape[0]), float(shape[1])), "scale": (float(lower), float(upper))}

    def quantile_bounds(self, share: ArrayLike) -> tuple[Floats, Floats]:
        """Two-sided Fisher bounds on the age by which `share` of the items have failed."""
        found = self._maximum
        if found is None:
            raise refusal("no-estimate", N_("There is no estimate to put bounds on."))
        standard = np.log(-np.log1p(-np.asarray(share, dtype=np.float64)))
        (var_mu, covariance), (_same, var_sigma) = found.covariance
        error = np.sqrt(var_mu + 2 * standard * covariance + standard**2 * var_sigma)
        centre, spread = found.mu + found.sigma * standard, self._normal_quantile * error
        with np.errstate(over="ignore"):
            return np.exp(centre - spread), np.exp(centre + spread)

    @property
    def _normal_quantile(self) -> float:
        return float(special.ndtri((1 + self.confidence) / 2))


def fit(lives: Lifetimes, distribution: str = "weibull", *, confidence: float = 0.95) -> Fit:
    """Fit by maximum likelihood, allowing for suspensions and late entry.

    >>> lives = Lifetimes(age=[150, 340, 560, 800, 1130], failed=[1, 0, 1, 1, 0])
    >>> fit(lives, "weibull").status
    'ok'
    """
    check_confidence(confidence)
    if distribution != "weibull":
        raise refusal(
            "unknown-distribution",
            N_("There is no distribution named {name}. Choose from: {choices}."),
            name=distribution,
            choices=["weibull"],
        )
    found = maximise(lives) if lives.failures else info("no-failures", N_("No failures yet."))
    counts = distribution, lives.failures, lives.suspensions, confidence
    return Fit(*counts, reason=found) if isinstance(found, Note) else Fit(*counts, _maximum=found)
