"""One part's lives from the stored history, for a chosen period and meter."""

from dataclasses import replace
from datetime import date
from functools import lru_cache
from uuid import UUID

import polars as pl

from railrams.fleet.history.build import build_history
from railrams.fleet.history.lives import rebuild_lives
from railrams.fleet.history.observation import PERIOD_WARNINGS
from railrams.language import N_
from railrams.notes import Note, refusal
from railrams.workspace.models import Workspace
from railrams.workspace.results.snapshot import settings_of
from railrams.workspace.storage.frames import stored_tables


@lru_cache(maxsize=4)
def part_lives(
    _revision: UUID, part: str, meter: str | None, since: date | None, until: date | None
) -> tuple[pl.DataFrame, list[Note]]:
    """Each with its asset's `type` and its failure's `mode`, and any doubts about the period.

    The revision keeps the cache true.
    """
    site = Workspace.get()
    settings = replace(settings_of(site), since=since or site.since, until=until, excluded=())
    notes: list[Note] = []
    history = build_history(stored_tables(), settings, notes)
    own = history.parts.filter(part=part)
    if meter and meter not in history.meters:
        raise refusal("no-meter", N_("There are no readings for that {@meter}."))
    if meter:
        own = own.with_columns(meter=pl.lit(meter))
    parts = pl.concat([own, history.parts.filter(pl.col("part") != part)])
    positions = history.positions.with_columns(selected=pl.col("part") == part)
    lives = rebuild_lives(replace(history, parts=parts, positions=positions), [])
    lives = lives.with_columns(
        type=history.register.frame["type"].gather(lives["id"]),
        mode=history.events["mode"].gather(lives["event"]),
    )
    return lives, [note for note in notes if note.code in PERIOD_WARNINGS]
