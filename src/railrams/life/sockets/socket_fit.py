"""Fit a life distribution to sockets."""

from dataclasses import astuple, dataclass, field, replace
from functools import cached_property
from math import inf, log, sqrt

import numpy as np

from railrams.language import N_
from railrams.life.fitting.confidence_regions import Region
from railrams.life.fitting.fit import NO_FAILURES, ranked
from railrams.life.fitting.fit_result import Bounding, Fit
from railrams.life.fitting.likelihood import LARGEST_LOG, NO_MAXIMUM, Maximum
from railrams.life.models.distributions import FAMILIES, Distribution, Weibull, family_named
from railrams.life.recurrent.recurrences import Recurrences
from railrams.life.sockets.likelihood import USUAL_WORK, SocketLikelihood
from railrams.life.sockets.residuals import AgeBin, Precision, Residuals, failures_by_age
from railrams.life.sockets.search import FINE, Search, Top
from railrams.life.sockets.sockets import Sockets
from railrams.notes import Note, info, refusal

AGES_HIDDEN = info(
    "ages-hidden",
    N_(
        "The failures show how often it fails, but not at what age: with so little known of the "
        "items' ages, wear-out and a constant rate look alike."
    ),
)
AT_ODDS = info(
    "assumptions-at-odds",
    N_("The shape depends too much on how old the assets are, which is not known."),
)
# The factor between two shapes that is no longer one answer.
_AT_ODDS = 2.0
# One fit on its own may take longer than one of a fleet's many.
THOROUGH_WORK = 16 * USUAL_WORK
# Waves that chance puts into a steady rate seldom gain this much log-likelihood.
_BEYOND_CHANCE = 7.0
# The range of ln shape within that fall which is too wide: at least a factor of 10, and over twice
# what the same failures would leave if their ages were known.
_TOO_WIDE, _WIDE_FOR_ONE_FAILURE = 2.3, 16.5
# Standard errors of ln shape; and its variance times the failures, which known ages keep under 1.
_SHARP, _VAGUE = 0.09, 0.3
_NEARLY_KNOWN, _MOSTLY_HIDDEN = 2.0, 6.0
# Known ages give that product as 0.61. A steep shape is doubted with this share of their gain.
_KNOWN_VARIANCE, _STEEP, _LITTLE_OF_IT = 0.61, 1.7, 0.15
_MANY, _ENOUGH_TO_RANK = 100, 2000
# The gain in log-likelihood at which a fit that is only ranked takes its last step unseen.
_ROUGH = 0.5
# Where the search begins: a shape of 1.5.
_USUAL_V = -0.4
MOST_SOCKETS = 10_000


@dataclass(frozen=True, kw_only=True)
class SocketFit(Fit):
    """A `Fit` to positions whose items' ages are partly hidden.

    Its `lives` are only those whose ages are certain. Its bounds also hold those under each of the
    sockets' rival assumptions.
    """

    sockets: Sockets = field(repr=False, compare=False)
    is_exact: bool = True
    _precision: Precision | None = field(default=None, repr=False, compare=False)
    _outline: Region | None = field(default=None, repr=False, compare=False)

    @property
    def failures(self) -> int:
        return self.sockets.failures

    @property
    def suspensions(self) -> int:
        return self.sockets.suspensions

    @property
    def _size(self) -> float:
        return self.failures + self.suspensions

    @cached_property
    def oldest(self) -> float | None:
        """The greatest age that is known, or that one item is expected to have reached."""
        spells, practice = self.sockets.spells, self.sockets.practice
        if not len(spells):
            return None
        possible = float((spells.end - spells.born).max())
        if practice.repaired:
            return possible
        if self.model is None:
            return self.lives.oldest
        likely = float(self.model.quantile(1 - 1 / (self._size + 1)))
        return max(min(possible, likely, practice.interval or inf), self.lives.oldest or 0)

    @cached_property
    def _region(self) -> Region | None:
        return self._outline

    @cached_property
    def residuals(self) -> Residuals | None:
        """Each pool's failures against those that the fit expects, or None with no estimate."""
        if self.model is None or self._precision is None:
            return None
        return Residuals.of(self.sockets, self.model, self._precision)

    @cached_property
    def by_age(self) -> list[AgeBin]:
        """The failures that were observed and that the fit expects, by the age of the position."""
        return failures_by_age(self.sockets, self.model, self.confidence) if self.model else []


