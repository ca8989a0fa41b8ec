"""Failures and exposure, added up at each level of the fleet."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import sparse

from railrams.fleet.history.assets.spans import SPAN, distinct
from railrams.fleet.history.build import History
from railrams.fleet.history.clock import DAY, NEVER, Ints, month_edges
from railrams.fleet.history.events.blanks import BLANKS
from railrams.fleet.history.events.clusters import DISPERSIONS, material
from railrams.fleet.history.events.whereabouts import of_spare_cars
from railrams.fleet.history.meters.meter_names import METERS
from railrams.fleet.indices.downtime import cut_at_moves, hours_down
from railrams.fleet.indices.formulas import METERED_BLANKS, TALLY_ROWS
from railrams.fleet.settings import Settings
from railrams.tables.event_kinds import EventKind

_COUNTED = (
    *("failure", "service", "kind", "chargeable", "critical", "gravest", "blank_grade"),
    *BLANKS.names,
    *DISPERSIONS.names,
)
_ADDED = ("delay_minutes", "downtime_hours", "repair_hours", "cost")
TALLIED = ("at", "down_from", "down_to", *_COUNTED, *_ADDED)


@dataclass(frozen=True)
class Grouping:
    """The events and the running of one level, ready to be added up.

    `members` pairs each `key` with an asset `id` for each time its running counts: always,
    or from `since` to `until` where it has those. `events` has each event's `key`, and the
    `carrier` whose meters decide if it is metered. `per` is what a figure refers to: one "asset" (a
    train), one fitted "item", or the whole "fleet".
    """

    level: str
    per: str
    members: pl.DataFrame
    events: pl.DataFrame


def counted_events(history: History, level: str) -> pl.DataFrame:
    """The observed events, as they count at a level.

    An excluded failure counts only for what was excluded, and for safety. An earlier event whose
    downtime lasts into the observation counts with that alone.
    """
    failure = pl.col("failure")
    events = history.events.with_columns(
        critical=failure & pl.col("critical"),
        gravest=failure & (pl.col("severity_level") == 1),
        blank_grade=failure & pl.col("critical").is_null(),
    )
    events = cut_at_moves(events, history, (*_COUNTED, *_ADDED))
    if level not in ("item", "position") and events["excluded"].any():
        own_row = pl.col("subsystem_excluded") & (level in ("subsystem", "unit"))
        if level == "part":
            own_row = pl.col("excluded").all().over("part")
        counts = ~pl.col("excluded") | own_row
        events = events.with_columns(pl.col("failure", "service") & counts)
    if events["observed"].all():
        return events
    observed = pl.col("observed")
    return events.filter(observed | (pl.col("down_to") > history.observation.start)).with_columns(
        pl.when(observed).then(pl.col("cost", "kind"))
    )


def against_roots(history: History, events: pl.DataFrame) -> pl.DataFrame:
    """The `events` as they count for their top-level assets. A spare car keeps no train down."""
    if not (history.register.regrouped and events["down_to"].count()):
        return events
    spare = of_spare_cars(events, history.register)
    return events.with_columns(pl.when(~spare).then(pl.col("down_from", "down_to")))


def _spans_of(rows: pl.DataFrame) -> list[str]:
    return SPAN.names if "since" in rows else []


def as_members(rows: pl.DataFrame, key: str | pl.Expr = "key") -> pl.DataFrame:
    """The `members` of a grouping: the `key`, `id` and any span of each row that has a key."""
    return rows.select("id", *_spans_of(rows), key=key).drop_nulls("key")


def on_roots(history: History, fitted: pl.DataFrame) -> pl.DataFrame:
    """The members for keys that assets carry: their top-level assets, while they are in those."""
    register = history.register
    stays = register.timed(register.stays.filter("selected", "counts"))
    stays = distinct(stays.select("id", "root", *_spans_of(stays)))
    held = fitted.select("key", "id").unique().join(stays, on="id")
    return distinct(as_members(held.with_columns(id="root")))


def _whole_assets(
    history: History, level: str, members: pl.DataFrame, keyed_events: pl.DataFrame
) -> Grouping:
    register = history.register
    if register.has_census:
        return Grouping(level, "asset", as_members(members), keyed_events)
    keys = pl.concat([keyed_events.select("key"), members.select("key")]).unique()
    return Grouping(
        level, "fleet", keys.with_columns(id=pl.lit(register.nameless, pl.Int64)), keyed_events
    )


def line_carrier(history: History, events: pl.DataFrame, level: str) -> pl.Expr:
    """Each event's carrier for a line, a depot or a type.

    A failure whose line or type comes from the log alone brings no running to it.
    """
    register = history.register
    if level == "type":
        own = pl.lit(register.frame[level].gather(events["root"])).is_not_null()
    else:
        own = pl.lit(register.where(events["root"], events["at"])[level]).is_not_null()
    return pl.when(own | (pl.col("root") == register.nameless) | (not register.has_census)).then(
        "root"
    )


def keyed(
    history: History, events: pl.DataFrame, key: pl.Expr, carrier: str | pl.Expr = "root"
) -> pl.DataFrame:
    """The `events` of a grouping of top-level assets: those that have a `key`."""
    return (
        against_roots(history, events).select(*TALLIED, key=key, carrier=carrier).drop_nulls("key")
    )


def fleet_grouping(history: History, events: pl.DataFrame) -> Grouping:
    """The whole fleet, with the `events` that count for it."""
    register, key = history.register, pl.lit("all")
    members = register.top_stays if register.has_census else register.frame.tail(1)
    return _whole_assets(
        history, "fleet", members.with_columns(key=key), keyed(history, events, key)
    )


def structure_grouping(history: History, events: pl.DataFrame, level: str) -> Grouping:
    """By subsystem, unit or part, with the `events` that count for that level."""
    key = pl.col(level)
    if level == "unit":
        path = pl.concat_str("subsystem", "unit", separator=" / ", ignore_nulls=True)
        key = pl.when(key.is_not_null()).then(path)
    fitted = history.positions.filter("selected", ~pl.col("inferred")).select("id", key=key)
    return carriers(history, level, keyed(history, events, key), on_roots(history, fitted))


def groupings(history: History) -> Iterator[Grouping]:
    """The grouping of each of the settings' `LEVELS` within one class of asset, in that order."""
    register, events = history.register, counted_events(history, "fleet")
    yield fleet_grouping(history, events)
    has_depots = register.stays["depot"].count() > 0
    for level in ("line", "depot", "type") if has_depots else ("line", "type"):
        members = as_members(register.top_stays, level)
        keyed_events = keyed(history, events, pl.col(level), line_carrier(history, events, level))
        yield _whole_assets(history, level, members, keyed_events)
    chosen = register.frame.filter("selected")
    holders = chosen.select(holder="id", key="asset")
    keyed_events = register.with_holders(events.select("id", *TALLIED), holders)
    members = chosen.filter("listed").select("id", key="asset")
    seen = pl.Series(history.meters["days"].known | (not register.has_census)).gather(members["id"])
    members = register.while_selected(members.filter(seen))
    yield Grouping("asset", "asset", members, keyed_events.rename({"holder": "carrier"}))
    for level in "subsystem", "unit", "part":
        if history.events["excluded"].any():
            events = counted_events(history, level)
        yield structure_grouping(history, events, level)
    place = pl.concat_str(
        "part", pl.col("type").replace("", None), "position", separator=" / ", ignore_nulls=True
    )
    # Where the log seldom says which position failed, each would look better than it is.
    failures = events.select("part", "slot", "failure").filter("failure")
    unplaced = failures.group_by("part").agg(share=pl.col("slot").is_null().mean())
    unplaced = unplaced.filter(pl.col("share") > 0.1)
    places = history.positions.filter("selected").join(unplaced, on="part", how="anti")
    places = places.select("slot", "id", key=place)
    keyed_events = events.select("slot", *TALLIED).join(places.rename({"id": "carrier"}), on="slot")
    yield Grouping("position", "item", register.while_selected(places.drop("slot")), keyed_events)
    yield carriers(history, "code", keyed(history, counted_events(history, "code"), pl.col("code")))


