"""A test's terms applied to the history: the running and the failures that count."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from fnmatch import fnmatchcase

import numpy as np
import polars as pl

from railrams.fleet.history.assets.class_words import TRAIN
from railrams.fleet.history.assets.spans import ALWAYS
from railrams.fleet.history.build import History, history_of
from railrams.fleet.history.clock import DAY, LONG_AGO, NEVER, Ints, moment
from railrams.fleet.history.events.clusters import material
from railrams.fleet.history.events.counting import DATED_EVENTS
from railrams.fleet.history.meters.meter import Meter
from railrams.fleet.history.meters.meter_names import meter_name
from railrams.fleet.history.observation import silent_ends
from railrams.fleet.indices import periods
from railrams.fleet.indices.period_scatter import scatter
from railrams.fleet.indices.period_totals import tally_totals
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life.lifetimes import Floats
from railrams.notes import Note, info, refusal, warning
from railrams.tables import Tables
from railrams.tables.event_kinds import EventKind
from railrams.tables.inputs.terms import MEASURES, Terms
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

EXCLUSIONS = {
    "not-selected": N_("passed over by {@only}"),
    "unit-not-in-test": N_("its unit does not take part"),
    "no-unit": N_("it names no unit"),
    "before-start": N_("before the test began"),
    "settling-in": N_("in the settling-in period"),
    "not-chargeable": N_("not chargeable"),
    "code-not-chargeable": N_("its code is not charged to the supplier"),
    "not-service-failure": N_("not a service failure"),
    "outside-readings": N_("outside the unit's readings"),
    "blank": N_("a blank cell leaves open whether it is a service failure"),
}
_OF_ANALYSIS_ONLY = (
    "no-part",
    "outside-readings",
    "assets-without-readings",
    "code-names-other-part",
    *("downtime-not-given", "repair-not-given", "cost-not-given"),
    # The verdict says for itself what clusters do to it.
    "failures-cluster",
)
_OF_SERVICE_ONLY = ("delay-not-given", "effect-not-given", "service-not-given")
_MONTH = 30.44 * DAY
_SHOWN = DATED_EVENTS.pick("date asset code part source row")
_RUNNING = ("running", float, "on the measure's meter: the units' so far, or the period's")
COUNTED_FAILURES = FrameSchema(_SHOWN, _RUNNING)
COUNTED_PERIODS = FrameSchema(("period", str, "its name"), _RUNNING, ("failures", int, "counted"))
EXCLUDED_FAILURES = FrameSchema(_SHOWN, ("reason", str, "a key of EXCLUSIONS"))


@dataclass(frozen=True)
class Record:
    """The running and the failures that count in a test.

    `rows` are `COUNTED_FAILURES` or `COUNTED_PERIODS`, and `total` is all the running. `units` is
    how many assets take part. `dispersion` is above 1 where failures cluster, and `looks` are the
    months, or periods, so far. Of a log, `running_at_worst` has the running at every failure that
    may count for all that blank cells tell, and `running_at_best` at those that surely do.
    """

    measure: str
    rows: pl.DataFrame
    total: float
    units: int | None
    excluded: pl.DataFrame
    dispersion: float = 1.0
    looks: int = 1
    running_at_worst: Floats = field(default_factory=lambda: np.zeros(0))
    running_at_best: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def is_totals(self) -> bool:
        return "period" in self.rows

    @property
    def failures(self) -> int:
        return int(self.rows["failures"].sum()) if self.is_totals else self.rows.height

    @property
    def fewest(self) -> int:
        """The failures that count whatever the blank cells hold."""
        return self.failures if self.is_totals else self.running_at_best.size

    @property
    def most(self) -> int:
        """The failures that count if every blank cell is at its worst."""
        return self.failures if self.is_totals else self.running_at_worst.size


def _matching(names: pl.Series, globs: Sequence[str]) -> pl.Series:
    wanted = [glob.casefold() for glob in globs]
    kept = [
        name
        for name in names.drop_nulls().unique()
        if any(name.casefold() == glob or fnmatchcase(name.casefold(), glob) for glob in wanted)
    ]
    return names.is_in(kept).fill_null(False)


def _check_units(names: pl.Series, terms: Terms) -> None:
    if unknown := [glob for glob in terms.assets if not _matching(names, [glob]).any()]:
        template = N_("The terms name units that are not in the records: {names}.")
        raise refusal("unknown-asset", template, names=unknown)


def _measure(terms: Terms, has_distance: bool) -> str:
    return terms.measure or ("mdbf" if has_distance else "mtbf")


def _bearing_on(measure: str, notes: list[Note], passed_over: Sequence[str]) -> list[Note]:
    codes = (*passed_over, *(() if "s" in measure else _OF_SERVICE_ONLY))
    return [note for note in notes if note.code not in codes]


def _no_running(measure: str) -> Exception:
    template = N_("The records hold no {meter} for the test to count.")
    return refusal("no-running", template, meter=meter_name(MEASURES[measure]))


def _from_start(totals: pl.DataFrame, start: datetime, notes: list[Note]) -> pl.DataFrame:
    """The periods that begin at the start or later. The others are named."""
    begins = totals.select(periods.begins(pl.col("period"))).to_series()
    if begins.null_count():
        template = N_("The periods are not dates, so all were taken to follow the start ({start}).")
        notes.append(warning("start-not-applied", template, start=start))
        return totals
    early = totals.filter(begins < start)
    if early.height == totals.height:
        template = N_("No period begins on or after the test's start ({start}).")
        raise refusal("empty-period", template, start=start)
    if early.height:
        template = N_(
            "Left out the periods that begin before the test's start ({start}), whole, with "
            "their {count:failure|failures}: {names}."
        )
        level = info if (begins == start).any() else warning
        values = {"count": int(early["failures"].sum()), "start": start}
        names = early["period"].unique().sort().to_list()
        notes.append(level("periods-before-start", template, names=names, **values))
    return totals.filter(begins >= start)


def from_totals(tables: Tables, terms: Terms, settings: Settings, notes: list[Note]) -> Record:
    """The test's record from period totals."""
    totals = tables["totals"]
    measure = _measure(terms, totals["distance"].count() > 0)
    if terms.assets != ("*",):
        _check_units(totals["asset"], terms)
        totals = totals.filter(_matching(totals["asset"], terms.assets))
    if settings.start:
        totals = _from_start(totals, settings.start, notes)
    if terms.stated:
        template = N_(
            "Totals cannot be sorted failure by failure. They were taken to leave out the "
            "settling-in period and the failures that are not charged."
        )
        notes.append(warning("terms-not-applied", template))
    found = list[Note]()
    _whole, monthly, _sums = tally_totals(totals, replace(settings, since=None), found)
    notes += _bearing_on(measure, found, ("failures-cluster",))
    fleet, meter = monthly.filter(level="fleet"), MEASURES[measure]
    if meter not in fleet or not fleet[meter].sum():
        raise _no_running(measure)
    counted = (
        "service_failures" if "s" in measure and totals["service_failures"].count() else "failures"
    )
    if "s" in measure and counted == "failures":
        template = N_("The failures in the totals were taken as service failures.")
        notes.append(info("taken-as-service", template))
    lost = any(note.code in ("unreadable-rows", "too-many-fields") for note in tables.notes)
    if (
        lost
        or fleet[counted].null_count()
        or (fleet[f"failures_in_{meter}"] != fleet["failures"]).any()
        or fleet[meter].null_count()
    ):
        template = N_(
            "A verdict needs the running and the failures of every period. Fill in or mend the "
            "rows."
        )
        raise refusal("periods-incomplete", template, [p for note in notes for p in note.places])
    rows = COUNTED_PERIODS.check(fleet.select(period="month", running=meter, failures=counted))
    periods.note_missing_periods(rows["period"].to_list(), notes)
    dispersion = scatter(rows["failures"].to_numpy(), rows["running"].to_numpy())
    total = float(rows["running"].sum())
    return Record(measure, rows, total, None, pl.DataFrame(), dispersion, rows.height)