class SocketFitter:
    """Fits distributions to one set of sockets, all on one likelihood."""

    def __init__(
        self,
        sockets: Sockets,
        confidence: float = 0.95,
        bounding: Bounding | None = None,
        most_work: int = USUAL_WORK,
        *,
        coarse: bool = False,
    ) -> None:
        """With no `bounding`, the bounds are Fisher's wherever those are as good."""
        self.sockets, self._quick = sockets, bounding is None
        self._bounding = bounding or Bounding(confidence)
        self._likelihood = SocketLikelihood(sockets, most_work, coarse=coarse)
        self._rivals = [
            SocketFitter(each, confidence, self._bounding, most_work) for each in sockets.rivals
        ]

    @cached_property
    def _sample(self) -> "tuple[SocketFitter, SocketFit] | None":
        """Every so many pools of a very large record, and their rough Weibull."""
        sockets = self.sockets
        if (every := min(sockets.failures // _ENOUGH_TO_RANK, sockets.pools // _MANY)) <= 1:
            return None
        sample = sockets.of_pools(np.arange(sockets.pools) % every == 0)
        fitter = SocketFitter(sample, bounding=self._bounding, most_work=0, coarse=True)
        search = Search(fitter._likelihood, Weibull)
        top = search.climb(search.slice_at(_USUAL_V, 0.2), _ROUGH)
        return fitter, fitter._from(search, top or NO_MAXIMUM, None, True)

    @cached_property
    def _weibull(self) -> tuple[Search, Top | Note]:
        search, rough = Search(self._likelihood, Weibull), self._sample and self._sample[1].model
        start = search.near(rough) if rough else search.slice_at(_USUAL_V, 0.2)
        top, sockets = search.climb(start), self.sockets
        many = sockets.failures >= _MANY or 2 * sockets.named_failures > sockets.failures
        if top and (self._is_sharp(top) or (many and self._tells_ages(top))):
            return search, AGES_HIDDEN if self._is_chance_wave(search, top) else top
        top = search.highest_top(top)
        if top:
            # The walk over the shapes may come upon a higher top.
            highest = max(search.profile(top, _BEYOND_CHANCE), key=lambda each: each.height)
            top = search.climb(highest) if highest.height > top.height + 0.05 else top
        if top is None:
            return search, AGES_HIDDEN if self.sockets.failures > 2 else NO_MAXIMUM
        hidden = self._is_flat(search, top) or self._is_chance_wave(search, top)
        return search, AGES_HIDDEN if hidden else top

    def _tells_ages(self, top: Top) -> bool:
        """Whether the shape is nearly as sure as with known ages, so no other top is likely."""
        return bool(top.covariance[1, 1] * self.sockets.failures < _NEARLY_KNOWN)

    def _is_sharp(self, top: Top) -> bool:
        """Whether the likelihood is as good as a parabola."""
        many = self.sockets.failures >= _MANY and self._tells_ages(top)
        return many or bool(top.covariance[1, 1] < _SHARP**2)

    def _is_flat(self, search: Search, top: Top) -> bool:
        """Whether a constant rate, and with it a very wide range of shapes, cannot be ruled out."""
        fall = _BEYOND_CHANCE * max(top.stretch[1, 1] ** 2, 1)
        open_to = [each.v for each in search.profile(top, fall) if each.height > top.height - fall]
        widest = max(_TOO_WIDE, _WIDE_FOR_ONE_FAILURE / sqrt(self.sockets.failures))
        variance = top.covariance[1, 1]
        vague = variance > _VAGUE**2 and variance * self.sockets.failures > _MOSTLY_HIDDEN
        return min(open_to) <= 0 <= max(open_to) and (vague or max(open_to) - min(open_to) > widest)

    def _is_chance_wave(self, search: Search, top: Top) -> bool:
        """Whether a steep shape gains far less over a constant rate than known ages would.

        Chance puts waves into a steady rate, and some steep shape always matches one of them.
        """
        if top.point[1] > -log(_STEEP):
            return False
        gain = top.height - search.slice_at(0.0, 0.5).height
        with_ages = self.sockets.failures * top.point[1] ** 2 / (2 * _KNOWN_VARIANCE)
        beyond_chance = _BEYOND_CHANCE * max(top.stretch[1, 1] ** 2, 1)
        return bool(gain < min(beyond_chance, _LITTLE_OF_IT * with_ages))

    @property
    def best_log_likelihood(self) -> float:
        """The highest that any Weibull was seen to reach, with or without an estimate."""
        search, top = self._weibull
        return max(search.highest, top.height if isinstance(top, Top) else -inf)

    def fit(
        self, distribution: str = "weibull", shape: float | None = None, *, quick: bool = False
    ) -> SocketFit:
        """Fit one distribution, with its `shape` held if given. `quick` bounds are Fisher's."""
        family = family_named(distribution)
        shape = 1.0 if family.name == "exponential" else shape
        if not self.sockets.failures:
            return self._result(family.name, shape, NO_FAILURES)
        if shape:
            search = Search(self._likelihood, family, 1 / shape)
            return self._from(
                search,
                search.climb(search.slice_at(-log(shape)), _ROUGH if quick else FINE) or NO_MAXIMUM,
                shape,
                quick,
            )
        search, top = self._weibull
        if family is Weibull or not isinstance(top, Top):
            return replace(self._from(search, top, None, quick), distribution=family.name)
        return self.fit_near(Weibull.at(*search.life(*top.point)[1:]), family.name, quick=quick)

    def fit_near(self, weibull: Distribution, name: str, *, quick: bool = True) -> SocketFit:
        """Fit a distribution, starting from the Weibull that was found."""
        if name == "exponential":
            return self.fit(name, quick=quick)
        search = Search(self._likelihood, FAMILIES[name])
        top = search.climb(search.near(weibull), _ROUGH if quick else FINE)
        return self._from(search, top or NO_MAXIMUM, None, quick)

    def no_estimate(self, reason: Note) -> SocketFit:
        """The result for a record that the likelihood does not describe."""
        return self._result("weibull", None, reason)

    def compare(self, weibull: Fit | None = None) -> list[Fit]:
        """Rank all seven distributions, with the `weibull` if that has been fitted already.

        A very large record is ranked on every so many of its pools.
        """
        others = [name for name in FAMILIES if name != "weibull"]
        if self._sample and (model := self._sample[1].model):
            fitter, rough = self._sample
            return ranked([rough, *(fitter.fit_near(model, name) for name in others)])
        weibull = weibull or self.fit(quick=True)
        return ranked([weibull, *(self.fit(name, quick=True) for name in others)])

    def _from(self, search: Search, top: Top | Note, shape: float | None, quick: bool) -> SocketFit:
        name = search.family.name
        if not isinstance(top, Top):
            return self._result(name, shape, top)
        found, precision = search.as_maximum(top)
        if search.family.logarithmic and abs(found.mu) > LARGEST_LOG:
            return self._result(name, shape, NO_MAXIMUM)
        result = replace(self._result(name, shape, found), _precision=precision)
        quick |= self._quick and not (shape or self._rivals) and self._is_sharp(top)
        if quick or self._bounding.method == "fisher":
            return replace(result, bounding=replace(self._bounding, method="fisher"))
        outlines = [search.region(top, self._bounding.radius)]
        for rival in self._rivals:
            other = rival.fit(name, shape)
            if not (other._outline and other.maximum):
                return self._result(name, shape, AGES_HIDDEN)
            if not 1 / _AT_ODDS < other.maximum.sigma / found.sigma < _AT_ODDS:
                return self._result(name, shape, AT_ODDS)
            outlines.append(other._outline)
        columns = zip(*map(astuple, outlines), strict=True)
        return replace(result, _outline=Region(*map(np.concatenate, columns)))

    def _result(self, name: str, shape: float | None, found: Maximum | Note) -> SocketFit:
        return SocketFit(
            name,
            self.sockets.known_lives,
            bounding=self._bounding,
            fixed_shape=shape,
            _found=found,
            sockets=self.sockets,
            is_exact=self._likelihood.is_exact,
        )


def units_as_sockets(units: Recurrences, sockets: int) -> Sockets:
    """Take each unit as holding this many items, or refuse a number that cannot be."""
    if not (1 <= sockets <= MOST_SOCKETS and sockets == int(sockets)):
        template = N_("{@sockets} is a whole number from 1 to {most}.")
        raise refusal("bad-option", template, most=MOST_SOCKETS)
    found = Sockets.of_units(units, int(sockets))
    if found.failures < units.age.size:
        template = N_(
            "A unit has more replacements at one age than the {count} items that it holds. Check "
            "{@sockets} and the counts."
        )
        raise refusal("too-few-sockets", template, count=sockets)
    return found


def fit_sockets(
    units: Recurrences, sockets: int, distribution: str = "weibull", confidence: float = 0.95
) -> Fit:
    """Fit the life of one item to the replacements on units that each hold several.

    The replacements need not say which item it was. Every way in which they could have fallen on
    the items goes into the likelihood. Each unit was new at age 0, also one that was watched only
    from a later `start`.

    Args:
        units: The age of its unit at each replacement, and the ages at which each unit was watched.
        sockets: How many of the items each unit holds.
        distribution: The name of the distribution, as for `fit`.
        confidence: The confidence of the likelihood-ratio bounds, as a fraction.

    Example:
        >>> from railrams import Recurrences, fit_sockets
        >>> days = [610, 790, 850, 540, 880, 930, 720, 905]
        >>> cars = Recurrences(days, list("AAABBBCC"), end={"A": 950, "B": 950, "C": 950, "D": 700})
        >>> round(fit_sockets(cars, 4).parameters["shape"], 1)
        6.4
    """
    found = units_as_sockets(units, sockets)
    return SocketFitter(found, bounding=Bounding(confidence), most_work=THOROUGH_WORK).fit(
        distribution
    )