def item_tallies(history: History, settings: Settings) -> pl.DataFrame:
    """The tallies of each part, for one fitted item."""
    items = history.positions.filter("selected").select("id", key="part")
    events = counted_events(history, "item").select(*TALLIED, key="part", carrier="id")
    events = events.filter(pl.col("key").is_in(items["key"].unique().implode()))
    items = history.register.while_selected(items)
    return tally(Grouping("item", "item", items, events), history, settings, monthly=False)


def carriers(
    history: History, level: str, keyed_events: pl.DataFrame, fitted: pl.DataFrame | None = None
) -> Grouping:
    """Set `keyed_events` against the top-level assets that carry each key.

    Where the bill of materials is silent, that is every asset of the sort (running, or fixed) on
    which the key was logged. Counting only the assets that failed would understate the running.
    """
    if fitted is None:
        fitted = as_members(history.register.top_stays.clear(), "asset")
    distance = history.meters.get("distance")
    stays = history.register.top_stays
    top = types = stays.select("id", pl.col("type").fill_null("")).unique("id")
    runs = distance.known[top["id"].to_numpy()] if distance else np.zeros(top.height, dtype=bool)
    top = top.select("id", runs=runs)
    logged = keyed_events.select("key", id="carrier").unique()
    listed = pl.col("key").is_in(fitted["key"].unique().implode())
    sorts = logged.filter(~listed).join(top, on="id", how="left").select("key", "runs").unique()
    sorts = sorts.filter(pl.col("runs").is_not_null() | (pl.len().over("key") == 1))
    alike = sorts.with_columns(pl.col("runs").fill_null(distance is not None)).join(top, on="runs")
    # Logged on a type that the bill does not cover: the rest of that type carries it too.
    extra = logged.filter(listed).join(fitted, on=["key", "id"], how="anti").join(types, on="id")
    known = extra.select("key", "type").unique().join(types, on="type")
    others = pl.concat(frame.select("key", "id") for frame in (known, alike)).join(stays, on="id")
    members = as_members(fitted)
    if others.height:
        members = distinct(pl.concat([members, as_members(others)]))
    return _whole_assets(history, level, members, keyed_events)


