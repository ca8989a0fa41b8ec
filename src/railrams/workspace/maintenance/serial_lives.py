"""One serial's whole life: its spells and its time in the store, with the ages of the analysis."""

from datetime import datetime, timedelta
from typing import NamedTuple

import polars as pl

from railrams.notes import InputError
from railrams.workspace.models import Part, Serial, Workspace
from railrams.workspace.records.serials import Spell, spellings_of, spells_between_overhauls
from railrams.workspace.results.part_lives import part_lives


class AgedSpell(NamedTuple):
    """A spell with its `running`, and the item's `age` as it ended, where the lives tell them.

    `failures` are those counted in it. `retired` is when its asset was, if that ended it. `stored`
    is the time from its end to the next fitting, if there is one: it may have been scrapped.
    """

    spell: Spell
    running: float | None
    age: float | None
    failures: int
    retired: datetime | None
    stored: timedelta | None


class SerialLife(NamedTuple):
    """One item. `listed` is its row in the table of serials, and `meter` that of its ages."""

    serial: str
    part: Part | None
    listed: Serial | None
    meter: str | None
    spells: list[AgedSpell]

    @property
    def is_fitted(self) -> bool:
        return bool(self.spells) and not (self.spells[-1].spell.removed or self.spells[-1].retired)

    @property
    def days_in_store(self) -> int:
        return sum((each.stored for each in self.spells if each.stored), timedelta()).days


def serial_lives(serial: str, site: Workspace) -> list[SerialLife]:
    """The life of each item that has this number. There are several only if parts share it."""
    rows = Serial.objects.filter(serial__in=spellings_of(serial)).select_related("part")
    listed = {row.part: row for row in rows}
    spells: dict[Part | None, list[Spell]] = {}
    for spell in spells_between_overhauls(serial):
        spells.setdefault(spell.place.part, []).append(spell)
    parts = [*spells, *(part for part in listed if part not in spells and (part or not spells))]
    found = []
    for part in parts:
        own = spells.get(part, [])
        lives = _lives_of(serial, part, site) if own and part else pl.DataFrame()
        aged = [
            _aged(spell, lives, own[n + 1] if n + 1 < len(own) else None)
            for n, spell in enumerate(own)
        ]
        row, meter = (
            listed.get(part) or listed.get(None),
            lives["meter"][0] if lives.height else None,
        )
        found.append(SerialLife(row.serial if row else serial, part, row, meter, aged))
    return found


def _lives_of(serial: str, part: Part, site: Workspace) -> pl.DataFrame:
    try:
        lives = part_lives(site.revision, part.part, None, None, None)[0]
    except InputError:
        # A history that cannot be analysed still tells where the item has been.
        return pl.DataFrame()
    return lives.filter(pl.col("serial").is_in(spellings_of(serial))).sort("ended", "current")


def _aged(spell: Spell, lives: pl.DataFrame, following: Spell | None) -> AgedSpell:
    fitted, removed = spell.fitted, spell.removed
    refitted = following.fitted if following else None
    stored = max(refitted.date - removed.date, timedelta()) if removed and refitted else None
    if lives.height:
        ended, current = pl.col("ended"), pl.col("current")
        if fitted:
            lives = lives.filter((ended > fitted.date) | current)
        if removed:
            lives = lives.filter(
                ended <= removed.date if fitted else ended == removed.date, ~current
            )
        elif following:
            lives = lives.filter(ended <= following.place.date, ~current)
    if lives.is_empty():
        return AgedSpell(spell, None, None, 0, None, stored)
    last = lives.row(-1, named=True)
    running = None if (lives["left_out"] == "no-readings").any() else float(lives["run"].sum())
    retired = last["ended"] if last["ended_by"] == "retired" and not removed else None
    return AgedSpell(spell, running, last["age"], int(lives["failed"].sum()), retired, stored)
