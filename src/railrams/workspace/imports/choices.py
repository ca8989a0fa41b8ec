"""How an upload is to be read: what is proposed for each sheet, and what is kept for next time.

A sheet is a dictionary with the fields of a `SheetSurvey`. Options are keywords of `ReadOptions`.
"""

from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from railrams.language import N_
from railrams.notes import refusal
from railrams.tables import ReadOptions, read_profile
from railrams.tables.cells.text import key
from railrams.tables.exports.profiles import name_pattern
from railrams.tables.matching.recognition import SKIP
from railrams.tables.reading.blocks import check_options
from railrams.tables.reading.preview import SheetSurvey, survey
from railrams.tables.schemas.history_tables import HISTORY
from railrams.workspace.models import Layout
from railrams.workspace.storage.frames import TABLES
from railrams.workspace.storage.stored_notes import pack_notes

Sheet = dict[str, Any]
_FIRST_NEW = {"events": "order", "usage": "per"}
_SHARED = (
    *("date_order", "decimal", "encoding", "distance_unit", "location", "merge_within"),
    *("only", "words", "duplicates"),
)


def data_files(paths: Sequence[Path]) -> list[Path]:
    """The uploaded files but for a profile."""
    return [path for path in paths if path.suffix.lower() != ".toml"]


def _as_keywords(options: ReadOptions) -> dict[str, Any]:
    given = {name: getattr(options, name) for name in _SHARED}
    return {
        name: value for name, value in given.items() if (value or value == 0) and value != "auto"
    }


def first_choices(
    paths: Sequence[Path], given: dict[str, Any]
) -> tuple[list[Sheet], dict[str, Any]]:
    """Propose the sheets and options: by a profile among the files, as last time, or afresh."""
    options, profiles = ReadOptions(**given), set(paths) - set(data_files(paths))
    for path in sorted(profiles):
        options = read_profile(path, options)
    check_options(options, HISTORY)
    if not (found := survey(data_files(paths), options)):
        raise refusal("no-tables", N_("No table was found in the files given."))
    keywords, sheets = _as_keywords(options), []
    for each in found:
        sheet = vars(each) | {"examples": list(each.examples.items()), "recognised": each.table}
        sheet |= {"table": each.table or SKIP, "questions": pack_notes(each.questions)}
        known = None if profiles else Layout.objects.filter(signature=_signature(sheet)).first()
        if known:
            sheet |= _as_last_time(each, known)
            words = known.options.get("words", {}) | keywords.get("words", {})
            keywords = known.options | keywords | ({"words": words} if words else {})
        elif each.location:
            keywords.setdefault("location", each.location)
        sheets.append(sheet)
    return sheets, {name: value for name, value in keywords.items() if name != "sheet"}


def _signature(sheet: Sheet) -> str:
    headers = sorted(key(header) for header, _cells in sheet["examples"])
    return sha256("\n".join([sheet["recognised"] or "", *headers]).encode()).hexdigest()


def _as_last_time(found: SheetSurvey, known: Layout) -> Sheet:
    headers, kept = {key(header): header for header in found.examples}, known.options.get("sheet")
    columns = {name: headers[key(header)] for name, header in known.columns.items()}
    if kept is None and known.table == found.table:
        # An earlier release stored it, and knew none of the columns of orders.
        names, taken = list(TABLES[known.table].by_name), set(columns.values())
        new = names[names.index(_FIRST_NEW[known.table]) :] if known.table in _FIRST_NEW else []
        columns |= {n: h for n, h in found.columns.items() if n in new and h not in taken}
    # Only a new word is still a question.
    asked = [note for note in found.questions if note.places]
    return {
        "table": known.table,
        "columns": columns,
        "kind": (kept or {}).get("kinds", {}).get(name_pattern(found.source), found.kind),
        "running": (kept or {}).get("running"),
        "questions": pack_notes(asked),
        "remembered": True,
    }


def chosen_options(sheets: Sequence[Sheet], keywords: dict[str, Any]) -> ReadOptions:
    """The options that read each sheet as the user confirmed it."""
    read = [sheet for sheet in sheets if sheet["table"] != SKIP]

    def of_each(name: str, table: str) -> dict[str, str]:
        return {s["source"]: s[name] for s in read if s.get(name) and s["table"] == table}

    stated = {
        sheet["source"]: {
            c.name: sheet["columns"].get(c.name, "") for c in TABLES[sheet["table"]].columns
        }
        for sheet in read
    }
    return replace(
        ReadOptions(**keywords),
        tables={sheet["source"]: sheet["table"] for sheet in sheets},
        sheets=stated,
        kinds=dict.fromkeys(of_each("table", "events"), "failure") | of_each("kind", "events"),
        running=of_each("running", "usage"),
    )


def remember(sheets: Sequence[Sheet], keywords: dict[str, Any], profile: ReadOptions) -> None:
    """Keep the choices for the next sheets with these headers, with what the reader found out."""
    proved = {
        name: value for name in ("date_order", "decimal") if (value := getattr(profile, name))
    }
    # The merging of failures has become a setting, which may be changed there.
    shared = {name: value for name, value in (proved | keywords).items() if name != "merge_within"}
    for sheet in sheets:
        name, signature = name_pattern(sheet["source"]), _signature(sheet)
        earlier = (
            Layout.objects.filter(signature=signature).values_list("options", flat=True).first()
        )
        kinds = (earlier or {}).get("sheet", {}).get("kinds", {}) | {name: sheet.get("kind")}
        running = next((each.running for each in profile.files if each.name == name), None)
        chosen = {name: sheet[name] for name in ("table", "columns")}
        chosen["options"] = shared | {"sheet": {"kinds": kinds, "running": running}}
        Layout.objects.update_or_create(signature=signature, defaults=chosen)
