"""CSV and TSV files to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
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
_ONE_NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?|\d+(?:\.\d{3})*,\d+")
_GROUPED = re.compile(r"\d{1,3}(?:,\d{3})*")
_SPACED_THOUSANDS = re.compile(r"\d{1,3}(?: \d{3})*(?:[.,]\d+)?")
# A number, then further numbers or the letter of a status.
_BLANK_SEPARATED = re.compile(r"\d[\d.,]*(?: +(?:\d[\d.,]*|[FSCfsc]))+")


def read_delimited(path: Path, source: str, encoding: str | None, notes: list[Note]) -> Grid:
    """Read a text file to a grid, finding its encoding and its separator."""
    text, encoding = decode(path.read_bytes(), source, encoding, notes)
    text = text.removeprefix("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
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
        one_column = _is_one_column(text)
        separator = "\t" if one_column else _separator(text)
        if separator == " ":
            text, separator = _blanks_to_tabs(text), "\t"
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
    return Grid(
        path, source, tidy_cells(frame), None, encoding, "," if one_column else separator, counts
    )


def _first_lines(text: str) -> list[str]:
    lines = text[:_SAMPLE_CHARACTERS].split("\n")[:_SAMPLE_ROWS]
    return [line.strip() for line in lines if line.strip()]


def _is_one_column(text: str) -> bool:
    """Whether the text is one column of numbers, whose commas are their own."""
    header, *cells = _first_lines(text) or [""]
    has_commas = "," in "".join(cells) and not set(header) & set(_SEPARATORS)
    headless = "," in "".join(cells) and all(map(_GROUPED.fullmatch, [header, *cells]))
    return headless or (has_commas and all(map(_ONE_NUMBER.fullmatch, cells)))


def _separator(text: str) -> str:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return declared[1] if declared[1].isascii() and declared[1] != '"' else ","

    def regularity(separator: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in _sample(text, separator) if len(row) > 1)
        return max(((rows, width) for width, rows in widths.items()), default=(0, 0))

    lines = _first_lines(text)
    # A tab stands only between cells, whereas a comma may stand inside one.
    best = max(_SEPARATORS, key=lambda sign: (*regularity(sign), sign == "\t"))
    in_columns = sum(bool(_BLANK_SEPARATED.fullmatch(line)) for line in lines)
    heading = any(len(line.split()) > 1 and not re.search(r"\d", line) for line in lines)
    grouped = all(_SPACED_THOUSANDS.fullmatch(line) for line in lines[1:])
    if heading and not grouped and in_columns > max(regularity(best)[0], len(lines) / 3):
        return " "
    return best


def _blanks_to_tabs(text: str) -> str:
    """Text whose columns are lined up with blanks, with tabs for those and without its rules."""
    lines = ["" if re.fullmatch(r"[-=_ ]*", line) else line.strip() for line in text.split("\n")]
    # Where two blanks part the columns, one may stand inside a header.
    wide = all("  " in line for line in lines if _BLANK_SEPARATED.fullmatch(line))
    width = max(len(line.split()) for line in lines if _BLANK_SEPARATED.fullmatch(line))
    return "\n".join(
        re.sub(" {2,}" if wide and len(line.split()) != width else " +", "\t", line)
        for line in lines
    )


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
    if not text or text.isspace():
        return pl.DataFrame(schema=schema)
    if '"' not in text or re.fullmatch(well_quoted, text):
        # A full first line, dropped again: Polars takes the file's width from it.
        data = f"{separator * (width - 1)}\n{text}".encode()
        # It gives up on a row that is wider still.
        with suppress(pl.exceptions.ComputeError):
            return pl.read_csv(data, has_header=False, separator=separator, schema=schema).slice(1)
    # The last column takes all that is beyond it.
    rows = (
        [*row[: width - 1], *[""] * (width - 1 - len(row)), "".join(row[width - 1 :])]
        for row in _records(text, separator)
    )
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
