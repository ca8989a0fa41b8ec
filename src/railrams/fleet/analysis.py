"""The whole analysis of a depot's tables, as a chain of stages."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from datetime import datetime

import polars as pl

from railrams.fleet.evidence.gathering import gather_evidence
from railrams.fleet.evidence.mode_records import mode_records, unlisted_failures
from railrams.fleet.evidence.part_evidence import catalogue_entries
from railrams.fleet.history.build import HISTORY_EVENTS, History, history_of
from railrams.fleet.history.clock import moment
from railrams.fleet.history.lives import LIVES, rebuild_lives
from railrams.fleet.indices.fleet_indices import indices_of_history, indices_of_totals
from railrams.fleet.indices.period_totals import uses_totals
from railrams.fleet.indices.roll_ups import segment_indices, tree_indices
from railrams.fleet.indices.tallies import item_tallies
from railrams.fleet.maintenance.due_list import due_list
from railrams.fleet.missing_inputs import missing_inputs
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.parts.every_part import assess_every_part
from railrams.fleet.parts.inspections import PartInspection
from railrams.fleet.parts.life_models.completeness import Completeness, fleet_completeness
from railrams.fleet.parts.modes import ModeAssessment, occurrence_notes
from railrams.fleet.parts.spares.basis import SparesBasis, spares_basis
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note
from railrams.policy import SparesForecast
from railrams.tables import Source, Tables
from railrams.tables.schemas.frame_schema import FrameSchema

Progress = Callable[[str], None]
_LISTED = HISTORY_EVENTS.pick(
    "date asset line subsystem part position code mode delay_minutes service excluded notes "
    "source row depot asset_class"
)
FAILURES = FrameSchema(_LISTED, ("top_asset", str, "the name of its top-level asset"))


@dataclass(frozen=True)
class Analysis:
    """Everything that `railrams analyze` reports. The frames' columns are its JSON keys.

    From period totals, whatever needs a log is empty or None.

    Attributes:
        settings: The settings that were used.
        distance_unit: "km" or "mi", the unit of every distance.
        currency: That of every cost, if the files name one.
        start: When observation began.
        end: The last moment at which an event counts.
        indices: A row for each key of each level, over the whole period.
        monthly: The indices of each month, for the fleet and the levels in `settings.monthly`; from
            totals, of each period for the fleet and each asset.
        rolling: The same rows over the 12 months to each month, with null figures where those are
            not whole.
        targets: Each target beside its estimate, with whether it was met.
        pareto: Subsystems, parts, codes and assets ranked by failures and by delay in minutes.
        parts: Each part's assessment, the most urgent first.
        inspections: The rates and best interval, in days, of each part in which inspections found
            defects.
        spares: The forecast for the next 12 months, by part.
        modes: Each failure mode of the FMEA, the gravest first.
        unlisted: The failures that match no mode of the FMEA, counted by part and mode.
        trees: The indices of each node of each view of the bill of materials.
        segments: The indices of each value of each segment of the failure code.
        due: The fitted items that are past their limit or close to it, the most urgent first.
        lives: Each life that was observed, with ages on its part's meter.
        failures: The failures that were counted, by date.
        notes: Problems, warnings and assumptions, the gravest first.
        missing: What further input would add.
        sources: The files and sheets that were read.
        only: The filters that they were read with, each a header and a pattern.
        history: The joined history behind the results. Its layout may change between releases.
        items: The lives of the items that are fitted now.
        reconciliation: Each row that was read for the log, with its `outcome`: a failure, a
            follow-up, cancelled, unreadable and so on.
        completeness: For how many failures the item's age is `known`, the `holes` that hide the
            others, and the one `column` that would narrow the life models most.

    Example:
        >>> from railrams import Tables, analyze
        >>> from datetime import datetime
        >>> import polars as pl
        >>> dates = [datetime(2024, 1, day) for day in (1, 11, 21, 31)]
        >>> log = {"date": dates, "kind": ["install", "failure", "failure", "failure"]}
        >>> log |= {"asset": "T1", "part": "relay", "position": "A"}
        >>> frames = {"events": pl.DataFrame(log), "assets": pl.DataFrame({"asset": ["T1"]})}
        >>> analysis = analyze(Tables(frames))
        >>> analysis.failures.height, analysis.lives.filter("failed")["age"].to_list()
        (3, [10.0, 10.0, 10.0])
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
    parts: tuple[PartAssessment, ...] = ()
    inspections: tuple[PartInspection, ...] = ()
    spares: Mapping[str, SparesForecast] = field(default_factory=dict)
    modes: tuple[ModeAssessment, ...] = ()
    unlisted: pl.DataFrame = field(default_factory=pl.DataFrame)
    trees: pl.DataFrame = field(default_factory=pl.DataFrame)
    segments: pl.DataFrame = field(default_factory=pl.DataFrame)
    due: pl.DataFrame = field(default_factory=pl.DataFrame)
    lives: pl.DataFrame = field(default_factory=pl.DataFrame)
    failures: pl.DataFrame = field(default_factory=pl.DataFrame)
    notes: tuple[Note, ...] = ()
    missing: tuple[Note, ...] = ()
    sources: tuple[Source, ...] = ()
    only: tuple[tuple[str, str], ...] = ()
    history: History | None = field(default=None, repr=False)
    items: pl.DataFrame = field(default_factory=pl.DataFrame, repr=False)
    reconciliation: pl.DataFrame = field(default_factory=pl.DataFrame, repr=False)
    completeness: Completeness | None = None


