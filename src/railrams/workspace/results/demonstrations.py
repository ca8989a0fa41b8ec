"""A stored demonstration test, judged on the stored history."""

import json
from dataclasses import replace
from datetime import date
from hashlib import sha256
from pathlib import Path

import polars as pl
from django.utils import timezone

from railrams.fleet.demonstration.verdict import Demonstration, demonstrate
from railrams.language import N_
from railrams.notes import InputError, Note, info, refusal, warning
from railrams.tables import Tables
from railrams.tables.inputs.terms import MEASURES, Terms, terms_of
from railrams.workspace.models import Asset, DemonstrationTest, Event, User
from railrams.workspace.storage.frames import stored_tables

_BEFORE_THE_START = (
    *("lower-far-off", "codes-unused"),
    *("delay-not-given", "effect-not-given", "chargeable-not-given"),
)


def terms_for(test: DemonstrationTest) -> Terms:
    """A stored test's terms. Raises an `InputError` where they give no plan."""
    digest = sha256(json.dumps([test.terms, test.speed], sort_keys=True).encode()).hexdigest()
    settling = test.terms["settling_in"]
    stated = test.terms | {
        "settling_in": settling | {"start": date.fromisoformat(settling["start"])}
    }
    terms = terms_of(stated, Path("terms"), digest)
    terms.request.plan(terms.lower, in_hours=MEASURES[terms.measure or "mdbf"] == "hours")
    return terms


def check_unlocked(test: DemonstrationTest) -> None:
    """Refuse to change a test that has started."""
    if DemonstrationTest.objects.filter(pk=test.pk, locked__isnull=False).exists():
        raise refusal("locked", N_("The test has started, so its terms cannot be changed."))


def start_test(test: DemonstrationTest, user: User) -> None:
    """Lock the terms and note the assets' names. Call it inside `changing`."""
    check_unlocked(test)
    test.locked, test.locked_by = timezone.now(), user
    test.names = dict(Asset.objects.filter(parent=None).values_list("id", "asset"))
    test.save()


def rule_on(
    test: DemonstrationTest, failure: Event, user: User, reason: str, *, chargeable: bool
) -> None:
    """Record whether a failure is chargeable in this test. Call it inside `changing`."""
    cells = failure.date, failure.asset, failure.part, failure.position, failure.code
    test.rulings.create(
        event=failure,
        subject=" · ".join(str(each) for each in cells if each),
        event_version=failure.version,
        chargeable=chargeable,
        reason=reason,
        author=user,
    )


def _as_named_then(test: DemonstrationTest, tables: Tables) -> Tables:
    """Give the assets their names at the start, so that renaming moves none in or out."""
    now = dict(Asset.objects.values_list("id", "asset"))
    back = {now[int(pk)]: name for pk, name in test.names.items() if now.get(int(pk), name) != name}
    if not back:
        return tables
    template = N_(
        "Assets that have been renamed go by their names at the start of the test: {names}."
    )
    note = info("renamed", template, names=[f"{then} ({name})" for name, then in back.items()])
    back |= {name: f"{name}′" for name in set(back.values()) - set(back)}
    frames = {
        table: rows.with_columns(pl.col("^(asset|parent)$").replace(back))
        for table, rows in tables.frames.items()
    }
    return replace(tables, frames=frames, notes=(*tables.notes, note))


def _ruling_notes(test: DemonstrationTest) -> list[Note]:
    latest = {each.event_id: each for each in test.rulings.select_related("event").order_by("id")}
    template = N_("Rulings decide whether {count:failure is|failures are} chargeable.")
    notes = [info("rulings", template, count=len(latest))]
    edited = [each.subject for each in latest.values() if each.event.version != each.event_version]
    if edited:
        template = N_(
            "These failures were edited after their rulings, which still hold. Rule on them "
            "again: {names}."
        )
        notes.append(warning("ruled-and-edited", template, names=edited))
    return notes


def warnings_about(test: DemonstrationTest) -> list[Note]:
    """What would keep the terms from giving a verdict on today's records, or looks mistyped."""
    terms = replace(terms_for(test), start=None, settling_days=0)
    try:
        found = demonstrate(stored_tables(), terms, test.speed)
    except InputError as error:
        return list(error.notes)
    return [note for note in found.notes if note.code in _BEFORE_THE_START]


def judge(test: DemonstrationTest) -> Demonstration:
    """Give the test's verdict on the stored history.

    A ruling overrides both the event's own cell and the codes that the terms exclude.
    """
    tables, terms = _as_named_then(test, stored_tables()), terms_for(test)
    if terms.unit not in ("hours", tables.distance_unit):
        template = N_("The terms are in {theirs}, and the workspace's distances in {ours}.")
        raise refusal("bad-term", template, theirs=terms.unit, ours=tables.distance_unit)
    if rulings := dict(test.rulings.order_by("id").values_list("event", "chargeable")):
        if not tables["events"]["chargeable"].any():
            # In a log that never writes "yes", a blank means it. A ruling must not change that.
            terms = replace(terms, trust_blanks=tuple(sorted({*terms.trust_blanks, "chargeable"})))
        ruling = pl.col("row").replace_strict(rulings, default=None, return_dtype=pl.Boolean)
        events = tables["events"].with_columns(
            chargeable=pl.coalesce(ruling, "chargeable"),
            code=pl.when(ruling.ne_missing(True)).then("code"),
        )
        notes = (*tables.notes, *_ruling_notes(test))
        tables = replace(tables, frames={**tables.frames, "events": events}, notes=notes)
    return demonstrate(tables, terms, test.speed)