def from_log(tables: Tables, terms: Terms, settings: Settings, notes: list[Note]) -> Record:
    """The test's record from a log with its readings."""
    frames = {n: rows for n, rows in tables.frames.items() if n not in ("bom", "parts", "fmea")}
    history, found = history_of(replace(tables, frames=frames), settings)
    measure = _measure(terms, "distance" in history.meters)
    notes += _bearing_on(measure, found, _OF_ANALYSIS_ONLY)
    meter, top = history.meters.get(MEASURES[measure]), history.register.top_stays
    if meter is None:
        raise _no_running(measure)
    _check_units(top["asset"], terms)
    stays = _stays_in_test(history, terms, notes)
    chosen = stays["id"].unique().sort().to_numpy()
    settling_ends, units = _settling_ends(history, meter, terms), chosen[meter.known[chosen]]
    if terms.assets != ("*",) and units.size < chosen.size:
        template = N_("The terms name units that have no readings: {names}.")
        bare = history.register.frame["asset"].gather(chosen[~meter.known[chosen]])
        raise refusal("no-running", template, names=bare.to_list())
    begins = np.maximum(settling_ends, meter.first)[units]
    failures = history.events.filter(kind=EventKind.FAILURE).sort("at", "id", "source", "row")
    has_delays = failures["delay_minutes"].count() or failures["effect"].count()
    if "s" in measure and failures.height and not has_delays:
        template = N_("To tell service failures, the log needs a delay_minutes or effect column.")
        raise refusal("no-delays", template)
    failures = failures.with_columns(
        reason=_reasons(failures, history, meter, terms, measure, chosen, settling_ends)
    )
    counted = pl.col("reason").is_null()
    possible = failures.filter(counted | (pl.col("reason") == "blank"))
    stays = stays.join(
        pl.DataFrame({"id": units, "begins": begins}), on="id", maintain_order="left"
    )
    running = _running(meter, stays, np.append(possible["at"].to_numpy(), NEVER))
    if not running[-1] > 0:
        raise _no_running(measure)
    notes += _warnings(failures, history, terms, units, int(begins.min()))
    possible = possible.with_columns(running=running[:-1])
    return Record(
        measure,
        COUNTED_FAILURES.check(possible.filter(counted).select(COUNTED_FAILURES.names)),
        float(running[-1]),
        units.size,
        EXCLUDED_FAILURES.check(failures.drop_nulls("reason").select(EXCLUDED_FAILURES.names)),
        _dispersion(possible if possible.height else failures, measure),
        max(
            round((min(meter.last[units].max(), history.observation.last) - begins.min()) / _MONTH),
            1,
        ),
        possible["running"].to_numpy(),
        possible.filter(counted, ~pl.col("blank_chargeable"))["running"].to_numpy(),
    )


