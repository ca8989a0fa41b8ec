"""A location code, such as L5-T01-C2-DOR, split into line, train, car and subsystem."""

import re

import polars as pl

from railrams.language import N_
from railrams.notes import Note, check_choice, info, refusal, warning
from railrams.tables.cells.text import expand_distinct, key
from railrams.tables.matching.row_blocks import Block
from railrams.tables.row_notes import about_rows

PIECES = ("line", "train", "car", "subsystem", "part", "position", "*")
_SEPARATORS = "-./_ "
_BY_COUNT = {2: "train-car", 3: "train-car-subsystem", 4: "line-train-car-subsystem"}


def check_pattern(pattern: str) -> list[list[str]]:
    """What each piece of a code is. A plus sign gives a piece to two names."""
    pieces = [piece.split("+") for piece in re.split(f"[{_SEPARATORS}]", pattern.strip().lower())]
    for name in (name for names in pieces for name in names):
        check_choice("location", name, PIECES)
    if len({sign for sign in pattern.strip() if sign in _SEPARATORS}) > 1:
        raise refusal("bad-option", N_("{@location} takes one sign between all its pieces."))
    return pieces


def split_codes(codes: pl.Series, pattern: str) -> pl.DataFrame:
    """The `line`, `trainset`, `asset` and so on of each code. A short code lacks the last ones.

    A car is named with its train, as T01-C2, since every train has a C2.
    """
    names = check_pattern(pattern)
    sign = next((sign for sign in pattern.strip() if sign in _SEPARATORS), "-")
    pieces = pl.col("code").str.split(sign)

    def joined(*wanted: str) -> pl.Expr:
        at = [n for n, each in enumerate(names) if set(each) & set(wanted)]
        found = [pieces.list.get(n, null_on_oob=True).replace("", None) for n in at]
        return pl.concat_str(found, separator=sign) if found else pl.lit(None, pl.String)

    train, car = joined("train"), pl.when(joined("car").is_not_null()).then(joined("train", "car"))
    split = codes.to_frame("code").select(
        "code",
        line=joined("line"),
        trainset=pl.when(car.is_not_null()).then(train),
        asset=pl.coalesce(car, train),
        **{name: joined(name) for name in ("subsystem", "part", "position")},
    )
    return split.select(name for name in split.columns if split[name].count() or name == "code")


def likely_pattern(codes: pl.Series) -> str | None:
    """A pattern to offer, if most of the distinct `codes` are made of pieces."""
    for sign in _SEPARATORS.strip():
        counts = codes.filter(~codes.str.contains(" ")).str.count_matches(sign, literal=True) + 1
        if (counts >= 2).sum() > 0.6 * codes.len():
            count = int(counts.quantile(0.9, "lower") or 2)
            pattern = _BY_COUNT.get(count) or "-".join([_BY_COUNT[4], *["*"] * (count - 4)])
            return pattern.replace("-", sign)
    return None


def with_locations(block: Block, rows: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """Fill the empty cells of `rows` from their location, or offer a pattern for that."""
    if "location" not in rows or not rows["location"].count():
        return rows
    codes, pattern = rows["location"].drop_nulls().unique().sort(), block.options.location
    header = block.header(block.table.by_name["location"])
    if pattern:
        split = split_codes(codes, pattern)
        notes += _shared_trains(split, pattern)
        if "asset" in rows and "trainset" in split:
            # The code's train holds the row's own asset, unless that is the train.
            split = split.with_columns(pl.col("trainset").fill_null(pl.col("asset")))
        given = {n: expand_distinct(rows["location"], codes, split[n]) for n in split.columns[1:]}
        rows = rows.with_columns(
            (rows[name].fill_null(cells) if name in rows else cells).alias(name)
            for name, cells in given.items()
        )
        if "asset" in rows:
            template = N_("{count:location does|locations do} not fit the pattern: {names}.")
            unfit = rows.filter("selected", pl.col("asset").is_null()).drop_nulls("location")
            notes += about_rows(warning, "location-unfit", template, unfit, "location")
        return rows
    likely = likely_pattern(codes)
    as_asset = "asset" not in rows and (likely or "order" in rows or key(header) != "location")
    if likely:
        template = N_(
            '{source}: is "{header}" made of pieces? With {@location:{pattern}}, {code} would give '
            "{pieces}. The pieces can be: {choices}."
        )
        longest = codes.filter(codes.str.len_chars() == codes.str.len_chars().max()).head(1)
        first = split_codes(longest, likely).row(0, named=True)
        values = {"source": block.grid.source, "header": header, "code": first.pop("code")}
        pieces = [f"{name} {value}" for name, value in first.items()]
        note = warning if as_asset else info
        notes.append(
            note(
                "location-not-split",
                template,
                pattern=likely,
                pieces=pieces,
                choices=PIECES,
                **values,
            )
        )
    return rows.with_columns(asset="location") if as_asset else rows


def _shared_trains(split: pl.DataFrame, pattern: str) -> list[Note]:
    """Warn where two lines each have a train of one name, which would be taken for one."""
    if "line" not in split or "asset" not in split:
        return []
    train = pl.coalesce(name for name in ("trainset", "asset") if name in split)
    shared = split.select("line", train=train).drop_nulls().unique()
    names = shared.filter(pl.col("train").is_duplicated())["train"].unique().sort().to_list()
    template = N_(
        "These trains are on several lines, and each was taken for one train: {names}. If every "
        "line numbers its own, give {@location:{pattern}}."
    )
    other = pattern.replace("line", "line+train")
    return (
        [warning("trains-on-several-lines", template, names=names, pattern=other)] if names else []
    )