def analyze(
    tables: Tables, settings: Settings | None = None, progress: Progress | None = None
) -> Analysis:
    """Work out a fleet's indices, each part's life model and tasks, and the due list.

    A log with its assets and readings gives all of these. Period totals give the indices alone.
    Each mean between failures is total running over total failures, with chi-square bounds. Each
    part gets a Weibull fit by maximum likelihood, in which every item that has not failed is a
    suspension. Failures that name no position, and items fitted before the log, are in it too.

    Args:
        tables: The depot's records, as `read_tables` gives them.
        settings: The period, thresholds and other choices. By default, `Settings()`.
        progress: Called with the untranslated name of each stage of a log's analysis as it begins.

    Raises:
        InputError: If the tables hold neither a log nor totals, or cannot be analysed with these
            settings.

    Example:
        >>> from railrams import Tables, analyze
        >>> import polars as pl
        >>> months = {"period": ["2024-01", "2024-02"], "failures": [3, 1], "distance": [7e4, 5e4]}
        >>> tables = Tables({"totals": pl.DataFrame(months)})
        >>> analyze(tables).indices.filter(level="fleet")["mdbf"].item()
        30000.0
    """
    settings = settings or Settings()
    from_totals, notes = uses_totals(tables)
    if from_totals:
        found = _analyze_totals(tables, settings)
    else:
        found = _analyze_log(tables, settings, progress or (lambda _name: None))
    return replace(
        found,
        notes=tables.in_users_terms([*tables.notes, *notes, *found.notes]),
        missing=tuple(missing_inputs(tables, settings, from_totals=from_totals)),
        sources=tables.sources,
        only=tables.only,
    )


def _analyze_totals(tables: Tables, settings: Settings) -> Analysis:
    indices, notes = indices_of_totals(tables, settings)
    units = tables.distance_unit, tables.currency
    return Analysis(settings, *units, None, None, *indices, notes=tuple(notes))


def _analyze_log(tables: Tables, settings: Settings, stage: Progress) -> Analysis:
    """Rows to the history; from there to the indices, and through each part to the due list."""
    stage(N_("Checking the history"))
    history, notes = history_of(tables, settings)
    stage(N_("Rebuilding lives"))
    lives, life_notes = rebuild_lives(history, settings.examination_days)
    per_item = item_tallies(history, settings)
    # The fits keep one core busy, so Polars adds up the indices beside them.
    with ThreadPoolExecutor(1) as pool:
        adding = pool.submit(indices_of_history, history, per_item, tables, settings)
        stage(N_("Fitting life models"))
        records = mode_records(history, settings)
        evidence = gather_evidence(history, lives, per_item, records)
        results, part_notes = assess_every_part(evidence, records, settings, stage)
        # It is a second copy of the lives, and the due list needs the room.
        del evidence
        indices, index_notes = adding.result()
    due, due_notes = due_list(history, lives, results.parts, settings)
    trees, tree_notes = tree_indices(history, tables, settings)
    notes += life_notes + part_notes + due_notes + tree_notes
    notes += occurrence_notes(history.modes.filter("selected"), results.modes)
    notes += index_notes
    return Analysis(
        settings,
        tables.distance_unit,
        tables.currency,
        moment(history.observation.start),
        moment(history.observation.last),
        *indices,
        *results,
        unlisted=unlisted_failures(history),
        trees=trees,
        segments=segment_indices(history, settings, tables.distance_unit),
        due=due,
        lives=lives.select(LIVES.names),
        failures=_failures(history),
        notes=tuple(notes),
        history=history,
        items=lives.filter("current"),
        reconciliation=history.outcomes,
        completeness=fleet_completeness(
            [part.completeness for part in results.parts if part.completeness],
            history.events["part"].filter(history.events["failure"]).null_count(),
        ),
    )


def _failures(history: History) -> pl.DataFrame:
    failures = history.events.select(*_LISTED.names, "root", "failure").filter("failure")
    if not failures["date"].is_sorted():
        failures = failures.sort("date", maintain_order=True)
    top = history.register.frame["asset"].gather(failures["root"])
    return FAILURES.check(failures.select(*_LISTED.names, top_asset=top))


def spares_basis_of(
    analysis: Analysis, name: str, block_limits: pl.DataFrame | None = None
) -> SparesBasis | None:
    """What the forecast of the part `name` rests on, with no new fit. See `spares_basis`."""
    part = next((part for part in analysis.parts if part.part == name), None)
    if part is None or analysis.history is None:
        return None
    (entry,) = catalogue_entries(analysis.history.parts.filter(part=name))
    return spares_basis(part, entry, analysis.items.filter(part=name), block_limits)
