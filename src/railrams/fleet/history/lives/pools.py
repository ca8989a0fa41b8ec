"""The pools: sets of positions among which a removal that names none may have happened."""

import numpy as np
import polars as pl
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from railrams.fleet.history.build import History
from railrams.fleet.history.events.placement import PLACE_KEY, candidate_slots, with_place_keys


def with_pools(
    spans: pl.DataFrame, unplaced: pl.DataFrame, history: History
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Give the spans and the unplaced removals their `pool`, and the asset that is its `clock`.

    Positions that an unplaced removal joins are one pool. The others of a part on an asset are one.
    Where removals name only the trainset, a car's positions belong to the one that it is in.
    Both frames need their `part`, as a number, and their `root`.
    """
    assets = len(history.register)
    alone = {"pool": pl.col("part").cast(pl.Int64) * assets + pl.col("id"), "clock": pl.col("id")}
    if unplaced.is_empty():
        return spans.with_columns(**alone), unplaced.with_columns(**alone)
    events = history.events.select(*PLACE_KEY[:4], "at")[unplaced["event"]]
    events = with_place_keys(events, history.register)
    keys, slots = candidate_slots(events, history.positions, history.holders, history.register)
    key = events.join(keys, on=PLACE_KEY, nulls_equal=True, maintain_order="left")["key"]
    links = unplaced.select("part", "root", key=key).unique().join(slots.drop("misnamed"), on="key")
    links = links.with_columns(id=history.positions["id"].gather(links["slot"]))
    wide = links.group_by("key", "part").agg(pl.col("id").n_unique()).filter(pl.col("id") > 1)
    train = pl.when(pl.col("part").is_in(wide["part"].implode())).then("root").otherwise(0)
    node = (pl.col("slot") * assets + train).alias("node")
    links = links.with_columns(node).with_columns(first=pl.col("node").min().over("key", train))
    nodes, ends = np.unique(links["node"].to_numpy(), return_inverse=True)
    edges = np.ones(ends.size), (ends, np.searchsorted(nodes, links["first"].to_numpy()))
    joined = connected_components(sparse.coo_array(edges, (nodes.size,) * 2), directed=False)[1]
    pools = links.with_columns(joined=-1 - joined[ends].astype(np.int64)).unique("node")
    several = pl.col("id").n_unique().over("joined") > 1
    pools = pools.select("node", "joined", shared=pl.when(several).then("root"))

    def pooled(rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.with_columns(node).join(pools, on="node", how="left", maintain_order="left")
        found = {"pool": pl.coalesce("joined", alone["pool"]), "clock": pl.coalesce("shared", "id")}
        return rows.with_columns(**found).drop("node", "joined", "shared")

    return pooled(spans), pooled(unplaced)
