"""The kind of each order: from its type, a yes or no, the file's name or the user's word."""

import re
from collections.abc import Sequence, Set

import polars as pl

from railrams.language import N_
from railrams.notes import Note, info, warning
from railrams.tables.cells import order_words
from railrams.tables.cells.text import key
from railrams.tables.event_kinds import SCOPED_KINDS, EventKind
from railrams.tables.exports.profiles import name_pattern
from railrams.tables.matching.recognition import stated_for
from railrams.tables.matching.row_blocks import Block
from railrams.tables.row_notes import about_rows

_OF_FAILURES = (
    "fail|fault|corrective|breakdown|repair|unplanned|unscheduled|incident|고장|장애|수리|사후|비계획|"
    "임시|긴급|돌발"
)
# After a number, PM is the afternoon.
_OF_SERVICING = (
    r"inspection|\bexam|servicing|prevent|planned|\bwash|cleaning|(?<!\d )(?<!\d)\bpms?\b|"
    "점검|검사|검수|예방정비|계획정비|세척"
)
# These may as well be a depot's whole history.
_OF_ANY_WORK = r"log|history|record|order|data|이력|기록|내역"
_LITERAL_FLAGS = {"preventive", "ispreventive", "preventative", "예방여부"}
_TIDY_HEADERS = {"kind", "eventtype", "eventkind", "worktype", "maintenancetype", "event", "type"}
_TIDY_HEADERS |= {"category", "구분", "작업구분", "정비구분", "유형", "종류"}
_REPLACES = (
    r"(?i)^(?:replace[ds]?|renew(?:ed)?|change[ -]?out)\b|\b(?:replaced|replacement)\W*$|"
    r"(?:교체|교환)(?:\s*완료)?\W*$"
)
_ONLY_IF = r"(?i)\b(?:if|as (?:required|needed|necessary)|when|no|not)\b|필요|불량\s*시|미교"
_NO_FAULT = r"(?i)(?:^|\W)(?:no fault found|nff|재현\s*불가)\W*$|^이상\s*없음\W*$"


def kind_by_name(name: str) -> str | None:
    """The kind that a file's name gives its rows. It is empty where the name leaves that open."""
    if re.search(_OF_FAILURES, name):
        return None
    if re.search(r"(?:prevent\w*|planned|scheduled) replacement|예방교체|정기교체", name):
        return EventKind.PREVENTIVE
    if re.search("overhaul|중정비|전반검[사수]", name):
        return EventKind.OVERHAUL
    if re.search("modification|retrofit|개조", name):
        return EventKind.MODIFICATION
    if re.search(_OF_SERVICING, name):
        return EventKind.INSPECTION
    if re.search("maint|정비", name):
        return "" if re.search(_OF_ANY_WORK, name) else EventKind.INSPECTION
    return None


def other_logs(block: Block, blocks: Sequence[Block]) -> list[str]:
    """The names of the logs that are not the block's own, nor that of another month."""
    logs = (each.grid for each in blocks if each.table.name == "events")
    return [g.own_name for g in logs if name_pattern(g.source) != name_pattern(block.grid.source)]


def with_kinds(
    block: Block, rows: pl.DataFrame, notes: list[Note], others: Sequence[str]
) -> pl.DataFrame:
    """Settle `kind` and `result` in the block's typed `rows`. `others` name the `other_logs`."""
    found, options = block.match.found, block.options
    has_orders = "order" in rows and rows["order"].count() > 0
    declared = {key(word): meaning for word, meaning in options.words.items()}
    kind, examining = pl.lit(None, pl.String), pl.lit(False)
    if "kind" in found:
        kind, examining = pl.col("kind"), pl.lit(_among(block.text("kind"), order_words.EXAMINING))
        header = key(block.header(block.table.by_name["kind"]))
        if header != "kind" and (has_orders or header not in _TIDY_HEADERS):
            servicing = _among(block.text("kind"), order_words.PREVENTIVE_WORK - declared.keys())
            kind = pl.when(servicing).then(pl.lit("inspection")).otherwise(kind)
    elif "preventive" in found:
        literal = key(block.header(block.table.by_name["preventive"])) in _LITERAL_FLAGS
        yes = declared.get(
            "preventive", "preventive" if literal and not has_orders else "inspection"
        )
        kind = pl.col("preventive").replace_strict({True: yes, False: "failure"}, default=None)
        notes.append(_from_flag(block, "preventive", yes))
    elif "breakdown" in found:
        # A box that is only ever ticked is empty for no.
        flag = rows["breakdown"]
        flag = flag.fill_null(False) if flag.all() and flag.count() else flag
        kind = pl.lit(flag.replace_strict({True: "failure", False: "other"}, default=None))
        notes.append(_from_flag(block, "breakdown", "failure"))
    if (whole := kind_of_file(block, notes, others)) not in (None, EventKind.FAILURE):
        kind = kind.fill_null(pl.lit(str(whole)))
    rows = rows.with_columns(kind=kind.cast(pl.String))
    if "kind" in found and "scope" not in found:
        rows = _with_types_as_scopes(rows, block.text("kind"), notes)
    if has_orders and "result" not in rows:
        said = (_ends_with_no_fault(rows[n]) for n in ("notes", "code", "mode") if n in rows)
        no_fault = pl.any_horizontal(False, *said)
        rows = rows.with_columns(result=pl.when(no_fault).then(pl.lit("no-fault-found")))
    return _with_replacements(rows, ~examining, notes)


