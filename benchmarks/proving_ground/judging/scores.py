"""A kind's runs, summed up."""

from dataclasses import dataclass
from statistics import fmean

from scipy import stats

from proving_ground.depots.kind import Kind
from proving_ground.judging.runs import Run

ENOUGH_FAILURES = 50


@dataclass(frozen=True)
class Tally:
    held: int
    of: int

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.held + other.held, self.of + other.of)

    def __str__(self) -> str:
        return f"{self.held / self.of:.0%} of {self.of}" if self.of else "–"

    def chance_of_so_few(self, share: float) -> float:
        return float(stats.binom.cdf(self.held, self.of, share))

    def chance_of_so_many(self, share: float) -> float:
        return float(stats.binom.sf(self.held - 1, self.of, share))


@dataclass(frozen=True)
class Score:
    kind: Kind
    runs: int
    failures: float
    over_in_force: float
    over_best: float
    over_unstretched: float
    untold: str | None  # Why the data cannot tell the best policy.
    saving_kept: float | None
    stretched: int
    risk: float
    risk_in_force: float
    claims: dict[str, Tally]
    spares: Tally
    spares_ratio: float | None  # Forecast over used.


def score(kind: Kind, runs: list[Run]) -> Score:
    first, cost = runs[0], fmean(run.cost for run in runs)
    failures, used = fmean(run.failures for run in runs), sum(run.spares_used for run in runs)
    plain = sum(run.cost_in_force - run.cost_plain for run in runs if run.cost_plain is not None)
    claims: dict[str, Tally] = {}
    for claim in (claim for run in runs for claim in run.claims):
        claims[claim.task] = claims.get(claim.task, Tally(0, 0)) + Tally(int(claim.holds), 1)
    ranges = [run.spares_hold for run in runs if run.spares_hold is not None]
    return Score(
        kind=kind,
        runs=len(runs),
        failures=failures,
        over_in_force=cost / first.cost_in_force,
        over_best=cost / first.cost_best,
        over_unstretched=cost / first.cost_unstretched,
        untold=_untold(kind, first, failures),
        saving_kept=len(runs) * (first.cost_in_force - cost) / plain if plain > 0 else None,
        stretched=sum(run.stretched for run in runs),
        risk=fmean(run.risk for run in runs),
        risk_in_force=first.risk_in_force,
        claims=claims,
        spares=Tally(sum(ranges), len(ranges)),
        spares_ratio=sum(run.spares_total or 0 for run in runs) / used if used else None,
    )


def _untold(kind: Kind, run: Run, failures: float) -> str | None:
    """The rule for whether the data can tell the best. It never looks at the advice."""
    truth, records = kind.truth, kind.records
    if kind.guards_risk:
        return "risk rules"
    if run.cost_in_force <= 1.01 * run.cost_best:
        return None
    unseen = not (kind.in_force.inspect_every and records.inspections and records.defects)
    reasons = {
        "best is a stretch": run.cost_unstretched > 1.01 * run.cost_best,
        "few failures": failures < ENOUGH_FAILURES,
        "best age unseen": (run.best.replace_at or 0) > kind.fleet.ages[0],
        "work unlogged": records.planned == "unlogged" or (truth.delay and unseen),
        "cost missing": truth.delay and not records.inspection_cost,
        "part changed": truth.former,
        # Nothing then separates the scatter between assets from that between items.
        "confounded": len(truth.asset_scales) > 1 and records.positions < 1,
    }
    return next((reason for reason, applies in reasons.items() if applies), None)
