"""What one part's lives show, and whether replacing it at an age pays."""

from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import numpy as np

from railrams.fleet.evidence.part_evidence import CatalogueEntry, PartEvidence
from railrams.fleet.history.meters.meter_names import meter_name
from railrams.fleet.indices.formulas import mean_with_bounds
from railrams.fleet.parts.advice import Advice
from railrams.fleet.parts.decisions.decision import Decision
from railrams.fleet.parts.life_models.completeness import Completeness, part_completeness
from railrams.fleet.parts.life_models.item_ages import ItemAges, item_ages
from railrams.fleet.parts.life_models.life_checks import LifeChecks, check_lives
from railrams.fleet.parts.life_models.life_fit import ASSETS_DIFFER, fit_part
from railrams.fleet.parts.life_models.record_cautions import FOUND_IN_DOUBT, record_cautions
from railrams.fleet.parts.life_models.repair_trend import RepairTrend, repair_trend
from railrams.fleet.parts.removals import Removals
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life import Estimate, Fit, Weibull
from railrams.life.sockets.socket_fit import SocketFit
from railrams.notes import Note, info, warning
from railrams.policy import Replacement, age_replacement, minimal_repair
from railrams.policy.replacement.best_interval import NO_WEAR_OUT

Verdict = Literal[
    "replace",
    "needs-costs",
    "wear-out-unclear",
    "early-failures",
    "does-not-pay",
    "no-wear-out",
    "too-few",
    "no-estimate",
    "no-failures",
    "no-lives",
]
# A longer interval is more likely a distance.
_LONGEST_DAYS = 20 * 365


@dataclass(frozen=True)
class PartAssessment:
    """What one part's lives show, and whether replacing it at an age pays.

    Ages and usage are on the part's `meter`. A repairable part has no life distribution, so a
    power-law process is fitted to its failures instead.

    Attributes:
        part: Its name in the tables.
        name: Its longer name in the parts table.
        subsystem: The subsystems that have it, separated by commas.
        meter: "distance", "hours", "cycles" or "days".
        repairable: Whether a failure is repaired in place, and so renews nothing.
        verdict: "replace", "needs-costs", "wear-out-unclear", "early-failures", "does-not-pay",
            "no-wear-out", "too-few", "no-estimate", "no-failures" or "no-lives".
        fitted: How many items are fitted now.
        logged_failures: Its chargeable failures in the period, in the fit or not.
        failures: The failures in the fit, whether or not their ages are known.
        suspensions: The other lives in the fit.
        lives_left_out: The lives that the fit could not use.
        oldest_age: The highest age in the fit. Where ages are hidden, the highest that one item is
            expected to have reached.
        mean: The running of one fitted item between failures, with its bounds.
        yearly_use: What all the items fitted now run in a year.
        weibull: The fit to its lives. For a repairable part it has no model.
        process: A repairable part's power-law process, in the Weibull's two parameters.
        replacement: The best age and its cost, or the reason why there is none.
        severity_level: The worst that the FMEA gives it, from 1 (catastrophic) to 4.
        grade: Its worst FMEA grade, from "I" to "IV".
        bears_on_safety: Whether a mode of it, or of an assembly in or around it, endangers people.
        cautions: Notes on its records and on its fit.
        checks: Other distributions, and the tests between lines and for a trend. None for a
            repairable part, and without a model from enough failures.
        advice: How far the best age can be trusted, and the alternatives to it. None without a cost
            curve.
        completeness: How many of its failures have a known age, and what hides the others.
        item_ages: The ages that its fitted items may have, for those whose age is not known.
        decision: What to do now, all things considered: its `tasks`, those `in_force`, the yearly
            `saving` with its range, and the `chance_of_loss`. The verdict and the replacement agree
            with it.
        trend: For a repairable part, the `test` of whether its items fail more often as they age.
        removals: All that takes its items out, for the forecast of spares.

    Example:
        >>> from railrams import Tables, analyze
        >>> from datetime import datetime
        >>> import polars as pl
        >>> dates = [datetime(2024, 1, day) for day in (1, 11, 21, 31)]
        >>> log = {"date": dates, "kind": ["install", "failure", "failure", "failure"]}
        >>> log |= {"asset": "T1", "part": "relay", "position": "A"}
        >>> frames = {"events": pl.DataFrame(log), "assets": pl.DataFrame({"asset": ["T1"]})}
        >>> (relay,) = analyze(Tables(frames)).parts
        >>> relay.verdict, relay.failures, round(relay.mean.value, 1), relay.meter
        ('too-few', 3, 10.0, 'days')
    """

    part: str
    name: str | None
    subsystem: str | None
    meter: str
    repairable: bool
    verdict: Verdict
    fitted: int
    logged_failures: int
    failures: int
    suspensions: int
    lives_left_out: int
    oldest_age: float | None
    mean: Estimate
    yearly_use: float
    weibull: Fit
    process: Fit | None
    replacement: Replacement
    severity_level: int | None
    grade: str | None
    bears_on_safety: bool
    cautions: tuple[Note, ...]
    checks: LifeChecks | None
    advice: Advice | None
    completeness: Completeness | None = None
    item_ages: ItemAges | None = field(default=None, repr=False, compare=False)
    decision: Decision = field(default_factory=lambda: Decision(()))
    trend: RepairTrend | None = None
    removals: Removals | None = field(default=None, repr=False, compare=False)

    @property
    def fit(self) -> Fit:
        """The fit that the verdict rests on: the `process` if there is one, else the `weibull`."""
        return self.process or self.weibull

    @property
    def b10(self) -> Estimate | None:
        """The age by which one item in ten has failed, with its bounds."""
        return self.weibull.b_life(10) if self.weibull.model else None

    @property
    def extrapolated(self) -> bool | None:
        """Whether the best age lies beyond the oldest age observed."""
        interval = self.replacement.interval
        return None if interval is None or self.oldest_age is None else interval > self.oldest_age

    @property
    def keeps_current(self) -> bool:
        """Whether the interval in force should stay, as it does within 1% of the best cost."""
        band, current = self.replacement.band, self.replacement.current_interval
        if task := self.decision.task("replacement"):
            return task.change == "keep"
        return bool(band and current and band[0] <= current <= (band[1] or current))

    @property
    def saving_per_year(self) -> float | None:
        """What the best policy saves the fleet in a year, in the currency of the costs.

        It is set against the current interval or, with none, against running to failure.
        """
        policy = self.replacement
        today = policy.current_cost_rate or policy.run_to_failure_cost_rate
        if today is None or policy.cost_rate is None:
            return None
        return (today - policy.cost_rate) * self.yearly_use


