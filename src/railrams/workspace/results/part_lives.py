"""One part's lives from the stored history, for a chosen period and meter."""

from dataclasses import replace
from datetime import date
from functools import lru_cache
from uuid import UUID

import polars as pl

from railrams.fleet.history.build import history_of
from railrams.fleet.history.lives import LINKED_LIVES, rebuild_lives
from railrams.fleet.history.observation import PERIOD_WARNINGS
from railrams.language import N_
from railrams.notes import Note, refusal
from railrams.tables.schemas.frame_schema import FrameSchema
from railrams.workspace.models import Workspace
from railrams.workspace.results.snapshot import settings_of
from railrams.workspace.storage.frames import stored_tables

LIVES_WITH_MODES = FrameSchema(
    LINKED_LIVES, ("type mode", str, "its asset's type, and the mode that its event names")
)


@lru_cache(maxsize=4)
def part_lives(
    _revision: UUID, part: str, meter: str | None, since: date | None, until: date | None
) -> tuple[pl.DataFrame, list[Note]]:
    """A part's lives, and any warnings about the period. `_revision` keeps the cache true."""
    site = Workspace.get()
    settings = replace(settings_of(site), since=since or site.since, until=until, excluded=())
    history, notes = history_of(stored_tables(), settings)
    own = history.parts.filter(part=part)
    if meter and meter not in history.meters:
        raise refusal("no-meter", N_("There are no readings for that {@meter}."))
    if meter:
        own = own.with_columns(meter=pl.lit(meter))
    parts = pl.concat([own, history.parts.filter(pl.col("part") != part)])
    positions = history.positions.with_columns(selected=pl.col("part") == part)
    lives, _notes = rebuild_lives(
        replace(history, parts=parts, positions=positions), settings.examination_days
    )
    lives = lives.with_columns(
        type=history.register.frame["type"].gather(lives["id"]),
        mode=history.events["mode"].gather(lives["event"]),
    )
    return LIVES_WITH_MODES.check(lives), [note for note in notes if note.code in PERIOD_WARNINGS]
