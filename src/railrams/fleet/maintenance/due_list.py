"""The due list: the fitted items at or near their limit, and the order in which to do them."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.history.catalogue import CATALOGUE
from railrams.fleet.history.lives import LIVES
from railrams.fleet.maintenance.examinations import days_to_examination
from railrams.fleet.maintenance.hidden_ages import with_chance_past_limit, with_likely_ages
from railrams.fleet.maintenance.limits import (
    Limit,
    advised_limits,
    catalogue_policies,
    limits_in_force,
)
from railrams.fleet.maintenance.policies import Policies, on_policy_clocks
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, warning
from railrams.system.fmea_scores import GRADES
from railrams.tables.schemas.frame_schema import FrameSchema

ACTIONS = {"replace": N_("replace"), "inspect": N_("inspect")}
BASES = {
    "replacement-age": N_("advised age"),
    "current-interval": N_("current interval"),
    "current-inspection": N_("current inspection interval"),
    "logged-interval": N_("interval in the log"),
    "advised-inspection": N_("advised inspection interval"),
    "mtbf": N_("MTBF"),
    "age-policy": N_("adopted age"),
    "block-policy": N_("block interval"),
    "inspection-policy": N_("inspection interval"),
    "mtbf-policy": N_("MTBF rule"),
}
STATUSES = {"overdue": N_("overdue"), "soon": N_("Close to it"), "possible": N_("may be overdue")}
AGES_UNKNOWN, AGES_ESTIMATED, NOT_INSPECTED = "due-unknown", "due-estimated", "due-not-inspected"
AGE_NOTES = AGES_UNKNOWN, AGES_ESTIMATED, NOT_INSPECTED
# From this chance of being past its limit, an item of hidden age is listed whatever its median.
_MAY_BE_PAST = 0.2
DUE_LIST = FrameSchema(
    LIVES.pick("asset part position line"),
    ("status action basis", str, "a key of STATUSES, a key of ACTIONS, and a key of BASES"),
    ("meter", str, "what the age and the limit are on"),
    ("age", float, "usage since `counted_from`"),
    ("age_is_minimum", bool, "the records begin too late to give the whole age"),
    ("limit share_used days_left", float, "the age allowed, age over that, and the days to it"),
    ("fitted counted_from as_of", datetime, "its fitting, and when `age` runs from and to"),
    CATALOGUE.pick("severity_level grade bears_on_safety"),
    ("days_to_examination", float, "from the end of observation"),
    ("chance_of_failure expected_cost", float, "of failing before that examination"),
    ("age_is_estimate", bool, "the records hide the age, and this is its median by the fit"),
    ("chance_past_limit", float, "1 or 0 for a known age; null for one that is only a minimum"),
    LIVES.pick("serial"),
)
DUE_COUNTS = FrameSchema(
    DUE_LIST.pick("part action basis meter limit"),
    ("past soon possible", int, "items of each status"),
    ("expected", float, "how many of them are past the limit, by their chances"),
)
_OF_PART = {
    **dict.fromkeys(("part", "basis", "action", "grade"), pl.String),
    **dict.fromkeys(("limit", "failure_cost", "shape", "scale"), pl.Float64),
    **dict.fromkeys(("repairable", "bears_on_safety"), pl.Boolean),
    "severity_level": pl.Int64,
}


def due_list(
    history: History,
    lives: pl.DataFrame,
    parts: Sequence[PartAssessment],
    settings: Settings,
    policies: Policies | None = None,
    *,
    everything: bool = False,
) -> tuple[pl.DataFrame, list[Note]]:
    """The items fitted now that are past their limit or close to it, the most urgent first.

    An item has a row for each action that is due. `policies` are those adopted. With `everything`,
    only the limits in force count, and items far from them are there too.
    """
    catalogued, choose = catalogue_policies(history, parts), advised_limits
    if everything:
        choose = limits_in_force
    limits = [(part, each) for part in parts for each in choose(part, catalogued, policies or {})]
    fitted = lives.filter("current")
    items = pl.concat(
        _against_limits(fitted, [p for p in limits if p[1].action == action], history, settings)
        for action in ACTIONS
    )
    used, left = pl.col("age") / pl.col("limit"), pl.col("limit") - pl.col("age")
    near, by_age = used >= 1 - settings.due_within, ~pl.col("basis").str.starts_with("mtbf")
    listed = near | (by_age & (pl.col("chance_past_limit") >= _MAY_BE_PAST).fill_null(False))
    notes = _estimated_notes(items.filter("age_is_estimate", by_age), listed)
    notes += _uninspected_notes(items)
    perhaps_due = items.filter(~listed, "age_is_minimum", pl.col("basis") != "mtbf")
    if count := perhaps_due["slot"].n_unique():
        template = N_(
            "{count:item is|items are} not listed as due, but may be: {names}. Their ages are "
            "known only since the records begin. Add install events with the fitting dates."
        )
        names = sorted(set(perhaps_due["part"]))
        notes.append(warning(AGES_UNKNOWN, template, count=count, names=names))
    due = (items if everything else items.filter(listed)).with_columns(
        status=pl.when(used >= 1)
        .then(pl.lit("overdue"))
        .when(near)
        .then(pl.lit("soon"))
        .otherwise(pl.lit("possible")),
        share_used=used,
        days_left=pl.when(pl.col("daily") > 0).then(left / pl.col("daily")),
    )
    return DUE_LIST.check(_most_urgent_first(due).select(DUE_LIST.names)), notes


def _against_limits(
    fitted: pl.DataFrame,
    limits: Sequence[tuple[PartAssessment, Limit]],
    history: History,
    settings: Settings,
) -> pl.DataFrame:
    """The items of the parts that have a limit for one action, with their `age` on its clock."""
    rows, parts = [], [part for part, _limit in limits]
    for part, limit in limits:
        numbers = limit.interval, part.replacement.failure_cost, *_hazard(part)
        ratings = part.repairable, part.bears_on_safety, part.severity_level
        rows.append((part.part, limit.basis, limit.action, part.grade, *numbers, *ratings))
    items = fitted.join(pl.DataFrame(rows, _OF_PART, orient="row"), on="part")
    items = with_likely_ages(_with_risk(items, history, settings), parts)
    since_repair = (pl.col("basis") == "mtbf") & pl.col("repairable")
    items = items.with_columns(
        age=pl.when(since_repair).then("run").otherwise(pl.coalesce("age", "likely_age", "run")),
        age_is_minimum=pl.col("age").is_null() & (since_repair | pl.col("likely_age").is_null()),
        age_is_estimate=pl.col("likely_age").is_not_null() & ~since_repair,
        age_is_rebuilt=pl.col("estimated")
        | (pl.col("serial").is_not_null() & pl.col("age").is_not_null()),
        counted_from="fitted",
        pace=1.0,
        ever_inspected=False,
    )
    if clocks := {part.part: limit.clock for part, limit in limits if limit.clock}:
        items = on_policy_clocks(items, history, clocks)
    return with_chance_past_limit(items, parts)


def _uninspected_notes(items: pl.DataFrame) -> list[Note]:
    """Warn of the catalogue's inspections that the log does not seem to record."""
    unseen = items.filter(basis="current-inspection").filter(
        ~pl.col("ever_inspected").any().over("part")
    )
    template = N_(
        "The log holds no inspection of these parts, so their inspection intervals count from each "
        "item's fitting: {names}. If they were inspected, add each asset's last inspection."
    )
    names = sorted(set(unseen["part"]))
    return [warning(NOT_INSPECTED, template, names=names)] if names else []


