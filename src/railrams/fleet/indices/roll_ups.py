"""Indices along the trees of the bill of materials, and by each segment of the failure code."""

import polars as pl

from railrams.fleet.history.assets.class_words import FIXED, TRAIN
from railrams.fleet.history.assets.spans import HOLDS_AT, SPAN
from railrams.fleet.history.build import History
from railrams.fleet.indices.classes import each_class, side_by_side
from railrams.fleet.indices.formulas import INDEX_VALUES, TALLIES, TALLY_ROWS, with_indices
from railrams.fleet.indices.predictions import predicted_failures
from railrams.fleet.indices.tallies import (
    TALLIED,
    Grouping,
    against_roots,
    carriers,
    counted_events,
    on_roots,
    tally,
)
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.system.failure_codes import SEGMENTS
from railrams.tables import Tables
from railrams.tables.bom.trees import TREE_NODES, tree_members, tree_sizes
from railrams.tables.schemas.frame_schema import FrameSchema

# Where more than this share of a node's failures may lie elsewhere, it gets no mean.
_MOST_UNCERTAIN = 0.1
_EVENT_KEY = ["id", "part", "position", "subsystem", "slot", "formed"]
_CLASS = ("asset_class?", str, "train or fixed, where the fleet has both")


TREE_INDICES = FrameSchema(
    TREE_NODES,
    INDEX_VALUES,
    TALLY_ROWS.pick("per"),
    _CLASS,
    ("uncertain", int, "further failures that may belong to the node"),
    ("excluded", bool, "all that it holds is excluded"),
    ("predicted_mtbf", float, "hours, by the suppliers' rates"),
)
SEGMENT_INDICES = FrameSchema(
    TALLY_ROWS.pick("level key per"), ("name", str, "what the value means"), _CLASS, INDEX_VALUES
)


def tree_indices(
    history: History, tables: Tables, settings: Settings
) -> tuple[pl.DataFrame, list[Note]]:
    """A row for each node of each view, with the indices of one train.

    The frame is empty unless the settings, a rules table or a nested bill call for trees. A failure
    counts for the nodes that hold every position where it can have been. For those that hold only
    some, it is `uncertain`. A node that both classes of asset have is the trains'.
    """
    notes, bill = list[Note](), history.bill
    if not (bill.height and (settings.trees or "rules" in tables or bill["part_of"].count())):
        return pl.DataFrame(), notes
    members = tree_members(bill, tables["rules"], notes)
    nodes = tree_sizes(members, bill).with_columns(node=pl.int_range(pl.len()).cast(pl.String))
    positions = history.positions.with_columns(predicted_failures(history))
    under = members.join(nodes.select("view", "key", "node"), on=["view", "key"]).join(
        positions.select("entry", "slot", "id", "predicted", "excluded"), on="entry"
    )
    events = _with_formations(against_roots(history, counted_events(history, "item")), history)
    events = events.select(*_EVENT_KEY, *TALLIED, "asset_class", carrier="root")
    cases = events.select(_EVENT_KEY).unique().with_row_index("case")
    candidates = _candidates(cases, history)
    shares = (
        candidates.join(under.select("slot", "node"), on="slot")
        .group_by("case", "node")
        .len("held")
        .join(candidates.group_by("case").len("size"), on="case")
        .select("case", key="node", certain=pl.col("held") == pl.col("size"))
    )
    events = events.join(cases, on=_EVENT_KEY, nulls_equal=True)
    keyed_events = events.join(shares, on="case")
    if lost := events.join(shares, on="case", how="anti")["failure"].sum():
        template = N_(
            "{count:failure is|failures are} in no tree, for want of a part that is in the bill."
        )
        notes.append(warning("outside-the-trees", template, count=int(lost)))
    if history.register.is_mixed:
        under = _of_one_class(under, history, notes)
        classes = under.select("asset_class", key="node").unique()
        keyed_events = keyed_events.join(classes, on=classes.columns, how="semi")
    uncertain_counts = (
        keyed_events.filter(~pl.col("certain"))
        .group_by("key")
        .agg(uncertain=pl.col("failure").sum())
    )
    tallies = _node_tallies(under, keyed_events.filter("certain"), history, settings)
    tallies = tallies.join(uncertain_counts, on="key", how="left")
    uncertain = pl.col("uncertain").fill_null(0).cast(pl.Int64)
    vague = uncertain > _MOST_UNCERTAIN * (uncertain + pl.col("failures"))
    metered = [name for name in tallies.columns if name in TALLIES and "_in_" in name]
    tallies = tallies.with_columns(uncertain, pl.when(~vague).then(pl.col(metered)))
    whole = pl.col("predicted").null_count() == 0
    expected = under.group_by(key="node").agg(
        predicted=pl.when(whole).then(pl.col("predicted").sum()), excluded=pl.col("excluded").all()
    )
    found = (
        with_indices(tallies.join(expected, on="key", how="left"), settings, tables.distance_unit)
        .with_columns(predicted_mtbf=pl.col("hours") / pl.col("predicted").replace(0, None))
        .drop("level", "predicted")
    )
    found = nodes.join(found, left_on="node", right_on="key", how="left", maintain_order="left")
    return TREE_INDICES.check(found.drop("node")), notes


