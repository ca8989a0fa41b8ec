"""Notes as JSON and back, so that a stored one is still worded in its reader's language."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from railrams.language import Text
from railrams.notes import Note, Place
from railrams.setting_names import Setting

# Notes are stored by their English text. This leads from a released text to today's.
_REWORDED: dict[str, str] = json.loads(
    Path(__file__).with_name("reworded_notes.json").read_text(encoding="utf-8")
)


def pack_notes(notes: Iterable[Note]) -> list[dict[str, Any]]:
    return [
        {
            "code": note.code,
            "level": note.level,
            "text": _packed(note.text),
            "places": [_packed(place) for place in note.places],
        }
        for note in notes
    ]


def unpack_notes(stored: Iterable[dict[str, Any]]) -> list[Note]:
    texts = ((each, _unpacked(each["text"])) for each in stored)
    return [
        Note(
            each["code"],
            each["level"],
            text.template,
            text.values,
            tuple(Place(*p) for p in each["places"]),
        )
        for each, text in texts
    ]


def _packed(value: Any) -> Any:
    match value:
        case Text():
            return {
                "template": value.template,
                "values": {k: _packed(v) for k, v in value.values.items()},
            }
        case Setting():
            return _packed(Text(f"{{@{value}}}"))
        case list() | tuple():
            return [_packed(each) for each in value]
        case None | bool() | int() | float():
            return value
    # PostgreSQL takes no NUL, even in JSON.
    return str(Text("{value}", {"value": value})).replace("\0", "")


def _unpacked(value: Any) -> Any:
    if isinstance(value, dict):
        template = _REWORDED.get(value["template"]) or value["template"]
        return Text(template, {k: _unpacked(v) for k, v in value["values"].items()})
    return [_unpacked(each) for each in value] if isinstance(value, list) else value
