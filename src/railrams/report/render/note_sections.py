"""The sections that every report has: what could not be used, the notes, and what was read."""

from collections.abc import Sequence

from railrams.language import N_, _
from railrams.notes import Note
from railrams.report.render.document import Notes, Section, Table
from railrams.tables import Source

_CONVENTIONS = {
    "dmy": N_("day first"),
    "mdy": N_("month first"),
    "ymd": N_("year first"),
    "comma": N_("decimal comma"),
}
_QUESTIONS = {
    *("unused-column", "column-not-understood", "unknown-words", "unknown-meters", "all-failed"),
    *("not-a-log", "taken-for-log", "kind-from-name", "kind-not-given", "location-not-split"),
    *(
        "close-failures",
        "events-missing",
        "events-resemble",
        "orders-much-changed",
        "failures-planned",
        "kind-from-flag",
        "same-work-twice",
        "overhaul-without-scope",
        "scope-unknown",
    ),
}


def _notes_section(title: str, anchor: str, notes: Sequence[Note]) -> Section:
    return Section(title, [Notes(notes)] if notes else [], anchor, brief=True)


def problems(notes: Sequence[Note]) -> Section:
    """The section on the input that could not be used."""
    found = [note for note in notes if note.level == "problem"]
    return _notes_section(_("Input that could not be used"), "problems", found)


def is_question(note: Note) -> bool:
    return note.level == "warning" and note.code in _QUESTIONS


def questions(notes: Sequence[Note]) -> Section:
    """The section on what the user must settle before the figures can be trusted."""
    return _notes_section(_("Questions on the input"), "questions", [*filter(is_question, notes)])


def assumptions(notes: Sequence[Note]) -> Section:
    """The section of the other warnings, and assumptions."""
    found = [note for note in notes if note.level != "problem" and not is_question(note)]
    return _notes_section(_("Warnings and assumptions"), "notes", found)


def describe_columns(source: Source) -> str:
    """Say which header each column was read from, and which headers were not used."""

    def describe(name: str, header: str) -> str:
        text = name if name == header else f"{header} → {name}"
        convention = _CONVENTIONS.get(source.conventions.get(name, ""))
        return f"{text} ({_(convention)})" if convention else text

    text = ", ".join(describe(name, header) for name, header in source.columns.items())
    if source.ignored:
        text += ". " + _("Not used: {headers}", headers=source.ignored)
    return text


def what_was_read(sources: Sequence[Source]) -> Section:
    """The section that lists each file with its table, columns and rows."""
    filtered = any(source.not_selected for source in sources)
    rows = [
        [
            source.name,
            source.table,
            describe_columns(source),
            f"{source.rows:,}",
            f"{source.left_out:,}",
            *[f"{source.not_selected:,}"] * filtered,
        ]
        for source in sources
    ]
    headers = [_("File"), _("Table"), _("Columns"), _("Rows"), _("Unreadable")]
    headers += [_("Filtered out")] * filtered
    return Section(
        _("What was read"), [Table(headers, rows, labels=3)] if rows else [], "read", brief=True
    )


def with_note_sections(
    sections: Sequence[Section], notes: Sequence[Note], sources: Sequence[Source]
) -> list[Section]:
    """A report's own sections, with its problems before them and the rest after."""
    leading = problems(notes), questions(notes)
    everything = *leading, *sections, assumptions(notes), what_was_read(sources)
    return [section for section in everything if section.blocks]
