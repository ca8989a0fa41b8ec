"""The defect and failure rates, which cannot be seen, from the counts that can."""

from dataclasses import dataclass, replace
from typing import Literal, TypedDict, Unpack

import numpy as np
from scipy.optimize import least_squares

from railrams.checks import check_not_negative, check_positive
from railrams.language import N_
from railrams.life.estimates import Estimate, two_sided_z
from railrams.life.lifetimes import Floats
from railrams.life.rates import check_confidence
from railrams.notes import Note, info, refusal
from railrams.policy.inspection.defect_model import InspectionModel, Spacing
from railrams.policy.replacement.cost_curves import Policy

_NOTHING = Estimate(None, None, None)


class Regime(TypedDict, total=False):
    """The fields of an `InspectionModel` other than its two rates."""

    preventive_time: float
    corrective_time: float
    repair_time: float
    spacing: Spacing
    policy: Policy


@dataclass(frozen=True)
class InferredRates:
    """The defect and failure rates that explain a depot's counts of defects and failures.

    `infer_rates` returns one. Rates are per unit of the time in which the exposure was given.

    Attributes:
        failures: The number of failures that was given.
        defects: The number of defects found that was given.
        confidence: The confidence of the bounds, as a fraction.
        model: The model with both estimates, ready for `best_inspection`, or None.
        interval: The inspection interval under which they were inferred.
        defect_rate: The rate at which a sound item develops a defect, with its bounds.
        failure_rate: The rate at which a defect becomes a failure, with its bounds.
        reason: The note that says why there is no estimate.

    Example:
        >>> from railrams import infer_rates
        >>> rates = infer_rates(failures=0, defects=30, exposure=200, interval=0.5)
        >>> rates.status, rates.reason.code
        ('no-estimate', 'counts-too-few')
    """

    failures: float
    defects: float
    confidence: float
    model: InspectionModel | None = None
    interval: float | None = None
    defect_rate: Estimate = _NOTHING
    failure_rate: Estimate = _NOTHING
    reason: Note | None = None

    @property
    def status(self) -> Literal["ok", "no-estimate"]:
        """Whether there is an estimate: `ok` or `no-estimate`."""
        return "ok" if self.model else "no-estimate"