def tally(
    grouping: Grouping, history: History, settings: Settings, *, monthly: bool
) -> pl.DataFrame:
    """Add up the events and the running: a row for each key, or for each key and month."""
    observation = history.observation
    edges = np.array([observation.start, observation.end])
    if monthly:
        edges = month_edges(observation.start, observation.last)
    keys = pl.concat([grouping.members["key"], grouping.events["key"]]).unique().sort()
    periods = edges.size - 1
    grid = pl.DataFrame(
        {
            "key": keys.gather(np.repeat(np.arange(keys.len()), periods)),
            "period": np.tile(np.arange(periods), keys.len()),
        }
    ).with_columns(**_exposure(grouping, history, keys, edges))
    counts = _counts(grouping, history, settings, edges)
    frame = grid.join(counts, on=["key", "period"], how="left", maintain_order="left")
    down = hours_down(grouping.events, history, edges, open_ended=not monthly and not settings.end)
    frame = frame.join(down, on=["key", "period"], how="left", maintain_order="left")
    frame = _with_dispersions(frame, grouping, history)
    absent = _not_supplied(history.events)
    frame = frame.with_columns(
        pl.col(*counts.columns[2:], *down.columns[2:]).fill_null(0),
        logged=pl.col("failures").is_not_null(),
    )
    frame = frame.drop(name for name in absent if name in frame)
    labels = {"level": pl.lit(grouping.level), "key": pl.col("key"), "per": pl.lit(grouping.per)}
    if monthly:
        # From a key's first month under observation to its last.
        active = (
            pl.col("logged") | (pl.col("days") > 0) | pl.col("days").is_null().all().over("key")
        )
        active = active.fill_null(False)
        frame = frame.with_columns(active=active)
        since, until = (pl.col("active").cum_max(reverse=back) for back in (False, True))
        frame = frame.filter((since & until).over("key")).drop("active")
        months = pl.Series(edges[:-1].astype("datetime64[s]").astype("datetime64[M]").astype(str))
        # A month counts as whole if less than a day of it is missing.
        short = np.maximum(observation.start - edges[:-1], edges[1:] - observation.end) > DAY
        unread = frame["key"].replace_strict(*_readings_end(grouping, history), default=NEVER)
        labels |= {
            "month": pl.lit(months.gather(frame["period"])),
            "partial": pl.lit(
                pl.Series(short).gather(frame["period"])
                | (pl.Series(edges[1:]).gather(frame["period"]) - unread > DAY)
            ),
        }
    frame = frame.with_columns(**labels).select(*labels, pl.exclude(*labels, "period", "logged"))
    return TALLY_ROWS.check(frame)


def _with_dispersions(frame: pl.DataFrame, grouping: Grouping, history: History) -> pl.DataFrame:
    """Give each key the mean dispersion of its failures, or the whole log's if it has none."""
    names = DISPERSIONS.names
    usual, greatest = history.events.select(names).mean(), history.events["dispersion"].max()
    if greatest in (None, 1):
        return frame.with_columns(pl.lit(greatest, pl.Float64).alias(name) for name in names)
    own = grouping.events.group_by("key").agg(pl.col(names).mean())
    return frame.join(own, on="key", how="left", maintain_order="left").with_columns(
        material(pl.coalesce(name, pl.lit(usual[name].item(), pl.Float64))).alias(name)
        for name in names
    )


