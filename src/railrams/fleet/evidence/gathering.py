"""The stage from the history to each part's evidence."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from railrams.fleet.evidence.inspection_counts import inspection_counts
from railrams.fleet.evidence.mode_records import mode_records
from railrams.fleet.evidence.part_evidence import (
    PART_LIVES,
    CatalogueEntry,
    ModeRecord,
    PartEvidence,
    catalogue_entries,
)
from railrams.fleet.evidence.removals import removal_days, with_removal_causes
from railrams.fleet.history.build import History
from railrams.fleet.history.lives import rebuild_lives
from railrams.fleet.indices.tallies import item_tallies
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import refusal
from railrams.policy.pace import DAYS_A_YEAR
from railrams.setting_names import Setting

# From this share of the failures, those that name no part can move any part's fit.
_MATERIAL_SHARE = 0.1


def gather_evidence(
    history: History, lives: pl.DataFrame, per_item: pl.DataFrame, modes: Sequence[ModeRecord]
) -> list[PartEvidence]:
    """The evidence of each part, in order of name.

    It is taken from the history's `rebuild_lives`, `item_tallies` and `mode_records`.
    """
    lives = with_removal_causes(lives, history)
    columns = [name for name in PART_LIVES.names if name in lives]
    by_part = lives.select("part", "id", "slot", "event", *columns).partition_by(
        "part", as_dict=True
    )
    items = {row["key"]: row for row in per_item.iter_rows(named=True)}
    logged = dict(history.events["part"].filter(history.events["failure"]).value_counts().rows())
    unnamed = logged.pop(None, 0)
    many_unnamed = unnamed > _MATERIAL_SHARE * (unnamed + sum(logged.values()))
    inferred = set(history.positions.filter("inferred")["part"])
    daily = {name: meter.daily() for name, meter in history.meters.items()}
    inspections = inspection_counts(history, _examined_out(lives))
    removed = removal_days(history)

    def evidence(entry: CatalogueEntry) -> PartEvidence:
        part, meter, stated_in = entry.part, entry.meter, entry.current_interval_meter
        own, item = by_part.get((part,), lives.clear()), items.get(part, {})
        own = own.with_columns(pl.col("life", "pool").rank("dense").cast(pl.Int64) - 1)
        own_modes = tuple(mode for mode in modes if mode.listed["part"] == part)
        no_fault, defects = removed.get(part, ((), ()))
        fitted = own["id"].filter(own["current"]).to_numpy()
        pace = history.pace(part, meter, stated_in) if stated_in and stated_in != meter else None
        return PartEvidence(
            entry,
            own.select(*columns, **_mode_columns(history, part, own) if own_modes else {}),
            logged_failures=logged.get(part, 0),
            metered_failures=item.get(f"failures_in_{meter}", 0),
            running=item.get(meter) or 0.0,
            yearly_use=DAYS_A_YEAR * float(daily[meter][fitted].sum()),
            interval_pace=pace,
            unnamed_failures=unnamed if many_unnamed or part not in logged else 0,
            positions_inferred=part in inferred,
            inspections=inspections.get(part),
            modes=own_modes,
            no_fault_days=no_fault,
            defect_days=defects,
            dispersion=item.get("dispersion") or 1.0,
        )

    return [evidence(entry) for entry in catalogue_entries(history.parts)]


def evidence_of_part(history: History, name: str, settings: Settings) -> PartEvidence:
    """The evidence of one part, with no lives rebuilt for the others. Its case does not matter."""
    parts = history.parts.filter(pl.col("part").str.to_lowercase() == name.strip().lower())
    if parts.is_empty():
        template = N_("There is no part {name}.")
        raise refusal("no-such-part", template, name=name, about=Setting("part"))
    own = pl.col("selected") & (pl.col("part") == parts["part"][0])
    alone = replace(history, positions=history.positions.with_columns(selected=own))
    lives = rebuild_lives(alone, settings.examination_days)[0]
    records = item_tallies(history, settings), mode_records(history, settings)
    return gather_evidence(replace(history, parts=parts), lives, *records)[0]


def _examined_out(lives: pl.DataFrame) -> set[str]:
    """The parts whose planned replacements are mostly made at examinations."""
    planned = lives.select("part", "at_examination").filter(lives["ended_by"] == "preventive")
    return set(planned.group_by("part").mean().filter(pl.col("at_examination") > 0.5)["part"])


def _mode_columns(history: History, part: str, lives: pl.DataFrame) -> dict[str, pl.Series]:
    """The columns of `PART_LIVES` by which a part's lives are shared among its modes."""
    listed = history.modes.filter("selected", part=part)["mode_id"]
    mode_id, name = (history.events[each].gather(lives["event"]) for each in ("mode_id", "mode"))
    number = mode_id.replace_strict(listed, range(listed.len()), default=-1, return_dtype=pl.Int64)
    return {
        "subsystem": history.positions["subsystem"].gather(lives["slot"]),
        "mode_number": number.zip_with(mode_id.is_not_null(), mode_id),
        "mode_unlisted": mode_id.is_null() & name.is_not_null(),
    }
