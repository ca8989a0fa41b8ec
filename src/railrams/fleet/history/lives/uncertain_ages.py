"""Which ages are still certain in a part that has removals with no position."""

import polars as pl

# Up to this share of removals with no position, the lives up to each are still a fair sample.
_FEW_UNPLACED = 0.05


def with_uncertain_ages(lives: pl.DataFrame) -> pl.DataFrame:
    """Empty the age of each life that an unplaced removal may have ended, and put all in order.

    Where such removals are few, the stretch before the first is added as a suspension, so that
    plots and other methods have lives of known age. Where they are many, no life is `used`: those
    that happen to be certain are the short ones.
    """
    placed = pl.col("life").is_not_null()
    removals = lives.filter(~placed).drop_nulls("pool")
    if "earlier" in lives:
        lives = lives.filter(~pl.col("earlier").fill_null(False))
    if removals.is_empty():
        return lives.sort("order")
    removals = removals.select("pool", born="clock_to", first="clock_to", first_date="ended")
    born = (pl.col("clock_from") - pl.col("seen_before")).fill_null(0)
    pooled = (
        lives.filter("pooled")
        .with_columns(born=born)
        .sort("born")
        .join_asof(
            removals.sort("born"),
            on="born",
            by="pool",
            strategy="forward",
            allow_exact_matches=False,
            check_sortedness=False,
        )
    )
    # Only the running since the pool's last such removal is certain.
    latest = removals.select("pool", clock_to="first", latest="first").sort("clock_to")
    pooled = pooled.sort("clock_to").join_asof(
        latest, on="clock_to", by="pool", check_sortedness=False
    )
    since = (pl.col("clock_to") - pl.col("latest")).clip(0)
    run = pl.when("repairable").then("run").otherwise(pl.min_horizontal("run", since))
    pooled = pooled.with_columns(run=run).sort("order")
    touched = (pl.col("first") <= pl.col("clock_to")).fill_null(False)
    pooled = pooled.with_columns(touched=touched)
    if pooled["life"].n_unique() < pooled.height:
        before = (
            pl.col("touched").cum_max().shift(fill_value=False).over("life", order_by="first_day")
        )
    else:
        before = pl.lit(False)
    pooled = pooled.with_columns(before=before)
    shares = lives.filter("failed").group_by("part_number").agg(share=(~placed).mean())
    few = (
        pl.col("part_number")
        .is_in(shares.filter(pl.col("share") > _FEW_UNPLACED)["part_number"].implode())
        .not_()
    )
    uncertain = pl.col("touched") | pl.col("before")
    certain_part = pooled.filter(
        "used", few, "touched", ~pl.col("before"), pl.col("first") > pl.col("clock_from")
    ).with_columns(
        age=pl.col("entry") + pl.col("first") - pl.col("clock_from"),
        ended="first_date",
        ended_by=pl.lit("unplaced"),
        **dict.fromkeys(("failed", "current", "planned_alone"), False),
        **{
            name: pl.lit(None, lives.schema[name])
            for name in ("pool", "event", "last_working", "examined")
        },
    )
    used = pl.col("used") & few & ~uncertain
    pooled = pooled.with_columns(
        pl.when(~uncertain | pl.col("repairable")).then(pl.col("entry", "age", "last_working")),
        used=used,
        age_hidden=pl.when(pl.col("used") & ~used)
        .then(pl.lit("position-unknown"))
        .otherwise("age_hidden"),
    )
    rest = _left_out_with_their_pools(lives.filter(~pl.col("pooled").fill_null(False)), pooled)
    rows = pl.concat([certain_part, pooled, rest], how="diagonal")
    return rows.sort("part_number", "order", "ended", nulls_last=True, maintain_order=True)


def _left_out_with_their_pools(rows: pl.DataFrame, pooled: pl.DataFrame) -> pl.DataFrame:
    """Leave out the unplaced removals at a time for which their positions are left out."""
    lost = pooled.filter(pl.col("left_out").is_in(["scope-unknown", "cycle-unknown"]))
    if lost.is_empty():
        return rows
    lost = lost.select("slot", since="first_day", until="last_day", reason="left_out")
    within = pl.col("last_day").is_between("since", "until", closed="right")
    found = rows.filter(pl.col("life").is_null()).join(lost, on="slot").filter(within)
    rows = rows.join(
        found.select("event", "slot", "reason"),
        on=["event", "slot"],
        how="left",
        maintain_order="left",
    )
    return rows.with_columns(
        pl.when(pl.col("reason").is_null()).then(pl.col("pool", "age_hidden")),
        left_out=pl.coalesce("left_out", "reason"),
    ).drop("reason")
