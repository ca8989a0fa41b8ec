"""Tallies from an operator's own sums for each period."""

import re

import numpy as np
import polars as pl
from scipy.optimize import nnls

from railrams.fleet.history.events.clusters import DISPERSIONS
from railrams.fleet.history.meters.meter_names import meter_name
from railrams.fleet.indices import periods
from railrams.fleet.indices.formulas import TALLIES, TALLY_ROWS
from railrams.fleet.indices.period_scatter import scatter
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, info, refusal, warning
from railrams.tables import Tables
from railrams.tables.cells import words
from railrams.tables.cells.text import key
from railrams.tables.row_notes import about_rows

_LABELS = ("level", "key", "per", "month", "partial")
_LEAST_PERIODS = 6
_MOST_ASSETS = 300


def uses_totals(tables: Tables) -> tuple[bool, list[Note]]:
    """Whether to go by period totals. A log goes first, and tables with neither are refused."""
    has_log, has_totals = tables["events"].height > 0, tables["totals"].height > 0
    if has_log and has_totals:
        template = N_("The totals table was not used, because there is a log.")
        return False, [info("totals-not-used", template)]
    if has_log or has_totals:
        return has_totals, []
    if "events" in tables and tables["usage"].height:
        template = N_("The log has no rows. All the running counts as free of failures.")
        return False, [warning("empty-log", template)]
    template = N_(
        "There are no failures to analyse: give a log (events) with rows, or period totals. "
        "What was read: {found}.[[ To say what a file holds, give {@tables:NAME=events}.||]]"
    )
    found = [f"{source.name} = {source.table}" for source in tables.sources]
    raise refusal("no-events", template, found=found or list(tables.frames))


def tally_totals(
    totals: pl.DataFrame, settings: Settings, notes: list[Note]
) -> tuple[pl.DataFrame, pl.DataFrame, list[str]]:
    """Tallies for the fleet and each asset: over the whole time, and for each period.

    Also the assets that are totals of the others.
    """
    rows = _within(_without_subtotals(totals.filter("selected"), notes), settings)
    meters = [name for name in ("distance", "hours") if rows[name].count()]
    if settings.speed and "distance" in meters:
        rows = rows.with_columns(pl.col("hours").fill_null(pl.col("distance") / settings.speed))
        meters = ["distance", "hours"]
    if meters:
        template = N_(
            "{count:row has|rows have} no {meter}. Their failures are counted, but left out of "
            "the means."
        )
        bare, name = rows.filter(pl.col(meters[0]).is_null()), meter_name(meters[0])
        notes += about_rows(warning, "outside-readings", template, bare, meters[0], meter=name)
    template = N_(
        "{count:row shares|rows share} an asset and a period with another, and were added together."
    )
    repeated = rows.filter(pl.struct("asset", "period").is_duplicated())
    notes += about_rows(warning, "periods-added", template, repeated, "period")
    rows = _with_counts(rows, meters, settings, notes)
    sums = [_sum(name) for name in TALLIES if name in rows]
    rows = rows.with_columns(month="period")
    by_asset = rows.group_by("asset", "month").agg(sums)
    if meters:
        periods.note_running_totals(by_asset, meters[0], notes)
    aggregates = _aggregates(by_asset, meters[:1])
    is_total = pl.col("asset").fill_null("").is_in(aggregates)
    # In a period that has nothing else, the total is all that is known.
    largest = pl.col("failures").rank("ordinal", descending=True).over("month") == 1
    parts = by_asset.sort("asset").filter(~is_total | (is_total.all().over("month") & largest))
    if parts.height < by_asset.height:
        template = N_(
            "Some rows look like totals of the others: {names}. They are shown, but left out of "
            "the fleet's figures, so that nothing counts twice.[[ {@only} chooses the rows "
            "yourself.||]]"
        )
        notes.append(
            warning("rows-look-like-totals", template, names=[name or "-" for name in aggregates])
        )
    fleet = parts.group_by("month").agg(sums).with_columns(level=pl.lit("fleet"), key=pl.lit("all"))
    assets = (
        by_asset.drop_nulls("asset").rename({"asset": "key"}).with_columns(level=pl.lit("asset"))
    )
    monthly = (
        pl.concat([fleet, assets], how="diagonal")
        .with_columns(per=pl.lit("asset"), partial=False)
        .sort(pl.col("level") != "fleet", "key", pl.col("month").str.zfill(4))
        .select(name for name in TALLY_ROWS.names if name in rows or name in _LABELS)
    )
    overall = monthly.group_by("level", "key", "per", maintain_order=True).agg(sums)
    if meters:
        dispersions = _dispersions(monthly, meters[0], notes)
        overall, monthly = (
            each.join(dispersions, on=["level", "key"], how="left", maintain_order="left")
            for each in (overall, monthly)
        )
    return TALLY_ROWS.check(overall), TALLY_ROWS.check(monthly), aggregates