def _dispersion(failures: pl.DataFrame, measure: str) -> float:
    column = pl.col("service_dispersion" if "s" in measure else "dispersion")
    return float(failures.select(material(column.mean())).item())


def _stays_in_test(history: History, terms: Terms, notes: list[Note]) -> pl.DataFrame:
    """The stays of the units that take part. Beside trains, fixed plant takes no part."""
    stays = history.register.top_stays
    stays = stays.filter(_matching(stays["asset"], terms.assets))
    if stays["asset_class"].n_unique() > 1:
        template = N_(
            "The test is of the trains alone, without {count:asset|assets} of fixed plant. To test "
            "those, name only them as the units."
        )
        count = stays.filter(pl.col("asset_class") != TRAIN)["id"].n_unique()
        notes.append(warning("fixed-plant-not-in-test", template, count=count))
        stays = stays.filter(asset_class=TRAIN)
    return stays if history.register.has_moves else stays.with_columns(**ALWAYS)


def _warnings(
    failures: pl.DataFrame, history: History, terms: Terms, units: Ints, start: int
) -> Iterator[Note]:
    unplaced = failures.filter(pl.col("reason").is_in(["no-unit", "outside-readings"]))
    template = N_("{count:failure|failures} could not be placed in the test, and may belong in it.")
    yield from about_rows(warning, "failures-unplaced", template, unplaced, "date")
    if terms.start and (log := silent_ends(history.events, start, start)[0]) is not None:
        template = N_(
            "The test begins on {start}, but the log only on {log}. The time between counts as "
            "free of failures, so check that the log is whole."
        )
        yield warning("log-starts-quietly", template, start=moment(start), log=moment(log))
    if terms.settling_days and (history.register["in_service"][units] <= LONG_AGO).any():
        template = N_(
            "Some units have no in_service date. Their settling-in was counted from the test's "
            "start, or from their first reading if that is later."
        )
        yield warning("settling-in-assumed", template)
    codes = terms.not_chargeable_codes
    if unused := [glob for glob in codes if not _matching(failures["code"], [glob]).any()]:
        template = N_("No failure has these codes, which the terms do not charge: {names}.")
        yield warning("codes-unused", template, names=unused)


