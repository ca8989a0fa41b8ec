"""Suggesting the part, mode and result of stored events from their notes, and settling that."""

from collections.abc import Mapping
from typing import Any

import polars as pl
from django.db import connection
from django.db.models import Q

from railrams.language import N_
from railrams.notes import check_choice, refusal
from railrams.tables.cells import order_words, suggestions
from railrams.tables.event_kinds import EventKind
from railrams.tables.labelling.classifier import suggest_labels
from railrams.workspace.models import Event, FailureMode, FormerRow, Part, User
from railrams.workspace.models.history import HAPPENED, RESULTS
from railrams.workspace.models.records import outdate_results
from railrams.workspace.records.spellings import usual_spelling
from railrams.workspace.storage.frames import cells_of, load
from railrams.workspace.storage.transactions import change_all, changing

_AT_ONCE = 500


def _described(column: str) -> pl.DataFrame:
    """The events that have notes, with the `label` and `confidence` suggested for `column`."""
    # Routine work is on no one part.
    routine = Q(kind__in=[EventKind.INSPECTION, EventKind.OTHER])
    rows = Event.objects.filter(HAPPENED).exclude(notes=None).exclude(routine & Q(**{column: None}))
    events = load("events", rows.order_by("id"))
    return events.select(
        "id",
        "notes",
        "suggestions",
        column,
        label=suggestions.label(column),
        confidence=suggestions.confidence(column),
    )


def _catalogue(column: str) -> dict[str, str]:
    if column == "result":
        return order_words.RESULT | {"no fault found": "no-fault-found"}
    if column == "mode":
        return {mode: mode for mode in FailureMode.objects.values_list("mode", flat=True)}
    parts = list(Part.objects.filter(listed=True).values_list("part", "name"))
    return {name: part for part, name in parts if name} | {part: part for part, _name in parts}


def _checked_label(column: str, label: str) -> str:
    if column == "result":
        check_choice("keywords", label, list(RESULTS))
    return label if column == "result" else usual_spelling(column, label)


def suggest(column: str, keywords: Mapping[str, str], user: User) -> int:
    """Suggest `column` for each event that has notes and lacks it. Returns how many got one."""
    keywords = {word: _checked_label(column, label) for word, label in keywords.items() if label}
    rows, catalogue = _described(column), _catalogue(column)
    if not (rows[column].count() or keywords or catalogue):
        template = N_(
            "There is nothing to learn from. Fill this in on some events, or give keywords."
        )
        raise refusal("no-labels", template)
    found = suggest_labels(rows["notes"], rows[column], keywords, catalogue)
    rows = rows.filter(pl.col(column).is_null()).with_columns(
        new=found["label"], sure=found["confidence"]
    )
    rejected = (pl.col("confidence") == 0) & (pl.col("label") == pl.col("new"))
    rows = rows.select(
        "id",
        label="new",
        confidence=pl.when(rejected).then(0.0).otherwise(pl.col("sure").clip(0.01)),
    )
    with changing(user) as site:
        site.keywords = site.keywords | {column: keywords}
        site.save()
        # Read again, since another column's suggestions may have changed while the model ran.
        _store(column, rows.join(_described(column).select("id", "suggestions"), on="id"))
    return int((rows["confidence"] > 0).sum())


def _store(column: str, rows: pl.DataFrame) -> None:
    """Write each row's `label` and `confidence` into its suggestions."""
    cell = suggestions.replacing(column, pl.col("label"), pl.col("confidence"))
    changed = rows.select("id", "suggestions", cell=cell).filter(
        pl.col("cell").ne_missing(pl.col("suggestions"))
    )
    # Past the ORM and the record of changes, since no one has vouched for them.
    query = f"UPDATE {Event._meta.db_table} SET suggestions = %s WHERE id = %s"
    connection.cursor().executemany(query, changed.select("cell", "id").rows())
    outdate_results()


def _in_state(column: str, *, confirmed: bool) -> pl.DataFrame:
    """The events whose suggestion is open, or confirmed. Those alike share their `group`."""
    is_open = pl.col(column).is_null() & (pl.col("confidence") > 0)
    rows = _described(column).filter(pl.col(column) == pl.col("label") if confirmed else is_open)
    return rows.with_columns(group=pl.col("id").min().over("notes", "label"))


def listed(column: str, *, confirmed: bool = False) -> pl.DataFrame:
    """Each `group` with its `notes`, `label`, `confidence` and `events`, the least sure first."""
    groups = _in_state(column, confirmed=confirmed).group_by("group", "notes", "label")
    return groups.agg(pl.col("confidence").min(), events=pl.len()).sort("confidence", "group")


def confirm(
    column: str, labels: Mapping[int, str | None], user: User, least: float | None = None
) -> int:
    """Fill in the `labels` of these groups, and the suggestions that are at `least` so sure.

    A group whose label is None gets the one that was suggested.
    """
    with changing(user):
        given = {group: _checked_label(column, label) for group, label in labels.items() if label}
        chosen = pl.col("group").replace_strict(
            given or {0: ""}, default=None, return_dtype=pl.String
        )
        enough = pl.col("confidence") >= (2 if least is None else least)
        sure = pl.when(enough | pl.col("group").is_in(list(labels))).then("label")
        rows = (
            _in_state(column, confirmed=False)
            .with_columns(chosen=pl.coalesce(chosen, sure))
            .drop_nulls("chosen")
        )
        _fill(column, rows.select("id", label="chosen"))
        own = pl.when(pl.col("chosen") == pl.col("label")).then("confidence").otherwise(0.01)
        _store(column, rows.with_columns(label="chosen", confidence=own))
    return rows.height


def reject(column: str, groups: list[int], user: User) -> int:
    """Stop using these groups' suggestions, and do not make the same ones again."""
    with changing(user):
        rows = _in_state(column, confirmed=False).filter(pl.col("group").is_in(groups))
        _store(column, rows.with_columns(confidence=0.0))
    return rows.height


def take_back(column: str, groups: list[int] | None, user: User) -> int:
    """Empty the cells that were confirmed for these groups, or for all."""
    with changing(user):
        rows = _in_state(column, confirmed=True)
        rows = rows if groups is None else rows.filter(pl.col("group").is_in(groups))
        _fill(column, rows.select("id", label=pl.lit(None, pl.String)))
    return rows.height


def _fill(column: str, rows: pl.DataFrame) -> None:
    """Set a cell as editing each event would, so that no old export empties it again."""
    for (label,), alike in rows.partition_by("label", as_dict=True).items():
        value: Any = label
        if column == "part" and label:
            value = Part.objects.get_or_create(part=label, defaults={"listed": False})[0]
        for some in alike.iter_slices(_AT_ONCE):
            events = list(
                Event.objects.filter(pk__in=some["id"].to_list()).select_related("asset", "part")
            )
            FormerRow.objects.bulk_create(
                FormerRow(
                    table="events",
                    record=e.pk,
                    cells=cells_of(e),
                    corrected=[column],
                    batch_id=e.brought_by_id,
                )
                for e in events
            )
            change_all(events, **{column: value})
    outdate_results()
