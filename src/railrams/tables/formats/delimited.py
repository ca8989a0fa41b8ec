"""CSV and TSV files to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import polars as pl

from railrams.language import N_
from railrams.notes import Note, Place, refusal, warning
from railrams.tables import size_limits
from railrams.tables.formats.encodings import decode
from railrams.tables.formats.grid import Grid, numbered, tidy_cells, unreadable_table

_SEPARATORS = ",;\t|"
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 1_000_000


def read_delimited(path: Path, source: str, encoding: str | None, notes: list[Note]) -> Grid:
    """Read a text file to a grid, finding its encoding and its separator."""
    text, encoding = decode(path.read_bytes(), source, encoding, notes)
    text = text.removeprefix("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n")
    text = text.replace("\r", "\n").rstrip("\x1a")
    if text.startswith("```"):
        text = re.sub(r"(?m)^```\w*$", "", text)
    if re.match(r"\s*<(!doctype|html|\?xml|table|meta)", text, re.IGNORECASE):
        raise refusal(
            "unreadable-file",
            N_("{source} is a web page or XML. Open it in Excel and save it as .xlsx or CSV."),
            source=source,
        )
    lines = text.count("\n") + (not text.endswith("\n"))
    size_limits.check(source, lines, size_limits.ROWS, N_("rows"))
    try:
        separator = _separator(text)
        sample = list(_sample(text, separator))
        # One column to spare shows the rows that have too many fields.
        width = max(map(len, sample), default=0) + 1
        size_limits.check_shape(source, lines, width - 1)
        frame = numbered(_parse(text, separator, width))
    except (csv.Error, pl.exceptions.PolarsError) as error:
        raise unreadable_table(source, error) from None
    if frame.height < lines:
        notes.extend(_swallowed_rows(frame, source, separator, width - 2))
    counts = {number: len(row) for number, row in enumerate(sample, 1)}
    return Grid(path, source, tidy_cells(frame), None, encoding, separator, counts)


def _separator(text: str) -> str:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return declared[1] if declared[1].isascii() and declared[1] != '"' else ","

    def regularity(separator: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in _sample(text, separator) if len(row) > 1)
        return max(((rows, width) for width, rows in widths.items()), default=(0, 0))

    return max(_SEPARATORS, key=regularity)


def _sample(text: str, separator: str) -> Iterator[list[str]]:
    return islice(_records(text[:_SAMPLE_CHARACTERS], separator), _SAMPLE_ROWS)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    """Rows of a file whose quotes may be out of order. A bad quote spoils only its own line."""
    lines = io.StringIO(text, newline="\n").readlines()
    done = 0
    while done < len(lines):
        start = done
        rest = (lines[index] for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for record in reader:
                done = start + reader.line_num
                yield record
        except csv.Error:
            line = lines[done].rstrip("\n")
            if line.count('"') % 2 or len(line) > csv.field_size_limit():
                yield line.split(separator)
            else:
                yield next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            done += 1


def _parse(text: str, separator: str, width: int) -> pl.DataFrame:
    schema = {f"c{index}": pl.String for index in range(width)}
    edge = f"[^{re.escape(separator)}\n]"
    well_quoted = rf'(?:[^"]*+(?<!{edge})"(?:[^"]++|"")*+"(?!{edge}))*+[^"]*+'
    if not text.strip():
        return pl.DataFrame(schema=schema)
    if '"' not in text or re.fullmatch(well_quoted, text):
        # A full first line, dropped again: Polars takes the file's width from it.
        return pl.read_csv(
            (separator * (width - 1) + "\n" + text).encode(),
            has_header=False,
            separator=separator,
            schema=schema,
            truncate_ragged_lines=True,
        ).slice(1)
    rows = (row[:width] + [""] * (width - len(row)) for row in _records(text, separator))
    batches = iter(lambda: list(islice(rows, 50_000)), [])
    return pl.concat(pl.DataFrame(batch, schema=schema, orient="row") for batch in batches)


def _swallowed_rows(frame: pl.DataFrame, source: str, separator: str, least: int) -> list[Note]:
    """Warn of rows inside one cell, which two stray quotes make of well-formed CSV."""
    cells = pl.exclude("row")
    holds_row = cells.str.contains("\n") & (
        cells.str.count_matches(separator, literal=True) >= max(least, 2)
    )
    rows = frame.filter(pl.any_horizontal(holds_row))["row"]
    template = N_("A quoted cell seems to hold whole rows. Look for a stray quotation mark.")
    places = [Place(source, row) for row in rows.head(100)]
    return [warning("rows-inside-cell", template, places)] if places else []
