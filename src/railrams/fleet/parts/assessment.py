"""For each part: what its lives show, and what to do about it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.meters.meter_names import meter_name
from railrams.fleet.indices.formulas import MEANS
from railrams.fleet.parts.advice import Advice, advise
from railrams.fleet.parts.life_checks import LifeChecks, check_lives
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life import Estimate, Fit, Lifetimes, Weibull, fit
from railrams.life.fitting.fit_result import BoundsMethod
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
# From this share of a part's failures, a flaw in the records can move the fit.
_TELLING_SHARE = 0.1
# From here Fisher bounds are as good as likelihood-ratio bounds, and far quicker.
_MANY_FAILURES = 100

# A longer interval is more likely a distance.
_LONGEST_DAYS = 20 * 365


@dataclass(frozen=True)
class PartAssessment:
    """Ages are on the part's `meter`. `failures` and `suspensions` are the lives in the fit.

    A repairable part has no life distribution. Its `process` is the power-law process fitted to
    its failures, in the Weibull's two parameters. `mean` is the MTBF of one fitted item, and
    `yearly_use` what all the items fitted now run in a year.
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

    @property
    def fit(self) -> Fit:
        return self.process or self.weibull

    @property
    def b10(self) -> Estimate | None:
        return self.weibull.b_life(10) if self.weibull.model else None

    @property
    def extrapolated(self) -> bool | None:
        """Whether the best age lies beyond the oldest age observed."""
        interval = self.replacement.interval
        return None if interval is None or self.oldest_age is None else interval > self.oldest_age

    @property
    def keeps_current(self) -> bool:
        """Whether the current interval already costs within 1% of the best."""
        band, current = self.replacement.band, self.replacement.current_interval
        return bool(band and current and band[0] <= current <= (band[1] or current))

    @property
    def saving_per_year(self) -> float | None:
        """For the fleet, against the current interval, or against running to failure."""
        policy = self.replacement
        today = policy.current_cost_rate or policy.run_to_failure_cost_rate
        if today is None or policy.cost_rate is None:
            return None
        return (today - policy.cost_rate) * self.yearly_use


def assess_parts(
    history: History,
    lives: pl.DataFrame,
    indices: pl.DataFrame,
    settings: Settings,
) -> list[PartAssessment]:
    """`indices` are those for one fitted item. Parts come in order of urgency."""
    by_part = lives.partition_by("part", as_dict=True)
    items = {row["key"]: row for row in indices.iter_rows(named=True)}
    logged = dict(history.events["part"].filter(history.events["failure"]).value_counts().rows())
    nameless = logged.pop(None, 0)
    inferred = set(history.positions.filter("inferred")["part"])
    daily = {name: meter.daily() for name, meter in history.meters.items()}

    def assess(row: dict[str, Any]) -> PartAssessment | None:
        name, meter = row["part"], row["meter"]
        own = by_part.get((name,), lives.clear())
        used, current = own.filter("used"), own.filter("current")
        item, count = items.get(name, {}), logged.get(name, 0)
        passed_over = int((own["ended_by"] == "not-selected").sum())
        if passed_over and not count:
            return None
        model = fit_lives(used, settings)
        lifetimes = model.lives
        cautions = _cautions(own, lifetimes, count, passed_over, inferred=name in inferred)
        if nameless > _TELLING_SHARE * (nameless + sum(logged.values())) or (
            nameless and not count
        ):
            template = N_("{count:failure|failures} in the log named no part, and may belong here.")
            cautions.append(warning("failures-without-part", template, count=nameless))
        checks = None
        if model.model and model.failures >= settings.min_failures and not row["repairable"]:
            checks = check_lives(model, used)
            cautions += checks.cautions
        interval = _current_interval(row, history, cautions)
        verdict, replacement = _decide(row, model, count, interval, settings)
        weibull = model
        if row["repairable"]:
            reason = info(
                "repairable", N_("A repair does not renew this part, so it has no lives to fit.")
            )
            weibull = Fit("weibull", lifetimes[:0], bounding=model.bounding, _found=reason)
        return PartAssessment(
            part=name,
            name=row["name"],
            subsystem=row["subsystem"],
            meter=meter,
            repairable=row["repairable"],
            verdict=verdict,
            fitted=current.height,
            logged_failures=count,
            failures=model.failures,
            suspensions=model.suspensions,
            lives_left_out=own.height - used.height,
            oldest_age=float(lifetimes.age.max()) if len(lifetimes) else None,
            mean=Estimate(*(item.get(MEANS[meter][0] + end) for end in ("", "_lower", "_upper"))),
            yearly_use=365.25 * float(daily[meter][current["id"].to_numpy()].sum()),
            weibull=weibull,
            process=model if row["repairable"] else None,
            replacement=replacement,
            severity_level=row["severity_level"],
            grade=row["grade"],
            bears_on_safety=bool(row["bears_on_safety"]),
            cautions=tuple(cautions),
            checks=checks,
            advice=advise(replacement, model, checks, meter, settings),
        )

    # NumPy and Polars let go of the interpreter often enough for a second thread to pay.
    with ThreadPoolExecutor(2) as pool:
        parts = [part for part in pool.map(assess, history.parts.iter_rows(named=True)) if part]
    order = get_args(Verdict)
    return sorted(
        parts,
        key=lambda p: (
            order.index(p.verdict),
            -round(p.saving_per_year or 0),
            -p.logged_failures,
            p.part,
        ),
    )