def _settling_ends(history: History, meter: Meter, terms: Terms) -> Ints:
    """When each asset's settling-in ends."""
    entered, start = history.register["in_service"], history.observation.start
    seen = np.where(meter.known & (terms.settling_days > 0), np.maximum(meter.first, start), start)
    return np.where(entered > LONG_AGO, entered, seen) + round(terms.settling_days * DAY)


def _reasons(
    failures: pl.DataFrame,
    history: History,
    meter: Meter,
    terms: Terms,
    measure: str,
    chosen: Ints,
    settling_ends: Ints,
) -> pl.Series:
    """Why each failure does not count in the test, or null where it does."""
    register, roots, at = history.register, failures["root"].to_numpy(), failures["at"].to_numpy()
    nameless = roots == register.nameless
    # A failure of no named unit belongs to the test only if every unit then running does.
    classes = register.frame["asset_class"].gather(chosen).unique().implode()
    peers = register.top_stays.filter(pl.col("asset_class").is_in(classes))
    everyone = chosen.size == peers["id"].n_unique()
    other_class = ~failures["asset_class"].is_in(classes).to_numpy()
    starts = history.observation.starts[chosen]
    settling = ((starts <= at[nameless, None]) & (at[nameless, None] < settling_ends[chosen])).any(
        axis=1
    )
    unsure = nameless.copy()
    unsure[nameless] = settling | (not everyone)
    away = ~nameless & ~register.stays["selected"].to_numpy()[register.stay_numbers(roots, at)]
    blank = failures["blank_service"].to_numpy() & ("s" in measure)
    rules = {
        "not-selected": ~failures["selected"].to_numpy() | away,
        "unit-not-in-test": (~nameless & ~np.isin(roots, chosen)) | other_class,
        "before-start": at < history.observation.start,
        "settling-in": ~nameless & (at < settling_ends[roots]),
        "not-chargeable": ~failures["chargeable"].to_numpy(),
        "code-not-chargeable": _matching(failures["code"], terms.not_chargeable_codes).to_numpy(),
        "not-service-failure": ~failures["service"].to_numpy() & ("s" in measure) & ~blank,
        "no-unit": unsure,
        "outside-readings": ~meter.covers(roots, at),
        "blank": blank,
    }
    return pl.Series(np.select(list(rules.values()), list(rules), ""), dtype=pl.String).replace(
        "", None
    )


def _running(meter: Meter, stays: pl.DataFrame, moments: Ints) -> Floats:
    """What all the units had run in the test by each moment, in their `stays` after it `begins`."""
    total = np.zeros(moments.size)
    for unit, begins, since, until in stays["id", "begins", "since", "until"].rows():
        own, start = np.array([unit]), min(max(begins, since), until)
        at_start = meter.reading(own, np.array([start]))
        total += meter.reading(own, np.clip(moments, start, until)) - at_start
    return total