def infer_rates(
    failures: float,
    defects: float,
    exposure: float,
    *,
    interval: float | None = None,
    inspections: float | None = None,
    confidence: float = 0.95,
    **regime: Unpack[Regime],
) -> InferredRates:
    """Infer the hidden defect and failure rates from the failures and defects that were counted.

    They are the rates under which an `InspectionModel` expects these counts. The bounds take the
    counts as Poisson. Give either `interval` or `inspections`. The one is not the reciprocal of the
    other, since nothing is inspected while it is down.

    Args:
        failures: The number of failures in service.
        defects: The number of defects that inspections found.
        exposure: The number of items times the time for which they were watched.
        interval: The time between inspections, in the same unit.
        inspections: The number of inspections, those that found a defect included.
        confidence: The confidence of the bounds, as a fraction from 0.5 to below 1.
        **regime: Any of `preventive_time`, `corrective_time`, `repair_time`, `spacing` and
            `policy`, as for `InspectionModel`.

    Example:
        >>> from railrams import infer_rates
        >>> rates = infer_rates(10, 30, exposure=40 * 5, interval=0.5)  # 40 breakers, 5 years
        >>> round(rates.defect_rate.value, 2), round(rates.failure_rate.value, 2)  # a year
        (0.21, 1.19)
        >>> round(float(rates.model.outcome(0.5).failures) * 40 * 5)
        10
    """
    check_not_negative(failures=failures, defects=defects)
    check_positive(exposure=exposure, current_interval=interval, inspections=inspections)
    check_confidence(confidence)
    if (interval is None) == (inspections is None):
        raise refusal(
            "bad-option",
            N_("Give the current interval or the number of inspections, but not both."),
        )
    base_model, blank = (
        InspectionModel(1, 1, **regime),
        InferredRates(failures, defects, confidence),
    )
    seen = np.array([failures, defects, inspections or 0]) / exposure
    start = _rates_at_random_spacing(base_model, seen, interval)
    if isinstance(start, Note):
        return replace(blank, reason=start)
    size = 2 if interval else 3

    def misfit(logs: Floats) -> Floats:
        defect_rate, failure_rate, *unknown = np.exp(logs).tolist()
        found = replace(base_model, defect_rate=defect_rate, failure_rate=failure_rate).outcome(
            interval or unknown[0]
        )
        frequencies = np.array(
            [found.failures, found.defects_found, found.clean_inspections + found.defects_found]
        )
        return np.asarray(np.log(np.maximum(frequencies[:size], 1e-300) / seen[:size]))

    # Where nearly every inspection finds a defect, the first guess can lie on a plateau.
    for shift in 0, -2, -4, -7, 2:
        logs = np.log(start[:size]) + shift * (np.arange(size) == 0)
        try:
            with np.errstate(invalid="raise", over="raise"):
                solved = least_squares(
                    misfit,
                    logs,
                    "3-point",
                    (logs - 15, logs + 15),
                    xtol=1e-14,
                    ftol=1e-14,
                    gtol=1e-14,
                    max_nfev=60,
                )
        except FloatingPointError:
            continue
        if np.abs(solved.fun).max() < 1e-7:
            break
    else:
        template = N_("No defect and failure rates give these counts at this interval.")
        return replace(blank, reason=info("counts-impossible", template))
    slopes = np.linalg.pinv(np.asarray(solved.jac))[:2, :2]
    spread = two_sided_z(confidence) * np.sqrt(
        np.diag(slopes @ _covariance(base_model, failures, defects) @ slopes.T)
    )
    with np.errstate(over="ignore"):
        defect_rate, failure_rate = (
            Estimate.of(*np.exp(centre + np.array([0, -1, 1]) * half))
            for centre, half in zip(solved.x, spread, strict=False)
        )
    model = replace(
        base_model, defect_rate=defect_rate.value or 0, failure_rate=failure_rate.value or 0
    )
    interval = interval or float(np.exp(solved.x[2]))
    return InferredRates(failures, defects, confidence, model, interval, defect_rate, failure_rate)


def _rates_at_random_spacing(
    base_model: InspectionModel, seen: Floats, interval: float | None
) -> Floats | Note:
    """The closed form for random spacing, which also starts the search for periodic spacing."""
    failures, found, inspections = seen.tolist()
    if not (failures and found):
        nothing_found = N_(
            "No inspection found a defect, so nothing shows that a failure gives any warning."
        )
        all_found = N_(
            "No defect ran to failure, so the time that takes cannot be estimated. Lengthen the "
            "interval in steps."
        )
        return info("counts-too-few", all_found if found else nothing_found)
    up = 1 - failures * base_model.repair_time - found * base_model.corrective_time
    if interval is None:
        up -= (inspections - found) * base_model.preventive_time
    if up <= 0:
        return info(
            "counts-impossible",
            N_("The downtimes of these events add up to more than all the time. Check the units."),
        )
    rate = 1 / interval if interval else inspections / up
    normal = (up - found / rate) / (1 + rate * base_model.preventive_time if interval else 1)
    # Periodic inspection can go a little further than random, as it loses less time to itself.
    most = found * interval if interval and base_model.spacing == "periodic" else 1 - normal
    if most >= 1:
        return info(
            "counts-impossible",
            N_(
                "That is a defect at every inspection, or more. Check the interval and the "
                "exposure."
            ),
        )
    ended = found if base_model.policy == "minimal" else found + failures
    defect_rate = ended / max(normal, 1e-3 * (base_model.spacing == "periodic"))
    return np.array([defect_rate, failures * rate / found, 1 / rate])


def _covariance(base_model: InspectionModel, failures: float, defects: float) -> Floats:
    """The covariance of the log counts, taken as Poisson.

    That errs wide where inspections often find a defect.
    """
    if base_model.policy != "minimal":
        return np.diag([1 / failures, 1 / defects])
    # One defect now causes a run of failures, as long as its wait for the inspection.
    waits = 2 if base_model.spacing == "random" else 4 / 3
    return np.array([[1 / failures + waits / defects, 1 / defects], [1 / defects, 1 / defects]])
