"""The rows of one table within a grid, without the titles, units and totals around them."""

from dataclasses import dataclass, field

import polars as pl

from railrams.language import N_
from railrams.notes import Note, Place, info, problem, warning
from railrams.tables.cells import units, words
from railrams.tables.cells.text import BLANK_WORDS, key
from railrams.tables.formats.grid import Grid
from railrams.tables.matching.headers import Match, match_headers
from railrams.tables.matching.recognition import Heading
from railrams.tables.options import ReadOptions
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.table_set import MOST_PLACES

_LONGEST_LABEL = 20


@dataclass
class Block:
    """One table's rows within a grid.

    `cells` holds the text of the data rows; `headers` and `match` say what its columns are.
    `options` are those for this grid, and `per` is the period that a usage row's running is for.
    """

    grid: Grid
    header_row: int
    headers: dict[str, str]
    match: Match
    cells: pl.DataFrame
    options: ReadOptions
    unit_row: dict[str, str] = field(default_factory=dict)
    left_out: int = 0
    per: str | None = None

    @property
    def table(self) -> Table:
        return self.match.table

    @property
    def columns(self) -> list[Column]:
        return [column for column in self.table.columns if column.name in self.match.found]

    def header(self, column: Column) -> str:
        return self.headers[self.match.found[column.name]]

    def text(self, name: str) -> pl.Series:
        return self.cells[self.match.found[name]]

    def lacks(self, name: str) -> pl.Series:
        """Whether each row's cell of a column is empty, or holds a word that stands for that."""
        blanks = [*BLANK_WORDS, *self.table.by_name[name].blanks]
        return self.text(name).is_in([*blanks, *map(str.upper, blanks)]).fill_null(True)

    @property
    def unused(self) -> dict[str, str]:
        """The headers that no column is read from, by their column in the grid."""
        return {
            at: text for at, text in self.headers.items() if at not in self.match.found.values()
        }

    def unit_text(self, column: Column) -> str:
        below = self.unit_row.get(self.match.found[column.name])
        return f"{self.header(column)} ({below.strip('()[]')})" if below else self.header(column)

    def places(self, where: pl.Series, column: Column | None = None) -> list[Place]:
        rows = self.cells.filter(where).head(MOST_PLACES)
        if column is None:
            return [Place(self.grid.source, row) for row in rows["row"]]
        cells = rows.select("row", self.match.found[column.name]).iter_rows()
        return [Place(self.grid.source, row, self.header(column), text) for row, text in cells]


def cut_blocks(
    grid: Grid, heading: Heading, options: ReadOptions, notes: list[Note]
) -> list[Block]:
    """Cut out the data rows below a heading: one block, or several that stand side by side."""
    blocks = []
    for headers, match in _side_by_side(heading, options):
        cells = grid.cells.filter(pl.col("row") > heading.row)
        if match is not heading.match:
            cells = cells.select("row", *headers)
            cells = cells.filter(pl.any_horizontal(pl.exclude("row").is_not_null()))
        block = Block(grid, heading.row, headers, match, cells, options)
        _take_unit_row(block)
        _drop_headers_and_totals(block, notes)
        _fill_down(block, notes)
        _check_columns(block, notes)
        blocks.append(block)
    return blocks


def _side_by_side(heading: Heading, options: ReadOptions) -> list[tuple[dict[str, str], Match]]:
    """Split where a gap in the headers parts two whole copies of the table."""
    runs: list[dict[str, str]] = []
    for at, header in heading.headers.items():
        if not runs or f"c{int(at[1:]) - 1}" not in runs[-1]:
            runs.append({})
        runs[-1][at] = header
    matches = [(run, match_headers(heading.match.table, run, options.columns)) for run in runs]
    whole = [(run, match) for run, match in matches if match.score == heading.match.score]
    return whole if len(whole) > 1 else [(heading.headers, heading.match)]


def _take_unit_row(block: Block) -> None:
    if block.cells.is_empty():
        return
    first = {
        at: text for at, text in block.cells.row(0, named=True).items() if isinstance(text, str)
    }
    numeric = [block.match.found[c.name] for c in block.columns if c.kind in ("number", "count")]
    dates = [block.match.found[c.name] for c in block.columns if c.kind in ("date", "period")]

    def is_unit(text: str) -> bool:
        found = units.unit_tokens(text)
        return any(word in units.UNITS for word in found) and all(map(units.is_unit_word, found))

    has_digit = any(letter.isdigit() for at in dates for letter in first.get(at, ""))
    labels = [first[at] for at in numeric if at in first and first[at] != "-"]
    if labels and all(is_unit(text) and not text[0].isdigit() for text in labels) and not has_digit:
        block.unit_row, block.cells = first, block.cells.slice(1)