def _readings_end(grouping: Grouping, history: History) -> tuple[pl.Series, pl.Series]:
    """The keys whose leading meter was last read before their observation ends, and when."""
    meter, assets = next(iter(history.meters.values())), grouping.members["id"].to_numpy()
    ends = grouping.members.select(
        "key", last=meter.last[assets], end=history.observation.ends[assets]
    )
    if "until" in grouping.members:
        ends = ends.with_columns(pl.col("last", "end").clip(upper_bound=grouping.members["until"]))
    ends = (
        ends.filter(meter.known[assets])
        .group_by("key")
        .max()
        .filter(pl.col("last") < pl.col("end"))
    )
    return ends["key"], ends["last"]


def _exposure(
    grouping: Grouping, history: History, keys: pl.Series, edges: Ints
) -> dict[str, pl.Series]:
    members = grouping.members
    if "since" in members:
        # Each stretch of an asset's time is measured once, however many keys it counts for.
        stretches = members.select("id", *SPAN.names).unique().sort(pl.all())
        numbered = stretches.with_row_index("column")
        column = members.join(numbered, on=stretches.columns, maintain_order="left")[
            "column"
        ].to_numpy()
        assets, since, until = (each.to_numpy() for each in stretches)
        edges = np.clip(edges, since[:, None], until[:, None])
    else:
        assets, column = np.unique(members["id"].to_numpy(), return_inverse=True)
    row = keys.search_sorted(grouping.members["key"]).to_numpy() if keys.len() else column
    weights = sparse.csr_array((np.ones(row.size), (row, column)), shape=(keys.len(), assets.size))
    totals = {
        name: np.asarray(weights @ meter.run(assets, edges)).ravel()
        for name, meter in history.meters.items()
    }
    return {
        name: pl.Series(np.where(run > 0, run, np.nan), nan_to_null=True)
        for name, run in totals.items()
    }


def _counts(grouping: Grouping, history: History, settings: Settings, edges: Ints) -> pl.DataFrame:
    events = grouping.events
    assets, at = events["carrier"].fill_null(0).to_numpy(), events["at"].to_numpy()
    carried = events["carrier"].is_not_null().to_numpy()
    failure, service = pl.col("failure"), pl.col("service")
    critical = pl.col("critical")
    metered = {}
    for name in history.meters:
        metered[f"failures_in_{name}"] = failure & pl.col(name)
        metered[f"service_in_{name}"] = service & pl.col(name)
    if "distance" in history.meters:
        metered["grade_1_in_distance"] = critical & pl.col("distance")
    terms = {
        "failures": failure,
        "service_failures": service,
        "not_chargeable": (pl.col("kind") == EventKind.FAILURE) & ~pl.col("chargeable"),
        "delay_minutes": pl.when(failure).then("delay_minutes"),
        "repair_hours": pl.when(failure).then("repair_hours"),
        "repairs": failure & pl.col("repair_hours").is_not_null(),
        "repairs_in_time": failure
        & (pl.col("repair_hours") <= settings.repair_within * (1 + 1e-12)),
        "grade_1_failures": critical,
        "severity_1_failures": pl.col("gravest"),
        # Money is spent whatever the cause.
        "cost": pl.col("cost"),
        **metered,
        **_blank_terms(history),
    }
    return (
        events.with_columns(
            period=np.searchsorted(edges[1:-1], at, side="right"),
            **{name: meter.covers(assets, at) & carried for name, meter in history.meters.items()},
        )
        .select("key", "period", **terms)
        .group_by("key", "period")
        .sum()
    )


def _blank_terms(history: History) -> dict[str, pl.Expr]:
    """The tallies of blanks. Those that the log has none of are left out, to save the time."""
    events, failure = history.events, pl.col("failure")
    terms = {name: failure & pl.col(name) for name in BLANKS.names if events[name].any()}
    if "blank_chargeable" in terms:
        terms["blank_chargeable_service"] = pl.col("service") & pl.col("blank_chargeable")
    for name in terms.keys() & METERED_BLANKS:
        terms |= {f"{name}_in_{meter}": terms[name] & pl.col(meter) for meter in history.meters}
    if events["critical"].count() and "distance" in history.meters:
        terms["blank_grade_in_distance"] = pl.col("blank_grade") & pl.col("distance")
    return dict(sorted(terms.items()))


def _not_supplied(events: pl.DataFrame) -> list[str]:
    """The tallies that would be zero only because their columns are empty."""
    absent = [name for name in _ADDED if not events[name].count()]
    if not events["critical"].count():
        absent += ["grade_1_failures", "grade_1_in_distance"]
    if not events["severity_level"].count():
        absent += ["severity_1_failures"]
    if events["failure"].any() and "delay_minutes" in absent and not events["effect"].count():
        absent += ["service_failures", *(f"service_in_{name}" for name in METERS)]
    return absent