def assess_part(evidence: PartEvidence, settings: Settings) -> PartAssessment | None:
    """Fit the part's life model and judge its replacement.

    A part gets no assessment if a filter has passed over all its failures.
    """
    entry, lives = evidence.catalogue, evidence.lives
    if not evidence.logged_failures and "not-selected" in lives["ended_by"]:
        return None
    cautions, checks = list(record_cautions(evidence)), None
    of_interval: list[Note] = []
    interval = _current_interval(entry, evidence.interval_pace, of_interval)
    found = fit_part(lives, entry, interval, settings)
    model = weibull = found.weibull
    cautions += found.assumptions
    trusted = model.model is not None and model.failures >= settings.min_failures
    if entry.repairable:
        template = N_("A repair does not renew this part, so it has no lives to fit.")
        reason = info("repairable", template)
        weibull = Fit("weibull", model.lives[:0], bounding=model.bounding, _found=reason)
    elif trusted:
        checks = check_lives(found, lives)
        cautions += checks.cautions
    verdict, replacement = _decide(entry, model, evidence.logged_failures, interval, settings)
    if doubt := next((each for each in cautions if each.code == FOUND_IN_DOUBT), None):
        verdict, replacement = _withheld(verdict, replacement, doubt)
    if verdict in ("no-wear-out", "early-failures") and any(
        c.code == ASSETS_DIFFER for c in cautions
    ):
        verdict = "wear-out-unclear"
    ages = (
        item_ages(lives, model, interval, trusted=trusted) if isinstance(model, SocketFit) else None
    )
    return PartAssessment(
        part=entry.part,
        name=entry.name,
        subsystem=entry.subsystem,
        meter=entry.meter,
        repairable=entry.repairable,
        verdict=verdict,
        fitted=int(lives["current"].sum()),
        logged_failures=evidence.logged_failures,
        failures=model.failures,
        suspensions=model.suspensions,
        lives_left_out=lives["left_out"].count(),
        oldest_age=model.oldest,
        mean=_mean_between_failures(evidence, settings.confidence),
        yearly_use=evidence.yearly_use,
        weibull=weibull,
        process=model if entry.repairable else None,
        replacement=replacement,
        severity_level=entry.severity_level,
        grade=entry.grade,
        bears_on_safety=bool(entry.bears_on_safety),
        cautions=(*cautions, *of_interval),
        checks=checks,
        advice=None,
        completeness=part_completeness(lives, evidence.logged_failures, model),
        item_ages=ages,
        trend=repair_trend(lives) if entry.repairable else None,
    )