def _with_counts(
    rows: pl.DataFrame, meters: list[str], settings: Settings, notes: list[Note]
) -> pl.DataFrame:
    """Add the counts within each meter. Any failure of a row that is blank may be a service one."""
    counts, service = {"failures": pl.col("failures")}, pl.col("service_failures")
    if rows["service_failures"].count():
        if "delay" in settings.trust_blanks:
            rows = rows.with_columns(service.fill_null(0))
        rows = rows.with_columns(
            known_service=service.fill_null(0), blank_service=pl.col("failures") * service.is_null()
        )
        counts |= {"service": pl.col("known_service"), "blank_service": pl.col("blank_service")}
        template = N_(
            "{count:row gives|rows give} no service failures, which may be none or all of the "
            "failures. Both extremes are given. If a blank means none, "
            "[[give {@trust_blanks:delay}||write 0]]."
        )
        blank = rows.filter(pl.col("blank_service") > 0)
        notes += about_rows(warning, "service-not-given", template, blank, "service_failures")
    return rows.with_columns(
        (count * pl.col(meter).is_not_null()).alias(f"{name}_in_{meter}")
        for name, count in counts.items()
        for meter in meters
    )


def _dispersions(monthly: pl.DataFrame, meter: str, notes: list[Note]) -> pl.DataFrame:
    """The dispersions of the fleet and of each asset, by the scatter of their own periods."""
    service = pl.col("service_failures") if "service_failures" in monthly else pl.lit(None)
    series = monthly.select(
        "level", "key", meter, failures=f"failures_in_{meter}", service=service.cast(pl.Float64)
    )
    found = []
    for (level, name), own in series.group_by("level", "key", maintain_order=True):
        running = own[meter].to_numpy()
        of_all, of_service = (scatter(own[n].to_numpy(), running) for n in ("failures", "service"))
        found.append((level, name, of_all, of_service))
        if level == "fleet" and max(of_all, of_service) > 1:
            template = N_(
                "The periods' counts vary about {times:.1f} times as much as those of independent "
                "failures, and the bounds have been widened to match."
            )
            notes.append(warning("failures-cluster", template, times=max(of_all, of_service)))
    return pl.DataFrame(found, ["level", "key", *DISPERSIONS.names], orient="row")


def _sum(name: str) -> pl.Expr:
    """Sum a tally, to null where nothing is given. Service failures need every row."""
    column = pl.col(name)
    given = column.null_count() == 0 if name == "service_failures" else column.count() > 0
    return pl.when(given).then(column.sum())


def _without_subtotals(rows: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Leave out a year or quarter whose own months or quarters are there too."""
    year = pl.col("period").str.extract(r"^(\d{4})-")
    month = pl.col("period").str.extract(r"-(\d\d)$").cast(pl.Int32)
    wider = pl.concat(
        rows.select("asset", period=period).drop_nulls("period")
        for period in (year, year + "-Q" + ((month + 2) // 3).cast(pl.String))
    )
    subtotals = rows.join(wider, on=["asset", "period"], how="semi", nulls_equal=True)
    template = N_("Left out {count:row|rows} for a period whose parts have rows of their own.")
    notes += about_rows(warning, "periods-overlap", template, subtotals, "period")
    return rows.join(wider, on=["asset", "period"], how="anti", nulls_equal=True)


def _within(rows: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    """The periods that begin between the settings' `since` and `until`."""
    if not (settings.start or settings.end):
        return rows
    begins = periods.begins(pl.col("period"))
    if rows.select(begins.is_null().any()).item():
        raise refusal("periods-undated", N_("{@since} and {@until} need periods that are dates."))
    if settings.start:
        rows = rows.filter(begins >= settings.start)
    if settings.end:
        rows = rows.filter(
            begins <= settings.end if settings.includes_end else begins < settings.end
        )
    if rows.is_empty():
        raise refusal("empty-period", N_("No period begins between {@since} and {@until}."))
    return rows


def _aggregates(by_asset: pl.DataFrame, meters: list[str]) -> list[str]:
    """The assets whose rows are sums of other rows, by their name or by their figures."""
    frame = by_asset.with_columns(pl.col("asset").fill_null(""))
    names = frame["asset"].unique().sort().to_list()
    found = [
        name
        for name in names
        if key(name) in words.TOTAL or re.fullmatch("(?i)|all|fleet|전체", name)
    ]
    if len(found) == len(names):
        return names[1:]
    if not meters or frame["month"].n_unique() < _LEAST_PERIODS or len(names) > _MOST_ASSETS:
        return found
    running, failures = (
        frame.pivot("asset", index="month", values=value)
        .sort("month")
        .select(names)
        .fill_null(0)
        .to_numpy()
        for value in (meters[0], "failures")
    )
    both = np.vstack([running / max(running.max(), 1) * max(failures.max(), 1) * 10, failures])
    smaller: list[int] = []
    for column in np.argsort(running.sum(axis=0), kind="stable"):
        if names[column] in found:
            continue
        if len(smaller) > 1:
            members = np.round(nnls(both[:, smaller], both[:, column], maxiter=10_000)[0]) > 0
            # Published totals are rounded and now and then revised, so most periods must do.
            agrees = np.isclose(running[:, smaller] @ members, running[:, column], rtol=1e-3)
            agrees &= failures[:, smaller] @ members == failures[:, column]
            active = running[:, column] > 0
            if members.sum() > 1 and (agrees & active).sum() >= max(
                _LEAST_PERIODS, 0.8 * active.sum()
            ):
                found.append(names[column])
                continue
        smaller.append(int(column))
    return sorted(found)
