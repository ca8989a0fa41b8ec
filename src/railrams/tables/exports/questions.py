"""Columns judged by their cells, and the questions that are left for the user."""

import re
from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from railrams.language import N_, Text
from railrams.notes import Note, problem, warning
from railrams.tables.cells import order_words
from railrams.tables.cells.text import key, tokens
from railrams.tables.exports.meter_rows import units_named
from railrams.tables.exports.months_across import YEAR_HEADERS
from railrams.tables.exports.orders import time_units
from railrams.tables.matching.life_statuses import settle_status
from railrams.tables.matching.own_words import meanings_of, without_blanks
from railrams.tables.matching.recognition import SKIP
from railrams.tables.matching.row_blocks import Block
from railrams.tables.schemas.history_tables import USAGE_METERS
from railrams.tables.schemas.schema import LAST_RESORT, Column

# Headers that may as well be the type of a vehicle or of a fault.
_VAGUE_KINDS = {"event", "type", "category", "구분", "유형", "종류"}
_VAGUE_STATUSES = {"status", "state", "상태"}
_ON_WORDS = ("unknown-words", "unreadable-rows", "column-not-understood")
_MOST_WORDS, _SAMPLED_ROWS, _LONGEST_SAMPLE = 50, 20_000, 50
_HAS_DAY = r"^(?:19[5-9]\d|20\d\d)[-./]\d|^\d{1,2}[-./]\w{1,3}[-./]\d{2}"
_YES_OR_NO = {"0", "1", "y", "n", "yes", "no", "true", "false", "o", "x", "유", "무"}


def settle_columns(block: Block, notes: list[Note]) -> None:
    """Mend the matches that the cells contradict, and ask about those that they leave open."""
    if block.table.name == "events":
        _settle_log(block)
    if block.table.name == "usage":
        _settle_usage(block, notes)
    if block.table.name == "lifetimes":
        settle_status(block, notes)
    if not block.table.repeats:
        asked = {at for column in block.columns if (at := _unmatch_unknown(block, column, notes))}
        if block.table.name == "events":
            _ask_about_log(block, asked, notes)


def is_open(block: Block, name: str) -> bool:
    """Whether the user has said nothing of this column."""
    stated = block.options.columns
    return name not in stated and f"{block.table.name}.{name}" not in stated


def has_orders(block: Block) -> bool:
    return "order" in block.match.found and block.text("order").count() > 0


def _settle_log(block: Block) -> None:
    found, ranks = block.match.found, block.table.by_name["date"].ranks
    if "time" in found and is_open(block, "date") and is_open(block, "time"):
        when_failed = LAST_RESORT <= ranks.get(key(block.headers[found["time"]]), 0) < ranks["time"]
        later = ranks.get(key(block.headers[found["date"]]), LAST_RESORT) > ranks["년월일"]
        if when_failed and later and block.text("time").head(50).str.contains(_HAS_DAY).any():
            found["other_date"], found["date"] = found["date"], found.pop("time")
    if "follows" in found and "order" not in found and is_open(block, "follows"):
        del found["follows"]
    if "order" in found and is_open(block, "order"):
        # A list of notifications names their orders too, and a list of orders their notifications.
        found["order"] = min(
            [found["order"], *block.match.rivals["order"]], key=lambda at: int(at[1:])
        )
    if "downtime_unit" in found and is_open(block, "downtime_unit") and block.cells.height:
        units = block.text("downtime_unit")
        if "downtime_hours" not in found or len(time_units(units)) < units.drop_nulls().n_unique():
            del found["downtime_unit"]
    for name in [column.name for column in block.columns if column.folded and column.is_flag]:
        marks = {key(word) for word in _few_words(block, found[name])}
        if {"o", "x"} <= marks:
            # Beside a circle, a cross is no tick.
            block.options = replace(block.options, words={"x": "no"} | dict(block.options.words))


def _settle_usage(block: Block, notes: list[Note]) -> None:
    found = block.match.found
    years = [at for at, header in block.unused.items() if key(header) in YEAR_HEADERS]
    if years and block.text("date").str.contains(r"^(?:\d{1,2}월?|\w{3,9})$").all():
        month = pl.concat_str(pl.col(years[0]).str.strip_suffix("년"), found["date"], separator=" ")
        block.cells = block.cells.with_columns(month.alias(found["date"]))
    if not is_open(block, "meter_unit"):
        return
    if "meter_unit" in found and block.cells.height and not units_named(block.text("meter_unit")):
        del found["meter_unit"]
    for at, header in block.unused.items() if "meter_unit" not in found else ():
        distinct = _few_words(block, at)
        if distinct and len(units_named(pl.Series(distinct))) == len(distinct):
            notes.append(_unused_question(block, header, "meter_unit", distinct))


