"""How often bounds and verdicts mislead, on simulated depots whose truth is known.

The simulator shares nothing with the product's model of clusters. Name the parts to run, of
`bounds`, `totals`, `blanks`, `tests` and `looks`, or none for all. It exits 1 if a case that the
method claims to cover falls below 93%.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np
import polars as pl

from railrams import Settings, Tables, Terms, analyze, demonstrate
from railrams.demonstration.plan_request import PlanRequest
from railrams.fleet.history.build import history_of
from railrams.fleet.history.events.clusters import material, with_dispersions
from railrams.fleet.history.observation import Observation
from railrams.fleet.indices.count_bounds import count_bounds
from railrams.fleet.indices.drill_down import Scope, breakdown
from railrams.fleet.indices.formulas import rolling, with_indices
from railrams.fleet.indices.target_verdicts import judged

START, KM_A_DAY, MDBF, LEAST = datetime(2020, 1, 1), 300.0, 15_000.0, 0.93
RUN_IN = 730
Sizes = Callable[[np.random.Generator, int], np.ndarray]
# How many failures a fault causes, and the mean of that.
SIZES: dict[str, tuple[Sizes, float]] = {
    "one": (lambda random, n: np.ones(n, dtype=int), 1),
    "mild": (lambda random, n: 1 + (random.random(n) < 0.25), 1.25),
    "geometric": (lambda random, n: random.geometric(0.5, n), 2),
    "three": (lambda random, n: np.full(n, 3), 3),
    "rogue": (lambda random, n: np.where(random.random(n) < 0.05, 15, 1), 1.7),
}


@dataclass(frozen=True)
class Depot:
    """A simulated fleet. `gap` is the mean days between a fault's failures."""

    trains: int = 24
    lines: int = 4
    days: int = 730
    parts: int = 3
    mdbf: float = MDBF
    sizes: str = "geometric"
    gap: float = 3
    unequal: float = 0
    season: float = 0
    misnamed: bool = False
    storms: bool = False
    service: float = 1
    blank: float = 0

    def simulate(self, random: np.random.Generator) -> Tables:
        draw, mean_size = SIZES[self.sizes]
        weights = np.exp(self.unequal * random.normal(size=(self.trains // self.lines, self.lines)))
        weights = (weights / weights.mean(axis=0)).ravel()
        span, peak = self.days + RUN_IN, 1 + self.season
        faults = random.poisson(weights * peak * span * KM_A_DAY / self.mdbf / mean_size)
        train = np.repeat(np.arange(self.trains), faults)
        began = random.uniform(-RUN_IN, self.days, train.size)
        kept = random.uniform(0, peak, train.size) < 1 + self.season * np.sin(began / 58.09)
        train, began = train[kept], began[kept]
        sizes = draw(random, train.size)
        fault = np.repeat(np.arange(train.size), sizes)
        waited = np.cumsum(random.exponential(self.gap, fault.size))
        day = began[fault] + waited - waited[np.cumsum(sizes) - sizes][fault]
        part = random.integers(self.parts, size=train.size)[fault]
        part = random.integers(self.parts, size=fault.size) if self.misnamed else part
        train = random.integers(self.trains, size=fault.size) if self.storms else train[fault]
        delay = 9.0 * (random.random(fault.size) < self.service)
        # The long delays are the likelier to be left blank, which is the harmful way round.
        delay[random.random(fault.size) < self.blank * np.where(delay > 0, 1, 0.7)] = np.nan
        names = pl.Series([f"T{n:03}" for n in range(self.trains)])
        log = pl.DataFrame(
            {
                "date": np.datetime64(START, "us") + (day * 86_400).astype("timedelta64[s]"),
                "asset": names.gather(train),
                "part": pl.Series(part).cast(pl.String),
                "delay_minutes": pl.Series(delay, nan_to_null=True),
            }
        ).filter((day >= 0) & (day < self.days))
        lines = pl.Series(np.arange(self.trains) % self.lines).cast(pl.String)
        usage = pl.concat(
            pl.DataFrame({"asset": names, "date": START + timedelta(n), "distance": n * KM_A_DAY})
            for n in (0, self.days)
        )
        assets = pl.DataFrame({"asset": names, "line": lines, "in_service": START})
        return Tables({"events": log.sort("date"), "usage": usage, "assets": assets})


# Each case, and whether the method claims to cover it.
BOUNDS = {
    "Independent failures": (Depot(sizes="one"), True),
    "Independent, unequal trains, a season": (Depot(sizes="one", unequal=0.8, season=0.7), True),
    "A quarter recur once": (Depot(sizes="mild"), True),
    "Half recur, and half of those again": (Depot(), True),
    "Always three, within hours": (Depot(sizes="three", gap=0.1), True),
    "One fault in 20 fails 15 times": (Depot(sizes="rogue"), True),
    "Recurrences a month apart": (Depot(gap=30), True),
    "Recurrences logged under other parts": (Depot(parts=20, misnamed=True), True),
    "Clusters, unequal trains, a season": (Depot(unequal=0.8, season=0.7), True),
    "Clusters, two trains": (Depot(trains=2, lines=1), True),
    "One in 20 fails 15 times, six trains": (Depot(trains=6, lines=1, sizes="rogue"), False),
    "Recurrences three months apart": (Depot(gap=90), False),
    "Storms that strike several trains": (Depot(storms=True, gap=0.1), False),
}


def covers(rows: pl.DataFrame, index: str, truth: float) -> list[bool]:
    lower, upper = rows[f"{index}_lower"], rows[f"{index}_upper"].fill_null(np.inf)
    return ((lower <= truth) & (truth <= upper)).drop_nulls().to_list()


def dispersions(depot: Depot, log: pl.DataFrame) -> pl.DataFrame:
    """The product's estimate on a log, without the rest of the history, which takes far longer."""
    events = log.select(
        "part",
        root=pl.col("asset").str.slice(1).cast(pl.Int64),
        at=(pl.col("date") - START).dt.total_seconds(),
        failure=True,
        service=False,
        blank_service=False,
        **dict.fromkeys(("code", "subsystem", "found"), pl.lit(None, pl.String)),
    )
    end = depot.days * 86_400
    seen = Observation(0, end, end, 0, np.zeros(depot.trains, int), np.full(depot.trains, end))
    return with_dispersions(events, seen, [])


def bounds(runs: int = 600) -> bool:
    print("| Simulated depot | Fleet | Lines | Trains | Months | Fleet, exact | Widened | By |")
    holds = True
    for seed, (name, (depot, claimed)) in enumerate(BOUNDS.items()):
        random, spread, covered = np.random.default_rng(seed), [], []
        for _run in range(runs):
            events = dispersions(depot, depot.simulate(random)["events"])
            spread.append(events.select(material(pl.col("dispersion").mean())).item())
            root, month = events["root"].to_numpy(), events["at"].to_numpy() * 24 // 86_400 // 730
            levels = [(0 * root, 1), (root % depot.lines, depot.lines)]
            levels += [(root, depot.trains), (month, 24), levels[0]]
            covered.append([])
            for (key, size), dispersion in zip(levels, [*spread[-1:] * 4, 1], strict=True):
                counts = np.bincount(key, minlength=size).astype(float)
                lower, upper = count_bounds(counts, counts, dispersion, 0.95)
                truth = depot.trains * depot.days * KM_A_DAY / depot.mdbf / size
                covered[-1].append(np.mean((lower <= truth) & (truth <= upper)))
        shares = np.mean(covered, axis=0)
        if depot.season:
            # Unequal trains, and months of a season, do not have the fleet's truth.
            shares[2:4] = np.nan
        cells = " | ".join(f"{each:.1%}".replace("nan%", "") for each in shares)
        widened = np.mean(np.array(spread) > 1)
        print(f"| {name} | {cells} | {widened:.0%} | {np.median(spread):.1f} |", flush=True)
        holds &= not claimed or np.nanmin(shares[:4]) >= LEAST
    return holds


def totals(runs: int = 500) -> bool:
    """Each asset of a table of totals is judged by itself, so each is one run."""
    print("| Monthly totals | Months | Covered | Widened |")
    random, holds = np.random.default_rng(1), True
    for sizes, months in ("one", 24), ("mild", 24), ("geometric", 12), ("geometric", 24):
        draw, mean_size = SIZES[sizes]
        counts = [draw(random, n).sum() for n in random.poisson(15 / mean_size, runs * months)]
        rows = {
            "asset": np.repeat([f"A{n}" for n in range(runs)], months),
            "period": [f"{2020 + n // 12}-{n % 12 + 1:02}" for n in range(months)] * runs,
            "failures": counts,
            "distance": 15 * MDBF,
        }
        found = analyze(Tables({"totals": pl.DataFrame(rows)})).indices.filter(level="asset")
        share = np.mean(covers(found, "mdbf", MDBF))
        print(f"| {sizes} | {months} | {share:.1%} | {(found['dispersion'] > 1).mean():.0%} |")
        holds &= share >= LEAST or sizes != "one"
    return holds


def blanks(runs: int = 30) -> bool:
    print(
        "| Long delays left blank | Lines covered | Falsely met | The same, with blanks as zero |"
    )
    holds = True
    for blank in 0.05, 0.3, 0.7:
        depot, truth = Depot(lines=6, service=0.4, blank=blank), MDBF / 0.4
        random, covered, met = np.random.default_rng(2), [], [[], []]
        for _run in range(runs):
            tables = depot.simulate(random)
            for trusted, found in zip(((), ("delay",)), met, strict=True):
                settings = Settings(trust_blanks=trusted)
                history, _notes = history_of(tables, settings)
                rows = with_indices(breakdown(history, Scope(), "line", settings), settings, "km")
                covered += [] if trusted else covers(rows, "mdbsf", truth)
                found += statuses(rows, "mdbsf", truth)["status"].eq("met").to_list()
        print(f"| {blank:.0%} |", *(f"{np.mean(each):.1%} |" for each in (covered, *met)))
        holds &= np.mean(covered) >= LEAST and np.mean(met[0]) <= 1 - LEAST
    return holds


def statuses(rows: pl.DataFrame, index: str, target: float) -> pl.DataFrame:
    """Judge each row of indices by itself against one target."""
    rows = rows.with_columns(level=pl.lit("subsystem"), key=pl.int_range(pl.len()).cast(pl.String))
    goals = rows.select("level", "key", index=pl.lit(index), target=target)
    return judged(goals, rows, pl.Series(dtype=pl.String), 0.95)


def tests(runs: int = 150) -> bool:
    print(
        "| Plan | Clusters | Risk | Agreed | Plan's rule | Said to be | Verdict | Right verdict |"
    )
    holds = True
    for plan, sizes in ("IX-D", "geometric"), ("III-D", "three"):
        terms = Terms(MDBF, PlanRequest(plan))
        agreed = terms.request.plan()
        for wrong, right, truth in ("accept", "reject", 1), ("reject", "accept", agreed.ratio):
            depot = Depot(trains=12, lines=1, sizes=sizes, gap=1, mdbf=truth * MDBF)
            random = np.random.default_rng(3)
            found = [demonstrate(depot.simulate(random), terms) for _run in range(runs)]
            name = "true_beta" if wrong == "accept" else "true_alpha"
            said = np.median([getattr(each.grounds, name) for each in found])
            by_plan = np.mean([each.grounds.by_plan == wrong for each in found])
            false, true = (
                np.mean([e.verdict.decision == d for e in found]) for d in (wrong, right)
            )
            figures = getattr(agreed, name), by_plan, said, false, true
            print(
                f"| {plan} | {sizes} | {name} |", *(f"{each:.1%} |" for each in figures), flush=True
            )
            holds &= false <= getattr(agreed, name) + 1 - LEAST
    return holds


def looks(runs: int = 2000) -> bool:
    """The truth is on the target, where a false verdict is likeliest."""
    print("| Failures a month | Years | Ever met | Ever missed | Ever met, by 95% bounds |")
    holds, settings = True, Settings()
    for rate, years in (1, 5), (10, 2), (10, 5), (300, 5), (10, 10):
        months = pl.date_range(date(2020, 1, 1), date(2019 + years, 12, 1), "1mo", eager=True)
        counts = np.random.default_rng(4).poisson(rate, runs * months.len())
        monthly = pl.DataFrame(
            {
                "level": "subsystem",
                "key": np.repeat(np.arange(runs), months.len()).astype(str),
                "month": months.dt.strftime("%Y-%m").to_list() * runs,
            }
        ).with_columns(per=pl.lit("asset"), partial=False, distance=rate * MDBF, failures=counts)
        monthly = monthly.with_columns(failures_in_distance="failures")
        sums = pl.col("distance", "failures", "failures_in_distance").cum_sum().over("key")
        ever = np.zeros((3, runs), dtype=bool)
        for tallies in monthly.with_columns(sums), rolling(monthly):
            found = statuses(with_indices(tallies, settings, "km"), "mdbf", MDBF)
            wrong = [found["status"] == "met", found["status"] == "missed"]
            wrong.append(found["single_look"] == "met")
            ever |= np.reshape([each.to_numpy() for each in wrong], (3, runs, -1)).any(axis=2)
        print(f"| {rate} | {years} |", *(f"{each:.1%} |" for each in ever.mean(axis=1)), flush=True)
        holds &= ever[:2].mean(axis=1).max() <= 1 - LEAST or years > 5
    return holds & clustered_looks()


def clustered_looks(runs: int = 3, months: int = 36) -> bool:
    """The log is analysed afresh each month, so that its clusters are only as clear as by then."""
    depot, random = Depot(trains=600, lines=100, days=1096), np.random.default_rng(5)
    ever = []
    for _run in range(runs):
        tables, met = depot.simulate(random), np.zeros(depot.lines, dtype=bool)
        for month in range(1, months + 1):
            settings = Settings(until=START + timedelta(round(30.44 * month)))
            history, _notes = history_of(tables, settings)
            by_month = breakdown(history, Scope(), "line", settings, monthly=True)
            last_year = rolling(by_month).filter(pl.col("month") == pl.col("month").max())
            for tallies in breakdown(history, Scope(), "line", settings), last_year:
                found = statuses(with_indices(tallies, settings, "km"), "mdbf", MDBF)
                met |= (found["status"] == "met").to_numpy()
        ever += met.tolist()
    print(
        f"Clustered lines of 6 trains, {months} looks: {np.mean(ever):.1%} of {len(ever)} ever met"
    )
    return bool(np.mean(ever) <= 1 - LEAST)


if __name__ == "__main__":
    parts = {each.__name__: each for each in (bounds, totals, blanks, tests, looks)}
    held = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(held))