def _of_one_class(under: pl.DataFrame, history: History, notes: list[Note]) -> pl.DataFrame:
    """Keep the fixed plant's positions only under the nodes that hold none of a train."""
    under = under.with_columns(history.register.frame["asset_class"].gather(under["id"]))
    shared = (pl.col("asset_class") == FIXED) & (pl.col("asset_class") == TRAIN).any().over("node")
    if under.select(shared.any()).item():
        template = N_(
            "Where a node of a tree holds parts of both trains and fixed plant, its figures are "
            "the trains'. The tables of indices give both."
        )
        notes.append(info("tree-nodes-shared", template))
    return under.filter(~shared)


def _node_tallies(
    under: pl.DataFrame, events: pl.DataFrame, history: History, settings: Settings
) -> pl.DataFrame:
    def tallies(own: History, positions: pl.DataFrame, keyed_events: pl.DataFrame) -> pl.DataFrame:
        members = on_roots(own, positions.select("id", key="node"))
        return tally(Grouping("node", "asset", members, keyed_events), own, settings, monthly=False)

    if not history.register.is_mixed:
        return tallies(history, under, events)
    return pl.concat(
        (
            tallies(
                own, under.filter(asset_class=name), events.filter(asset_class=name)
            ).with_columns(asset_class=pl.lit(name))
            for name, own in each_class(history)
        ),
        how="diagonal",
    )


def _with_formations(events: pl.DataFrame, history: History) -> pl.DataFrame:
    """Add when each event's asset was last `formed` anew, so that like events stay one case."""
    lineage = history.register.lineage_in_time
    if not history.register.regrouped:
        return events.with_columns(formed=pl.lit(0, pl.Int64))
    changes = pl.concat(lineage.select(id="holder", formed=end) for end in SPAN.names)
    return events.sort("at").join_asof(
        changes.unique().sort("formed"),
        left_on="at",
        right_on="formed",
        by="id",
        check_sortedness=False,
    )


def _candidates(cases: pl.DataFrame, history: History) -> pl.DataFrame:
    """Each `case` with the slots at which it can have been: on its asset, or else anywhere."""
    slots = history.positions.select("slot", "id", "subsystem", "label")
    by_part = history.holders.join(slots.drop("label"), on="slot")
    has_place = pl.col("part").is_in(by_part["part"].unique().implode()).fill_null(False)
    found = [cases.drop_nulls("slot").select("case", "slot")]
    vague = cases.filter(pl.col("slot").is_null()).drop("slot")
    for name, unplaced_cases, held in (
        ("part", vague.filter(has_place), by_part),
        ("subsystem", vague.filter(~has_place), slots),
    ):
        above = held.join(history.register.lineage_in_time, on="id").select(
            name, "slot", "label", *SPAN.names, id="holder", within="subsystem"
        )
        named = pl.col("position").eq_missing(pl.col("label"))
        near = unplaced_cases.rename({"formed": "at"}).join(above, on=["id", name]).filter(HOLDS_AT)
        near = near.filter(named | ~named.any().over("case"))
        housed = pl.col("subsystem").eq_missing(pl.col("within"))
        near = near.filter(housed | ~housed.any().over("case")).select("case", "slot").unique()
        # One slot stands for all that share its entry of the bill, which is all that matters here.
        samples = held.filter(history.positions["entry"].gather(held["slot"]).is_first_distinct())
        far = unplaced_cases.join(near, on="case", how="anti").join(samples.drop("id"), on=name)
        found += [near, far.select("case", "slot")]
    return pl.concat(found).filter(
        pl.col("slot").is_in(history.positions.drop_nulls("entry")["slot"].implode())
    )


def segment_indices(history: History, settings: Settings, distance_unit: str) -> pl.DataFrame:
    """The indices of one train for each value of each segment. `level` is the segment."""
    if history.codes.is_empty():
        return pl.DataFrame()
    if history.register.is_mixed:
        trains, fixed = (
            segment_indices(own, settings, distance_unit) for _name, own in each_class(history)
        )
        return SEGMENT_INDICES.check(side_by_side(trains, fixed, trains, list(SEGMENTS)))
    events = against_roots(history, counted_events(history, "code"))
    events = events.select("code", *TALLIED, carrier="root")
    frames = []
    for segment in SEGMENTS:
        keyed_events = events.join(history.codes.select("code", key=segment), on="code")
        grouping = carriers(history, segment, keyed_events)
        frames.append(tally(grouping, history, settings, monthly=False))
    names = pl.concat(
        [
            history.code_list.select(level="segment", key="value", name="description"),
            history.codes.select(level=pl.lit("part"), key="part", name="named").unique(),
        ]
    )
    found = pl.concat(frames).join(names, on=["level", "key"], how="left", maintain_order="left")
    return SEGMENT_INDICES.check(with_indices(found, settings, distance_unit))