def _with_types_as_scopes(rows: pl.DataFrame, types: pl.Series, notes: list[Note]) -> pl.DataFrame:
    """Take the type of an overhaul of the whole asset, such as C4, for the name of its scope."""
    named = rows["kind"].is_in(SCOPED_KINDS).fill_null(False)
    if named.any():
        named &= types.is_not_null() & ~_among(types, order_words.BARE_KINDS)
        named &= rows["part"].is_null() if "part" in rows else True
    if not named.any():
        return rows
    rows = rows.with_columns(scope=pl.when(named).then(types))
    template = N_("With no column for the scope, each of these types was taken as one: {names}.")
    shown = rows.filter(named, "selected")
    notes += about_rows(info, "scope-from-type", template, shown, "scope")
    return rows


def _among(cells: pl.Series, keys: Set[str]) -> pl.Series:
    return cells.is_in(
        [word for word in cells.drop_nulls().unique() if key(word) in keys]
    ).fill_null(False)


def _ends_with_no_fault(texts: pl.Series) -> pl.Series:
    # Looking for the bare words is far quicker, and mostly finds none.
    near = texts.str.contains_any(["no fault", "nff", "재현", "이상"], ascii_case_insensitive=True)
    return texts.str.contains(_NO_FAULT) if near.any() else near


def _from_flag(block: Block, name: str, kind: str) -> Note:
    template = N_(
        '{source}: "{header}" gave each row its kind, and a yes is {kind}. If it means something '
        "else, leave it unread with {@columns:{name}=}."
    )
    header = block.header(block.table.by_name[name])
    return warning(
        "kind-from-flag", template, source=block.grid.source, header=header, kind=kind, name=name
    )


def kind_of_file(block: Block, notes: list[Note], others: Sequence[str]) -> str | None:
    """The kind of the rows that state none."""
    grid, options = block.grid, block.options
    if stated := stated_for(grid, options.kinds):
        return stated
    if (blank := options.words.get("blank")) in list(EventKind):
        return blank
    if block.match.found.keys() & {"kind", "preventive", "breakdown"}:
        return None
    named = kind_by_name(grid.own_name)
    if named == "" and others:
        named = EventKind.INSPECTION
    if named:
        template = N_(
            "{source} has no column for the kind of work. By its name, its rows were read as the "
            "kind {kind}, and none as a failure. For another, give {@kinds:{source}=KIND}."
        )
        notes.append(warning("kind-from-name", template, source=grid.source, kind=str(named)))
    elif not re.search(_OF_FAILURES, grid.own_name) and (
        named == ""
        or block.match.found.keys() & {"order", "scope"}
        or any(re.search(_OF_FAILURES, n) for n in others)
    ):
        template = N_(
            "Is each row of {source} a failure? It has no column for the kind of work, so all were "
            "counted. Name one with {@columns:kind=HEADER}, or give {@kinds:{source}=KIND}."
        )
        notes.append(warning("kind-not-given", template, source=grid.source))
    return named or None


def _with_replacements(rows: pl.DataFrame, may_renew: pl.Expr, notes: list[Note]) -> pl.DataFrame:
    """Make a replacement of the servicing that shows one, by a serial or in its description."""
    if "part" not in rows:
        return rows
    signs = [pl.col(name).is_not_null() for name in ("serial_off", "serial_on") if name in rows]
    if "notes" in rows:
        unstated = pl.col("result").is_null() if "result" in rows else pl.lit(True)
        text = pl.col("notes")
        signs.append(unstated & text.str.contains(_REPLACES) & ~text.str.contains(_ONLY_IF))
    servicing = (pl.col("kind") == EventKind.INSPECTION) & may_renew & pl.col("part").is_not_null()
    renewing = rows.with_row_index().filter(servicing).filter(pl.any_horizontal(False, *signs))
    if renewing.is_empty():
        return rows
    template = N_(
        "{count:row of servicing was|rows of servicing were} read as a preventive replacement, "
        "since a serial number or the description shows one."
    )
    notes += about_rows(info, "servicing-replaced", template, renewing.filter("selected"))
    return rows.with_columns(rows["kind"].clone().scatter(renewing["index"], "preventive"))