def _few_words(block: Block, at: str) -> list[str]:
    """The distinct texts of a column that has few. One with many gives none."""
    if block.cells[at].head(_SAMPLED_ROWS).n_unique() > _MOST_WORDS:
        return []
    distinct = block.cells[at].drop_nulls().unique()
    return distinct.sort().to_list() if distinct.len() <= _MOST_WORDS else []


def _known(block: Block, at: str, name: str) -> set[str]:
    """The meanings that a column would have as `name`, if most of its words have one."""
    distinct = pl.Series(_few_words(block, at), dtype=pl.String)
    found = meanings_of(distinct, block.table.by_name[name], block.options.words).drop_nulls()
    return set(found) if 2 * found.len() >= distinct.len() else set()


def _unmatch_unknown(block: Block, column: Column, notes: list[Note]) -> str | None:
    """Unmatch a header such as "Type" whose cells show that it means something else.

    Returns its column in the grid if the user was asked about it.
    """
    if column.kind != "word" or column.name in block.match.chosen:
        return None
    header = key(block.header(column))
    if column.name == "kind" and (header not in _VAGUE_KINDS or has_orders(block)):
        return None
    optional = column.lenient or column.folded
    if header == key(column.name) and column.name != "effect" and not optional:
        return None
    distinct = without_blanks(block.text(column.name).drop_nulls().unique(), column).drop_nulls()
    if column.name == "result" and distinct.len() > 100 * _MOST_WORDS:
        distinct = distinct.sort().head(1000)
    known = meanings_of(distinct, column, block.options.words).count()
    # A train has a status too, which may well be "cancelled".
    doubtful = column.folded or (header in _VAGUE_STATUSES and not has_orders(block))
    if distinct.is_empty() or (known and not (doubtful and known < distinct.len() / 2)):
        return None
    at = block.match.found[column.name]
    if not column.folded and column.name != "result":
        template = N_(
            '{source}: "{header}" was not read as {column}, because none of its words is known '
            "({values}). If it is, declare them with {@words:WORD=MEANING}: {choices}."
        )
        if known:
            template = N_(
                '{source}: "{header}" was not read as {column}, because few of its words are known '
                "({values}). If it is, declare them with {@words:WORD=MEANING}: {choices}."
            )
        unknown = block.text(column.name).is_not_null()
        notes.append(warning("column-not-understood", template, **_listed(block, column, unknown)))
    del block.match.found[column.name]
    return at


def _ask_about_log(block: Block, asked: set[str], notes: list[Note]) -> None:
    """Ask about each unused column that could take rows out of the count of failures."""
    found = block.match.found
    has_kind = bool(found.keys() & {"kind", "preventive", "breakdown"})
    for at, header in block.unused.items():
        if (name := _link_or_cost(block, at)) and is_open(block, name):
            examples = block.cells[at].drop_nulls().head(3).to_list()
            notes.append(_unused_question(block, header, name, examples))
        if name or at in asked or not (distinct := _few_words(block, at)):
            continue
        said = " ".join(tokens(header))
        if _known(block, at, "status") & {"cancelled", "planned"}:
            name = "cancelled" if "status" in found else "status"
        elif "result" not in found and "no-fault-found" in _known(block, at, "result"):
            name = "result"
        elif not has_kind and _known(block, at, "kind") - {"failure"}:
            name = "kind"
        elif not has_kind and re.search("fail|fault|break|prevent|plan|고장|예방", said):
            is_flag = {key(word) for word in distinct} <= _YES_OR_NO
            flag = "preventive" if re.search(r"prevent|\bplan|예방", said) else "breakdown"
            name = flag if is_flag else None
        elif "status" not in found and key(header).endswith(("status", "상태")):
            name = "status"
        if name is None and not has_kind and has_orders(block):
            name = "kind" if key(header).endswith(("type", "typ", "유형", "구분")) else None
        if name and is_open(block, name):
            notes.append(_unused_question(block, header, name, distinct))


