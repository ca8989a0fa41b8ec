"""A 14-subsystem train, its rule sets and its failure codes, for an operator to make their own."""

from functools import cache
from importlib.resources import files

import polars as pl

from railrams.language import _, current_language


def _read(name: str) -> pl.DataFrame:
    """One of the set's files, with the columns of the reader's language under plain names."""
    text = (files("railrams.sample") / "starter" / f"{name}.csv").read_bytes()
    frame, language = pl.read_csv(text, infer_schema=False), current_language()
    return frame.rename(lambda c: "name" if c == language else c.removesuffix(f"_{language}"))


def starter_tables() -> dict[str, pl.DataFrame]:
    """The bill of materials, parts, rules and segments, in the reader's language."""
    train, subsystems = _read("train"), _read("subsystems")
    cars = {"cab": _("cab car"), "motor": _("motor car"), "trailer": _("trailer car")}
    letter = pl.col("number").str.head(1)
    bom = train.select(
        type=pl.col("cars").str.split(" "),
        subsystem=letter.replace_strict(subsystems["letter"], subsystems["name"]),
        part="name",
        part_of=pl.col("part_of").replace(train["number"], train["name"]),
        position=pl.col("positions").str.split(" "),
        quantity="quantity",
        lru="lru",
    )
    return {
        "bom": bom.explode("type").explode("position").with_columns(pl.col("type").replace(cars)),
        "parts": train.select(part="name", number="number"),
        "rules": _rules(train, subsystems),
        "segments": starter_segments(),
    }


def starter_segments() -> pl.DataFrame:
    """The segments table, in the reader's language."""
    return _read("segments").select(
        "segment", "value", pl.col("name").alias("description"), "chargeable"
    )


def _rules(train: pl.DataFrame, subsystems: pl.DataFrame) -> pl.DataFrame:
    """The rules of the three views.

    In each view, the exceptions for single parts come before the rule for their subsystem.
    """
    views = {"function": _("function"), "place": _("location"), "trade": _("trade")}
    rules = []
    for column, view in views.items():
        group = pl.col(column) + (" > {type}" if column == "place" else " > {subsystem}")
        for rows, names in (train, "part"), (subsystems, "subsystem"):
            if column in rows:
                own = rows.drop_nulls(column)
                rules.append(own.select(view=pl.lit(view), group=group, **{names: "name"}))
    return pl.concat(rules, how="diagonal")


@cache
def glossary() -> list[tuple[str, str]]:
    """Each name of the starter set in English and in Korean."""
    folder = files("railrams.sample") / "starter"
    frames = (
        pl.read_csv((folder / f"{name}.csv").read_bytes(), infer_schema=False)
        for name in ("train", "segments")
    )
    return [pair for frame in frames for pair in frame["en", "ko"].rows()]
