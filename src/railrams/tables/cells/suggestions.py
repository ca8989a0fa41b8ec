"""The cell that holds an event's suggested labels: `part: door relay (0.93) | mode: worn (0.6)`.

A suggestion is open while the column's own cell is empty. A rejected one has the confidence 0.
"""

import polars as pl

LABELLED = ("part", "mode", "result")
# An analysis uses a suggestion from this confidence on.
USED_FROM = 0.8


def _pattern(column: str) -> str:
    return rf"(?:^| \| ){column}: (.+?) \(([01](?:\.\d+)?)\)(?: \| |$)"


def label(column: str) -> pl.Expr:
    return pl.col("suggestions").str.extract(_pattern(column))


def suggested(column: str) -> pl.Expr:
    """The label of a suggestion that is open."""
    return pl.when(pl.col(column).is_null(), confidence(column) > 0).then(label(column))


def confidence(column: str) -> pl.Expr:
    return pl.col("suggestions").str.extract(_pattern(column), 2).cast(pl.Float64)


def replacing(column: str, text: pl.Expr, sure: pl.Expr) -> pl.Expr:
    """The cell with another suggestion for one column. A null label takes it out."""
    given = {name: (label(name), confidence(name)) for name in LABELLED} | {column: (text, sure)}
    pieces = [
        pl.format("{}: {} ({})", pl.lit(name), each, chance.round(2))
        for name, (each, chance) in given.items()
    ]
    return pl.concat_str(pieces, separator=" | ", ignore_nulls=True).replace("", None)