def _link_or_cost(block: Block, at: str) -> str | None:
    """The column that an unused one may be, if it holds other rows' numbers or a further cost."""
    found, header, cells = (
        block.match.found,
        key(block.headers[at]),
        block.cells[at].head(_SAMPLED_ROWS),
    )
    if "follows" not in found and "order" in found and 0 < cells.count() < cells.len():
        orders = block.text("order").head(_SAMPLED_ROWS)
        if (cells.is_in(orders.implode()) & (cells != orders)).sum() > 0.8 * cells.count():
            return "follows"
    adds_up = "cost" not in found and found.keys() & {"labour_cost", "material_cost"}
    if (
        adds_up
        and re.search("(?:costs?|비)$", header)
        and not re.match("est|plan|예상|계획", header)
    ):
        return next((name for name in ("service_cost", "tool_cost") if name not in found), None)
    return None


def _unused_question(block: Block, header: str, name: str, distinct: list[str]) -> Note:
    template = N_(
        '{source}: is "{header}" the column {column}? It holds {values}. It was not used, so the '
        "figures may be wrong. If it is, give {@columns:{column}={header}}."
    )
    values = {"source": block.grid.source, "header": header, "column": name}
    return warning("unused-column", template, values=distinct[:8], **values)


def unknown_words(block: Block, column: Column, unknown: pl.Series) -> Note:
    """The question on the words of a kind, status or result that are not known."""
    leading = unknown & block.text(column.name).is_first_distinct()
    places = block.places(leading, column) + block.places(unknown & ~leading, column)
    values = _listed(block, column, unknown)
    if column.lenient:
        template = N_(
            '{source}: what do these words in "{header}" mean? {values}. Their rows were read as '
            "if the cell were empty. Declare each with {@words:WORD=MEANING}: {choices}."
        )
        return warning("unknown-words", template, places, **values)
    template = N_(
        '{source}: what kind of work are these words in "{header}"? {values}. Their rows are left '
        "out until each is declared with {@words:WORD=MEANING}: {choices}."
    )
    return problem("unreadable-rows", template, places, **values)


def unknown_in_log(block: Block) -> list[Note]:
    """The `unknown_words` of each of a log's columns."""
    notes = []
    for column in filter(is_order_word, block.columns):
        text = without_blanks(block.text(column.name), column)
        unknown = text.is_not_null() & meanings_of(text, column, block.options.words).is_null()
        notes += [unknown_words(block, column, unknown)] if unknown.any() else []
    return notes


def asked_words(notes: Iterable[Note]) -> dict[str, tuple[Text, list[str]]]:
    """Each word that the notes ask about, with its count and sample, and what it could mean."""
    found: dict[str, tuple[Text, list[str]]] = {}
    for note in notes:
        if note.code == "unknown-meters":
            choices = [*USAGE_METERS, SKIP]
            found |= {w: (Text("{word}", {"word": w}), choices) for w in note.values["names"][:50]}
        elif note.code in _ON_WORDS:
            runs = [run for run in note.values.get("values", ()) if isinstance(run, list)]
            found |= {t.values["word"]: (t, note.values["choices"]) for run in runs for t in run}
    return found


def _listed(block: Block, column: Column, unknown: pl.Series) -> dict[str, object]:
    """A note's values on unknown words: each with its count and a description from its rows."""
    texts = [block.match.found[name] for name in ("notes", "part") if name in block.match.found]
    rows = block.cells.filter(unknown).select(
        word=block.match.found[column.name], sample=pl.coalesce(*texts, pl.lit(None, pl.String))
    )
    # The commonest description says more of a type than its first.
    counts = (
        rows.group_by("word", "sample")
        .len()
        .sort(pl.col("sample").is_null(), "len", "sample", descending=[False, True, False])
        .group_by("word")
        .agg(pl.col("len").sum(), pl.col("sample").first().str.head(_LONGEST_SAMPLE))
        .sort("len", "word", descending=[True, False])
        .head(_MOST_WORDS)
    )
    plain, with_sample = (
        N_("{word} ({count:row|rows})"),
        N_('{word} ({count:row|rows}, such as "{sample}")'),
    )
    listed = [
        Text(with_sample if sample else plain, {"word": word, "count": n, "sample": sample})
        for word, n, sample in counts.rows()
    ]
    return {
        "source": block.grid.source,
        "header": block.header(column),
        "column": column.name,
        "choices": column.choices(),
        "count": rows.height,
        # In runs, since a message cuts one long list short.
        "values": [listed[start : start + 8] for start in range(0, len(listed), 8)],
    }


def is_order_word(column: Column) -> bool:
    """Whether the column's unknown words are asked about, since each site has its own."""
    return column.words is order_words.KIND or (column.kind == "word" and column.lenient)
