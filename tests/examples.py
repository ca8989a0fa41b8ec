"""Where the example files are, and short ways to look into a result."""

import json
from pathlib import Path

DATA = Path(__file__).parent / "data"


def reference(name):
    return json.loads((DATA / "reference" / f"{name}.json").read_text(encoding="utf-8"))


def codes(result):
    return [note.code for note in result.notes]


def note(result, code):
    (found,) = [note for note in result.notes if note.code == code]
    return found


def index(analysis, level="fleet", key="all"):
    return analysis.indices.filter(level=level, key=key).row(0, named=True)
