"""The sheets that every result workbook ends with: the notes, their rows, and what was read."""

from collections.abc import Sequence

from railrams.language import N_, _
from railrams.notes import Note
from railrams.report.render.document import Sheet, sheet_of
from railrams.report.render.note_sections import describe_columns
from railrams.tables import Source

NOTE_LEVELS = {"problem": N_("Problem"), "warning": N_("Warning"), "info": N_("Note")}


def reading_sheets(notes: Sequence[Note], sources: Sequence[Source]) -> list[Sheet]:
    """The sheets of the notes, of the rows that they name, and of the files read."""
    tables: list[tuple[str, list[str], list[tuple[object, ...]]]] = [
        (
            _("Notes"),
            [_("Number"), _("Kind"), _("Code"), _("Message")],
            [
                (n, _(NOTE_LEVELS[note.level]), note.code, note.message)
                for n, note in enumerate(notes, 1)
            ],
        ),
        (
            _("Rows in notes"),
            [_("Note"), _("Code"), _("File"), _("Row"), _("Column"), _("Value")],
            [(n, note.code, *place) for n, note in enumerate(notes, 1) for place in note.places],
        ),
        (
            _("What was read"),
            [_("File"), _("Table"), _("Rows"), _("Unreadable"), _("Filtered out"), _("Columns")],
            [
                (s.name, s.table, s.rows, s.left_out, s.not_selected, describe_columns(s))
                for s in sources
            ],
        ),
    ]
    return [sheet_of(*table) for table in tables]
