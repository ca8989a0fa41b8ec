"""The whole analysis of a depot's tables."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime

import polars as pl

from railrams.fleet.history.build import History, build_history
from railrams.fleet.history.clock import moment
from railrams.fleet.history.events.exclusions import is_excluded
from railrams.fleet.history.lives import COLUMNS, rebuild_lives
from railrams.fleet.indices.formulas import rolling, with_indices
from railrams.fleet.indices.period_totals import tally_totals
from railrams.fleet.indices.predictions import with_predictions
from railrams.fleet.indices.roll_ups import segment_indices, tree_indices
from railrams.fleet.indices.tallies import groupings, item_grouping, tally
from railrams.fleet.indices.targets_and_pareto import against_targets, pareto
from railrams.fleet.maintenance.due_list import due_list
from railrams.fleet.missing_inputs import missing_inputs
from railrams.fleet.parts.assessment import PartAssessment, assess_parts
from railrams.fleet.parts.inspections import PartInspection, assess_inspections
from railrams.fleet.parts.modes import ModeAssessment, assess_modes, unlisted_failures
from railrams.fleet.parts.spares import forecast_parts
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, info, refusal, warning
from railrams.policy import SparesForecast
from railrams.tables import Source, Tables
from railrams.tables.cells.units import KILOMETRES

Progress = Callable[[str], None]
_FAILURE_COLUMNS = (
    "date",
    "asset",
    "line",
    "subsystem",
    "part",
    "position",
    "code",
    "mode",
    "delay_minutes",
    "service",
    "excluded",
    "notes",
    "source",
    "row",
)


@dataclass(frozen=True)
class Analysis:
    """Everything that `railrams analyze` reports. The frames' columns are its JSON keys.

    `start` and `end` bound the observation; they are None for period totals. `failures` lists
    the failures that were counted, `unlisted` those that match no mode, and `missing` says what
    further input would add.
    """

    settings: Settings
    distance_unit: str
    currency: str | None
    start: datetime | None
    end: datetime | None
    indices: pl.DataFrame
    monthly: pl.DataFrame
    rolling: pl.DataFrame
    targets: pl.DataFrame
    pareto: pl.DataFrame
    parts: tuple[PartAssessment, ...]
    inspections: tuple[PartInspection, ...]
    spares: Mapping[str, SparesForecast]
    modes: tuple[ModeAssessment, ...]
    unlisted: pl.DataFrame
    trees: pl.DataFrame
    segments: pl.DataFrame
    due: pl.DataFrame
    lives: pl.DataFrame
    failures: pl.DataFrame
    notes: tuple[Note, ...]
    missing: tuple[Note, ...]
    sources: tuple[Source, ...]
    only: tuple[tuple[str, str], ...]
    history: History | None = field(repr=False)
    items: pl.DataFrame = field(repr=False)


def analyze(
    tables: Tables, settings: Settings | None = None, progress: Progress | None = None
) -> Analysis:
    """Indices, lives, life models, replacement ages and the due list.

    `progress` is called with the untranslated name of each stage as it begins.
    """
    settings, stage = settings or Settings(), progress or (lambda _name: None)
    notes = list(tables.notes)
    from_totals = use_totals(tables, notes)
    km_per_unit = KILOMETRES[tables.distance_unit]
    history, aggregates = None, list[str]()
    parts: list[PartAssessment] = []
    inspections: list[PartInspection] = []
    spares: dict[str, SparesForecast] = {}
    modes: list[ModeAssessment] = []
    lives = fitted = due = failures = unlisted = trees = segments = pl.DataFrame()
    if from_totals and settings.excluded:
        raise refusal("bad-option", N_("{@excluded} needs a log: period totals name no subsystem."))
    if from_totals:
        totals, monthly, aggregates = tally_totals(tables["totals"], settings, notes)
    else:
        stage(N_("Checking the history"))
        history = build_history(tables, settings, notes)
        stage(N_("Rebuilding lives"))
        lives = rebuild_lives(history, notes)
        per_item = tally(item_grouping(history), history, settings, monthly=False)
        items = with_indices(per_item, settings, km_per_unit)
        # The fits keep one core busy, so Polars adds up the indices beside them.
        with ThreadPoolExecutor(1) as pool:
            adding = pool.submit(_tally, history, settings)
            stage(N_("Fitting life models"))
            parts = assess_parts(history, lives, items, settings)
            stage(N_("Planning inspections and spares"))
            inspections = assess_inspections(history, settings)
            spares = forecast_parts(history, lives, parts, settings, notes)
            levels, monthly = adding.result()
        totals = pl.concat([levels, per_item])
        due = due_list(history, lives, parts, settings, notes=notes)
        failures, unlisted = _failures(history), unlisted_failures(history)
        if history.bill.height and (
            settings.trees or "rules" in tables or history.bill["part_of"].count()
        ):
            trees = tree_indices(history, tables["rules"], settings, km_per_unit, notes)
        if history.codes.height:
            segments = segment_indices(history, settings, km_per_unit)
    indices, by_month, by_window = (
        with_indices(frame, settings, km_per_unit) for frame in (totals, monthly, rolling(monthly))
    )
    indices = with_predictions(_labelled(indices, tables, history, aggregates), history)
    if history:
        modes = assess_modes(history, lives, indices, parts, inspections, settings, notes)
        lives, fitted = lives.select(COLUMNS), lives.filter("current")
    indices = indices.with_columns(
        excluded=is_excluded(history.events, history.positions, notes) if history else False
    )
    targets = against_targets(indices, by_window, tables["targets"], notes)
    return Analysis(
        settings=settings,
        distance_unit=tables.distance_unit,
        currency=tables.currency,
        start=moment(history.observation.start) if history else None,
        end=moment(history.observation.last) if history else None,
        indices=indices,
        monthly=by_month,
        rolling=by_window,
        targets=targets,
        pareto=pareto(indices),
        parts=tuple(parts),
        inspections=tuple(inspections),
        spares=spares,
        modes=tuple(modes),
        unlisted=unlisted,
        trees=trees,
        segments=segments,
        due=due,
        lives=lives,
        failures=failures,
        notes=tables.in_users_terms(notes),
        missing=tuple(missing_inputs(tables, settings, from_totals=from_totals)),
        sources=tables.sources,
        only=tables.only,
        history=history,
        items=fitted,
    )


def use_totals(tables: Tables, notes: list[Note]) -> bool:
    has_log, has_totals = tables["events"].height > 0, tables["totals"].height > 0
    if has_log and has_totals:
        notes.append(
            info("totals-not-used", N_("The totals table was not used, because there is a log."))
        )
    if has_log or has_totals:
        return not has_log
    if "events" in tables and tables["usage"].height:
        template = N_("The log has no rows. All the running counts as free of failures.")
        notes.append(warning("empty-log", template))
        return False
    raise refusal(
        "no-events",
        N_(
            "There are no failures to analyse: give a log (events) with rows, or period totals. "
            "What was read: {found}.[[ To say what a file holds, give {@tables:NAME=events}.||]]"
        ),
        found=[f"{source.name} = {source.table}" for source in tables.sources]
        or list(tables.frames),
    )


def _tally(history: History, settings: Settings) -> tuple[pl.DataFrame, pl.DataFrame]:
    totals, monthly = [], []
    for grouping in groupings(history):
        totals.append(tally(grouping, history, settings, monthly=False))
        if grouping.level == "fleet" or grouping.level in settings.monthly:
            monthly.append(tally(grouping, history, settings, monthly=True))
    return pl.concat(totals), pl.concat(monthly)


def _labelled(
    indices: pl.DataFrame, tables: Tables, history: History | None, aggregates: list[str]
) -> pl.DataFrame:
    """Add names and parents, and set each part's figures for one item beside those for a train."""
    names = pl.concat(
        [
            tables["codes"].select(level=pl.lit("code"), key="code", name="description"),
            tables["parts"].select(level=pl.lit("part"), key="part", name="name"),
        ]
    )
    parents = pl.DataFrame(schema=dict.fromkeys(("level", "key", "parent"), pl.String))
    if history:
        assets = history.register.frame
        inner = assets.filter(pl.col("root") != pl.col("id"))
        parents = inner.select(
            level=pl.lit("asset"), key="asset", parent=assets["asset"].gather(inner["parent"])
        )
    per_item = pl.col(r"^(distance|hours|cycles|days|m[dtc]bf.*|mean_days.*)$").name.prefix("item_")
    items = indices.filter(level="item").select("key", per_item, level=pl.lit("part"))
    labelled = indices.filter(pl.col("level") != "item")
    for extra in names, parents, items:
        labelled = labelled.join(extra, on=["level", "key"], how="left", maintain_order="left")
    is_total = (pl.col("level") == "asset") & pl.col("key").is_in(aggregates)
    first = ("level", "key", "name", "parent")
    return labelled.select(*first, pl.exclude(first), is_total=is_total)


def _failures(history: History) -> pl.DataFrame:
    failures = history.events.select(*_FAILURE_COLUMNS, "root", "failure").filter("failure")
    if not failures["date"].is_sorted():
        failures = failures.sort("date", maintain_order=True)
    top = history.register.frame["asset"].gather(failures["root"])
    return failures.select(*_FAILURE_COLUMNS, top_asset=top)