def _drop_headers_and_totals(block: Block, notes: list[Note]) -> None:
    """Drop repeated headers and rows of totals, which exports put among the data."""
    required = [column for column in block.columns if column.required] or block.columns
    repeated = pl.all_horizontal(
        pl.col(at).eq_missing(block.headers[at]) for at in block.match.found.values()
    )
    # The label stands in the first filled cell, or in the one that should name the row.
    lead = block.match.found[required[0].name]
    label = pl.coalesce(lead, *(at for at in block.cells.columns if at != "row"))
    labels = block.cells.select(label).to_series()
    short = labels.filter(~labels.str.contains(r"\d") & (labels.str.len_bytes() < _LONGEST_LABEL))
    totals = [text for text in short.unique() if key(text) in words.TOTAL]
    not_data = block.cells.select(repeated | label.is_in(totals)).to_series().fill_null(False)
    if not_data.any():
        template = N_("Left out {count:row that repeats|rows that repeat} the header or a total.")
        count = int(not_data.sum())
        notes.append(info("totals-row", template, block.places(not_data), count=count))
        block.cells = block.cells.filter(~not_data)


def _fill_down(block: Block, notes: list[Note]) -> None:
    columns = sorted((c for c in block.columns if c.continues), key=lambda c: c.continues)
    if not columns:
        return
    cells = [pl.col(block.match.found[column.name]) for column in columns]
    begun, crossing = pl.lit(False), pl.lit(False)
    for cell in cells:
        filled = cell.forward_fill()
        crossing |= begun & cell.is_null() & filled.is_not_null()
        begun |= filled.ne_missing(filled.shift())
    if (crossed := block.cells.select(crossing).to_series()).any():
        template = N_(
            "In {count:row|rows} an empty cell was continued from above, though a new item or mode "
            "begins there. Write a dash where nothing applies."
        )
        notes.append(
            warning("continued-across", template, block.places(crossed), count=int(crossed.sum()))
        )
    block.cells = block.cells.with_columns(cell.forward_fill() for cell in cells)


def _check_columns(block: Block, notes: list[Note]) -> None:
    match = block.match
    for column in block.columns:
        if column.stands_in_for:
            continue
        values = {
            "source": block.grid.source,
            "column": column.name,
            "header": block.header(column),
        }
        ties = [
            block.headers[at]
            for at in match.ties.get(column.name, ())
            if not block.cells[at].equals(block.text(column.name))
        ]
        rivals = [block.headers[at] for at in match.rivals.get(column.name, ())]
        if ties and column.kind != "text" and not column.lenient:
            template = N_(
                "{source} has several columns that could be {column}: {headers}. Choose with "
                "{@columns:{column}=HEADER}, or rename one."
            )
            headers = [block.header(column), *ties]
            notes.append(problem("ambiguous-column", template, headers=headers, **values))
        elif rivals and column.kind != "text":
            template = N_(
                '{source}: {column} was read from "{header}" and not from {rivals}. To change '
                "that, give {@columns:{column}=HEADER}."
            )
            notes.append(info("rival-headers", template, rivals=rivals, **values))
        merged = block.cells["row"].is_in(list(block.grid.merged.get(match.found[column.name], ())))
        if column.merged == "unclear" and merged.any():
            template = N_("A figure is merged over several rows. Give each row its own.")
            notes.append(problem("merged-figure", template, block.places(merged, column)))
        if column.quantity:
            text = block.unit_text(column)
            stated = units.bracketed(text)
            if (
                stated.strip()
                and column.quantity != "money"
                and not units.find_unit(text, column.quantity)
            ):
                if units.is_running_for_time(text, column.quantity):
                    template = N_('{source}: "{header}" must be a time, and {unit} is not.')
                    notes.append(problem("not-a-time", template, unit=stated, **values))
                    continue
                template = N_('{source}: "{unit}" in the header "{header}" is not a known unit.')
                notes.append(warning("unknown-unit", template, unit=stated, **values))