def _estimated_notes(items: pl.DataFrame, listed: pl.Expr) -> list[Note]:
    chance = pl.col("chance_past_limit")
    expected, held = items.select(chance.sum(), held=chance.filter(listed).sum()).row(0)
    template = N_(
        "{count:item has|items have} an age that is only estimated from the fit. About {expected} "
        "of them are past their limit, and the due list holds about {listed} of those."
    )
    values = {"count": items.height, "expected": round(expected), "listed": round(held)}
    return [warning(AGES_ESTIMATED, template, **values)] if round(expected) else []


def _most_urgent_first(due: pl.DataFrame) -> pl.DataFrame:
    """Order by `urgency`, then by the expected cost of failing before the next examination."""
    risk = [-pl.col(name).round_sig_figs(9) for name in ("expected_cost", "chance_of_failure")]
    used = -pl.col("share_used").round(9)
    return due.sort(urgency(), *risk, used, "slot", "action", nulls_last=True)


def due_counts(due: pl.DataFrame) -> pl.DataFrame:
    """How many items of each part are past their limit or close to it, in the list's order."""
    past, soon, possible = ((pl.col("status") == each).sum() for each in STATUSES)
    expected = pl.col("chance_past_limit").sum()
    by_limit = due.group_by("part", "action", "basis", "meter", "limit", maintain_order=True)
    return DUE_COUNTS.check(
        by_limit.agg(past=past, soon=soon, possible=possible, expected=expected)
    )


def urgency() -> pl.Expr:
    """An item's rank, the lower the sooner: by severity level 1, then safety, then grade."""
    grade = pl.col("grade").replace_strict(GRADES, range(4), default=4, return_dtype=pl.Int64)
    mild = pl.col("severity_level").ne_missing(1)
    harmless = pl.col("bears_on_safety").ne_missing(True)
    return (100 * mild.cast(pl.Int64) + 10 * harmless.cast(pl.Int64) + grade).alias("urgency")


def _with_risk(items: pl.DataFrame, history: History, settings: Settings) -> pl.DataFrame:
    """Add each item's daily usage, and its chance and cost of failing before its examination."""
    daily, assets = np.zeros(items.height), items["id"].to_numpy()
    for name, meter in history.meters.items():
        daily = np.where((items["meter"] == name).to_numpy(), meter.daily()[assets], daily)
    now = pl.coalesce("age", "run") / pl.col("scale")
    then = now + pl.col("daily") * pl.col("days_to_examination") / pl.col("scale")
    hazard = then.pow("shape") - now.pow("shape")
    chance = 1 - (-hazard).exp()
    return items.with_columns(
        daily=daily, days_to_examination=days_to_examination(history, settings)[assets]
    ).with_columns(
        chance_of_failure=chance,
        expected_cost=pl.col("failure_cost") * pl.when("repairable").then(hazard).otherwise(chance),
    )


def _hazard(part: PartAssessment) -> tuple[float | None, float | None]:
    """The Weibull's shape and scale; with too few failures for those, a constant rate."""
    if part.verdict != "too-few" and (fitted := part.fit.parameters):
        return fitted["shape"], fitted["scale"]
    return 1.0, part.mean.value