def by_urgency(part: PartAssessment) -> tuple[int, int, int, int, str]:
    """The key that puts changes for safety first, then others by saving, then by verdict."""
    decision = part.decision
    saving = round((decision.saving and decision.saving.value) or 0)
    acts = (decision.changes or bool(decision.task("redesign"))) * (1 + part.bears_on_safety)
    verdict = get_args(Verdict).index(part.verdict)
    return -acts, -saving, verdict, -part.logged_failures, part.part


def _mean_between_failures(evidence: PartEvidence, confidence: float) -> Estimate:
    given = evidence.metered_failures, evidence.running, evidence.logged_failures
    metered, running, logged = (np.array([each], dtype=np.float64) for each in given)
    means = mean_with_bounds(metered, running, metered, logged, confidence, evidence.dispersion)
    return Estimate(*(None if np.isnan(mean[0]) else float(mean[0]) for mean in means))


def _decide(
    entry: CatalogueEntry, model: Fit, logged: int, interval: float | None, settings: Settings
) -> tuple[Verdict, Replacement]:
    costs = entry.preventive_cost, entry.failure_cost
    blank = Replacement(
        "no-estimate",
        "minimal" if entry.repairable else "age",
        current_interval=interval,
        preventive_cost=costs[0],
        failure_cost=costs[1],
    )
    if not model.failures + model.suspensions:
        reason = N_("No life with a known position, fitting date and running could be rebuilt.")
        return "no-lives", replace(blank, reason=info("no-lives", reason))
    if not model.failures and not logged:
        return "no-failures", replace(blank, reason=model.reason)
    if model.failures < settings.min_failures:
        reason = N_("At least {least} failures are needed for a recommendation.")
        return "too-few", replace(
            blank, reason=info("too-few", reason, least=settings.min_failures)
        )
    if not isinstance(model.model, Weibull):
        return "no-estimate", replace(blank, reason=model.reason)
    if costs[0] is not None and costs[1] is not None:
        policy = minimal_repair if entry.repairable else age_replacement
        replacement = policy(model.model, costs[0], costs[1], interval)
    elif model.model.shape <= 1:
        replacement = replace(blank, status="run-to-failure", reason=NO_WEAR_OUT)
    else:
        reason = N_("A replacement age needs preventive_cost and failure_cost in the parts table.")
        replacement = replace(blank, reason=info("no-costs", reason))
    _shape, lower, upper = model.estimates["shape"]
    # A band with no upper end means that running to failure is within 1% of the best.
    pays = replacement.band is not None and replacement.band[1] is not None
    if upper is not None and upper < 1:
        return "early-failures", replacement
    if lower is None or lower <= 1:
        return "wear-out-unclear" if pays else "no-wear-out", replacement
    if replacement.status == "no-estimate":
        return "needs-costs", replacement
    return "replace" if pays else "does-not-pay", replacement


def _withheld(verdict: Verdict, policy: Replacement, why: Note) -> tuple[Verdict, Replacement]:
    """Take back a best age that may come from the dates of examinations alone."""
    if policy.status != "optimum" and verdict != "needs-costs":
        return verdict, policy
    kept = {
        name: getattr(policy, name)
        for name in ("current_interval", "preventive_cost", "failure_cost")
    }
    unclear = verdict in ("replace", "needs-costs", "does-not-pay")
    return "wear-out-unclear" if unclear else verdict, Replacement(
        "no-estimate", policy.policy, reason=why, **kept
    )


def _current_interval(
    entry: CatalogueEntry, pace: float | None, cautions: list[Note]
) -> float | None:
    """The interval in force, on the part's own meter. One on another is converted at `pace`."""
    interval, given, meter = entry.current_interval, entry.current_interval_meter, entry.meter
    if interval and given is None and meter == "days" and interval > _LONGEST_DAYS:
        template = N_(
            "The current interval has no unit, and with no readings it was taken as {days} days. "
            "Give its unit."
        )
        cautions.append(warning("interval-in-days", template, days=interval))
    if interval is None or given is None or given == meter:
        return interval
    if pace:
        template = N_("The current interval was given in {given} and converted at the mean pace.")
        cautions.append(info("interval-converted", template, given=meter_name(given)))
        return interval * pace
    template = N_(
        "The current interval is in {given}, for which there are no readings. It was not used."
    )
    cautions.append(warning("interval-not-used", template, given=meter_name(given)))
    return None