def fit_lives(lives: pl.DataFrame, settings: Settings) -> Fit:
    lifetimes = Lifetimes(lives["age"], lives["failed"], entry=lives["entry"])
    bounds: BoundsMethod = "fisher" if lifetimes.failures >= _MANY_FAILURES else "likelihood"
    return fit(lifetimes, confidence=settings.confidence, bounds=bounds)


def _decide(
    row: dict[str, Any], model: Fit, logged: int, interval: float | None, settings: Settings
) -> tuple[Verdict, Replacement]:
    costs = row["preventive_cost"], row["failure_cost"]
    blank = Replacement(
        "no-estimate",
        "minimal" if row["repairable"] else "age",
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
    if None not in costs:
        policy = minimal_repair if row["repairable"] else age_replacement
        replacement = policy(model.model, *costs, interval)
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


def _current_interval(row: dict[str, Any], history: History, cautions: list[Note]) -> float | None:
    """On the part's own meter. One given on another is converted at the items' mean pace."""
    interval: float | None = row["current_interval"]
    given, meter = row["current_interval_meter"], row["meter"]
    if interval and given is None and meter == "days" and interval > _LONGEST_DAYS:
        template = N_(
            "The current interval has no unit, and with no readings it was taken as {days} days. "
            "Give its unit."
        )
        cautions.append(warning("interval-in-days", template, days=interval))
    if interval is None or given in (None, meter):
        return interval
    if pace := history.pace(row["part"], meter, given):
        template = N_("The current interval was given in {given} and converted at the mean pace.")
        cautions.append(info("interval-converted", template, given=meter_name(given)))
        return interval * pace
    template = N_(
        "The current interval is in {given}, for which there are no readings. It was not used."
    )
    cautions.append(warning("interval-not-used", template, given=meter_name(given)))
    return None


def _cautions(
    own: pl.DataFrame, lifetimes: Lifetimes, logged: int, passed_over: int, *, inferred: bool
) -> list[Note]:
    cautions = []
    if inferred:
        template = N_(
            "This part is not in the bill of materials, so its positions come from the log. Any "
            "position that never failed is missing, and the lives then look shorter than they are."
        )
        cautions.append(warning("positions-inferred", template))
    drawn = int((own["position_drawn"] & own["failed"] & own["used"]).sum())
    if drawn > _TELLING_SHARE * lifetimes.failures:
        template = N_(
            "For {count} of {failures:failure|failures} the position was drawn by lot. That pulls "
            "the shape towards 1 and can hide wear-out."
        )
        cautions.append(
            warning("positions-drawn", template, count=drawn, failures=lifetimes.failures)
        )
    lost = logged - int(own["failed"].sum()) - int((own["ended_by"] == "readings-end").sum())
    if own.height and lost > _TELLING_SHARE * logged:
        template = N_(
            "{count} of {failures:failure|failures} could not be tied to a position. The lives "
            "that they ended look longer than they were."
        )
        cautions.append(warning("failures-unplaced", template, count=lost, failures=logged))
    if passed_over:
        template = N_("{count:failure|failures} outside the filter ended lives as suspensions.")
        cautions.append(warning("failures-filtered", template, count=passed_over))
    return cautions
