"""The fitted items that are past their limit, or close to it."""

from collections.abc import Mapping, Sequence
from math import inf

import numpy as np
import polars as pl

from railrams.fleet.history.build import History
from railrams.fleet.maintenance.examinations import days_to_examination
from railrams.fleet.maintenance.policies import PartPolicy, on_policy_clocks
from railrams.fleet.parts.assessment import PartAssessment
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, warning
from railrams.system.fmea_scores import GRADES

BASES = {
    "replacement-age": N_("best age"),
    "current-interval": N_("current interval"),
    "mtbf": N_("MTBF"),
    "age-policy": N_("adopted age"),
    "block-policy": N_("block interval"),
    "inspection-policy": N_("inspection interval"),
    "mtbf-policy": N_("MTBF rule"),
}
ACTIONS = {"replace": N_("replace"), "inspect": N_("inspect")}
AGES_UNKNOWN = "due-unknown"
_OF_PART = {
    "part": pl.String,
    "basis": pl.String,
    "limit": pl.Float64,
    "action": pl.String,
    "repairable": pl.Boolean,
    "severity_level": pl.Int64,
    "grade": pl.String,
    "bears_on_safety": pl.Boolean,
    "failure_cost": pl.Float64,
    "shape": pl.Float64,
    "scale": pl.Float64,
}


def due_list(
    history: History,
    lives: pl.DataFrame,
    parts: Sequence[PartAssessment],
    settings: Settings,
    policies: Mapping[str, PartPolicy] | None = None,
    *,
    everything: bool = False,
    notes: list[Note] | None = None,
) -> pl.DataFrame:
    """Severity-1 parts first, then by grade, then by the expected cost of failing before the next
    examination.

    A part's policy sets its limit. With `everything`, items far from their limit are there too.
    """
    policies, catalogued, rows = dict(policies or {}), catalogue_policies(history, parts), []
    for p in parts:
        if limit := _limit(p, policies.get(p.part)):
            if limit[0] == "current-interval" and (stated := catalogued[p.part]).meter != p.meter:
                policies[p.part], limit = stated, (limit[0], stated.interval or 0, limit[2])
            ratings = p.severity_level, p.grade, p.bears_on_safety
            rows.append(
                (p.part, *limit, p.repairable, *ratings, p.replacement.failure_cost, *_hazard(p))
            )
    items = _with_risk(
        lives.filter("current").join(pl.DataFrame(rows, _OF_PART, orient="row"), on="part"),
        history,
        settings,
    )
    since_repair = (pl.col("basis") == "mtbf") & pl.col("repairable")
    items = items.with_columns(
        age=pl.when(since_repair).then("run").otherwise(pl.coalesce("age", "run")),
        age_is_minimum=pl.col("age").is_null(),
        counted_from="fitted",
    )
    if policies:
        items = on_policy_clocks(items, history, policies)
    used = pl.col("age") / pl.col("limit")
    listed = used >= 1 - settings.due_within
    unsure = items.select("part", "age_is_minimum", "basis", listed=listed).filter(
        "age_is_minimum", ~pl.col("listed"), pl.col("basis") != "mtbf"
    )
    if notes is not None and unsure.height:
        template = N_(
            "{count:item is|items are} not listed as due, but may be: {names}. Their ages are "
            "known only since the records begin. Add install events with the fitting dates."
        )
        names = unsure["part"].unique().sort().to_list()
        notes.append(warning(AGES_UNKNOWN, template, count=unsure.height, names=names))
    return (
        (items if everything else items.filter(listed))
        .sort(
            urgency(),
            -pl.col("expected_cost").round_sig_figs(9),
            -pl.col("chance_of_failure").round_sig_figs(9),
            -used.round(9),
            "slot",
            nulls_last=True,
        )
        .select(
            *("asset", "part", "position", "line"),
            pl.when(used >= 1).then(pl.lit("overdue")).otherwise(pl.lit("soon")).alias("status"),
            *("action", "basis", "meter", "age", "age_is_minimum", "limit"),
            used.alias("share_used"),
            pl.when(pl.col("daily") > 0)
            .then((pl.col("limit") - pl.col("age")) / pl.col("daily"))
            .alias("days_left"),
            *("fitted", "counted_from", "as_of", "severity_level", "grade", "bears_on_safety"),
            *("days_to_examination", "chance_of_failure", "expected_cost"),
        )
    )


def catalogue_policies(history: History, parts: Sequence[PartAssessment]) -> dict[str, PartPolicy]:
    """Each current interval on the meter that it was stated in, if all its items have that."""
    found = {
        p.part: PartPolicy("age", p.replacement.current_interval, p.meter)
        for p in parts
        if p.replacement.current_interval
    }
    stated = history.parts.filter(pl.col("current_interval_meter") != pl.col("meter"))
    for part, interval, meter in stated[
        "part", "current_interval", "current_interval_meter"
    ].rows():
        assets = history.positions.filter(part=part)["id"].to_numpy()
        if part in found and history.meters[meter].known[assets].all():
            found[part] = PartPolicy("age", interval, meter)
    return found


def urgency() -> pl.Expr:
    """The lower, the sooner: by severity level 1, then by safety, then by grade."""
    grade = pl.col("grade").replace_strict(GRADES, range(4), default=4, return_dtype=pl.Int64)
    mild, harmless = (
        pl.col("severity_level").ne_missing(1),
        pl.col("bears_on_safety").ne_missing(True),
    )
    return (100 * mild.cast(pl.Int64) + 10 * harmless.cast(pl.Int64) + grade).alias("urgency")


def _with_risk(items: pl.DataFrame, history: History, settings: Settings) -> pl.DataFrame:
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


def replacement_limit(part: PartAssessment) -> float:
    """The age at which the list asks for a replacement, if no policy has been adopted."""
    limit = _limit(part, None)
    return limit[1] if limit and limit[2] == "replace" else inf


def _limit(part: PartAssessment, policy: PartPolicy | None) -> tuple[str, float, str] | None:
    """Past its MTBF an item is to be inspected: nothing shows that replacing it would pay."""
    if policy:
        return (
            (f"{policy.kind}-policy", policy.interval, policy.action) if policy.interval else None
        )
    best, current = part.replacement.interval, part.replacement.current_interval
    # An interval in force stays the limit until an engineer lengthens it.
    if (
        part.verdict == "replace"
        and best
        and not (current and (current < best or part.keeps_current))
    ):
        return "replacement-age", best, "replace"
    if current:
        return "current-interval", current, "replace"
    # While few items have worn out, running over failures is far above their mean life.
    if part.verdict in ("needs-costs", "does-not-pay") and part.weibull.model:
        return "mtbf", part.weibull.model.mean(), "inspect"
    return ("mtbf", part.mean.value, "inspect") if part.mean.value else None
