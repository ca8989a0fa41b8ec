"""A profile: every choice on how a depot's exports are read, in one TOML file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from os import PathLike
from pathlib import Path
from typing import Any

from railrams.language import N_, _
from railrams.notes import check_choice, refusal
from railrams.tables.cells.text import key
from railrams.tables.formats.grid import Grid
from railrams.tables.formats.toml_files import read_toml
from railrams.tables.matching.headers import match_headers
from railrams.tables.matching.recognition import head_rows, names_match, stated_for
from railrams.tables.matching.row_blocks import Block
from railrams.tables.options import FileProfile, ReadOptions
from railrams.tables.schemas.schema import Table

_KEPT = (
    *("date_order", "decimal", "encoding", "distance_unit", "duplicates", "time_zone"),
    *("location", "merge_within", "only", "words", "files"),
)
_MONTHS = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|"
    "nov(ember)?|dec(ember)?"
)


def read_profile(path: str | PathLike[str], options: ReadOptions | None = None) -> ReadOptions:
    r"""Read a profile, which holds every choice on how a depot's exports are read.

    Args:
        path: The TOML file, as `write_profile` or ``--save-profile`` wrote it.
        options: Choices that go before the profile's own.

    Example:
        >>> from railrams import read_profile
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     file = Path(folder, "depot.toml")
        ...     _ = file.write_text('[words]\nPM01 = "failure"\n')
        ...     read_profile(file).words
        {'PM01': 'failure'}
    """
    from pydantic import TypeAdapter, ValidationError

    stated = read_toml(Path(path))[0]
    for name in stated:
        check_choice("profile", name, _KEPT)
    try:
        kept = TypeAdapter(ReadOptions).validate_python(stated)
    except ValidationError as error:
        template = N_(
            "{source} is not a profile: its entry {entry} is missing or of the wrong sort."
        )
        entry = ".".join(map(str, error.errors()[0]["loc"]))
        raise refusal("bad-option", template, source=Path(path).name, entry=entry) from None
    for name in (name for each in stated.get("files", ()) for name in each):
        check_choice("profile", name, [each.name for each in fields(FileProfile)])
    options, usual = options or ReadOptions(), ReadOptions()
    unset = {n: getattr(kept, n) for n in _KEPT if getattr(options, n) == getattr(usual, n)}
    return replace(replace(options, **unset), words={**kept.words, **options.words})


def profile_text(options: ReadOptions) -> str:
    """The TOML of a profile."""
    import tomlkit

    def stated(values: Mapping[str, Any]) -> dict[str, Any]:
        return {
            name: value
            for name, value in values.items()
            if (value or value == 0) and value != "auto"
        }

    values = stated({name: getattr(options, name) for name in _KEPT})
    if options.files:
        values["files"] = [stated(asdict(each)) for each in options.files]
    heading = _("How railrams reads this depot's exports. You may edit this file.")
    return f"# {heading}\n{tomlkit.dumps(values)}"


def write_profile(path: str | PathLike[str], options: ReadOptions) -> None:
    """Write a profile, with which the next export is read as this one was.

    Args:
        path: The TOML file to write.
        options: The choices to keep. `Tables.profile` has all those of one reading.

    Example:
        >>> from railrams import ReadOptions, read_profile, write_profile
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     write_profile(f"{folder}/depot.toml", ReadOptions(date_order="dmy"))
        ...     read_profile(f"{folder}/depot.toml").date_order
        'dmy'
    """
    Path(path).write_text(profile_text(options), encoding="utf-8")


def name_pattern(source: str) -> str:
    """A glob for a file's name that next month's also fits."""
    sheet = re.fullmatch(r"(.*) \[(.*)\]", source)
    telling = sheet and not re.fullmatch(r"(?i)(sheet|tabelle|data|시트)?[\W\d월]*", sheet[2])
    name = sheet[2] if sheet and telling else Path(sheet[1] if sheet else source).stem
    changing = rf"(?i)(?:[\W_]*(?:\d+|(?<![a-z])(?:{_MONTHS})(?![a-z]))[\W_]*|[][*?])+"
    return re.sub(changing, "*", name).removesuffix("*") + "*"


def for_grid(grid: Grid, tables: Sequence[Table], options: ReadOptions) -> ReadOptions:
    """The options for one file or sheet, with what the profile holds on its headers."""
    own = options.for_sheet(grid.source)
    rows = [headers for _row, headers in head_rows(grid)] if options.files else []
    fitting = [
        (names_match(grid, kept.name), -len(keys ^ known), n, headers, bool(keys - known))
        for n, kept in enumerate(options.files)
        for headers in rows
        for keys in [{key(text) for text in headers.values()}]
        for used in [set(map(key, kept.columns.values()))]
        for known in [used | set(map(key, kept.unused))]
        if used <= keys and len(keys & known) >= 0.8 * len(keys | known)
    ]
    if not fitting:
        return own
    is_named, _likeness, n, headers, has_new = max(fitting, key=lambda each: each[:3])
    kept = options.files[n]
    if stated_for(grid, own.tables) not in (None, kept.table):
        return own
    own = replace(own, tables={**own.tables, grid.source: kept.table})
    if table := next((table for table in tables if table.name == kept.table), None):
        columns = _stated_columns(table, kept, headers, own.columns, has_new=has_new)
        own = replace(own, columns=columns)
    if kept.kind and is_named and not stated_for(grid, own.kinds):
        own = replace(own, kinds={grid.source: kept.kind})
    if kept.running and not stated_for(grid, own.running):
        own = replace(own, running={grid.source: kept.running})
    return own


def _stated_columns(
    table: Table,
    kept: FileProfile,
    headers: dict[str, str],
    given: Mapping[str, str],
    *,
    has_new: bool,
) -> dict[str, str]:
    """The profile's columns under the user's own. What it left unused stays so."""
    taken = {key(header) for header in given.values()}
    stated = {n: header for n, header in kept.columns.items() if key(header) not in taken} | dict(
        given
    )
    unused = set(map(key, kept.unused))
    found = match_headers(table, headers, stated).found
    unread = [name for name, at in found.items() if key(headers[at]) in unused]
    return dict.fromkeys(unread if has_new else table.by_name, "") | stated


def profile_of(
    blocks: Sequence[Block],
    conventions: Sequence[str],
    asked: set[tuple[str, str]],
    options: ReadOptions,
) -> ReadOptions:
    """Every choice of one reading. A header that was `asked` about is left open."""
    files = {}
    for block in blocks:
        grid = block.grid
        unused = [text for text in block.unused.values() if (grid.source, text) not in asked]
        columns = {column.name: block.header(column) for column in block.columns}
        kind = stated_for(grid, block.options.kinds) if block.table.name == "events" else None
        made = FileProfile(
            name_pattern(grid.source), block.table.name, columns, unused, kind, block.per
        )
        files[made.name, made.table] = made
    earlier = [each for each in options.files if (each.name, each.table) not in files]

    def proved(*choices: str) -> Any:
        # Next month's few dates may not show their order.
        found = set(conventions) & set(choices)
        return found.pop() if len(found) == 1 else None

    return replace(
        options,
        date_order=options.date_order or proved("dmy", "mdy", "ymd"),
        decimal=options.decimal or proved("comma"),
        files=(*earlier, *files.values()),
    )
