"""What the flaws in a part's records mean for its fit."""

from collections.abc import Iterator

import polars as pl

from railrams.fleet.evidence.part_evidence import PartEvidence
from railrams.language import N_
from railrams.notes import Note, info, warning

# The code of the caution under which no replacement is advised.
FOUND_IN_DOUBT = "found-in-doubt"
# From this share of a part's failures, a flaw in the records can move the fit.
_MATERIAL_SHARE = 0.1


def record_cautions(evidence: PartEvidence) -> Iterator[Note]:
    """Warnings of the flaws in a part's records that can move its fit."""
    lives, logged = evidence.lives, evidence.logged_failures
    if evidence.positions_inferred:
        template = N_(
            "This part is not in the bill of materials, so its positions come from the log. Any "
            "position that never failed is missing, and the lives then look shorter than they are."
        )
        yield warning("positions-inferred", template)
    lost = logged - int(lives["failed"].sum()) - int((lives["ended_by"] == "readings-end").sum())
    if lives.height and lost > _MATERIAL_SHARE * logged:
        template = N_(
            "{count} of {failures:failure|failures} could not be tied to a position. The lives "
            "that they ended look longer than they were."
        )
        yield warning("failures-unplaced", template, count=lost, failures=logged)
    if passed_over := int((lives["ended_by"] == "not-selected").sum()):
        template = N_("{count:failure|failures} outside the filter ended lives as suspensions.")
        yield warning("failures-filtered", template, count=passed_over)
    if evidence.unnamed_failures:
        template = N_("{count:failure|failures} in the log named no part, and may belong here.")
        yield warning("failures-without-part", template, count=evidence.unnamed_failures)
    if doubted := int((lives["left_out"] == "scope-unknown").sum()):
        template = N_(
            "An overhaul of unknown scope may have renewed it, so {count:life counts|lives count} "
            "only up to then, and the items may be younger than listed."
        )
        yield warning("overhaul-scope-unknown", template, count=doubted)
    if lives["serial"].count():
        yield from _serial_cautions(lives)
    if lives["examined"].count():
        yield from _examination_cautions(lives)


def _serial_cautions(lives: pl.DataFrame) -> Iterator[Note]:
    """Where items are fitted again, one that is taken as new may not be."""
    if not is_refitted(lives):
        return
    fittings = lives.drop_nulls("fitted").drop_nulls("life")
    if (blank := fittings["serial"].null_count()) > _MATERIAL_SHARE / 2 * fittings.height:
        template = N_(
            "Its items are fitted again, but {count} of {total} fittings name no serial. Those "
            "were taken as new, which understates ages and can hide wear-out."
        )
        yield warning("serials-missing", template, count=blank, total=fittings.height)
    first = lives.filter(pl.col("fitted").is_null()).drop_nulls("life")
    days = pl.col("first_day") - pl.col("last_day").shift().over("life", order_by="first_day")
    if first.height and lives.drop_nulls("life").select((days > 1).any()).item():
        template = N_(
            "Its items rest in a store and are fitted again. One that was in the store when the "
            "log began was taken as new, which can hide wear-out."
        )
        yield warning("stored-before-log", template)


def is_refitted(lives: pl.DataFrame) -> bool:
    """Whether any serial went on with its life in another place."""
    if not lives["serial"].count():
        return False
    named = lives.drop_nulls("serial")
    return bool(named.select((pl.col("fitted").n_unique().over("life") > 1).any()).item())


def _examination_cautions(lives: pl.DataFrame) -> Iterator[Note]:
    """Say how the failures that were, or seem to be, found at examinations were treated."""
    failed = lives.filter("failed")
    found = failed.drop_nulls("examined")
    if count := int((found["examined"] == "suspected").sum()):
        template = N_(
            "{count} of {failures:failure|failures} fall on or just after an examination, so they "
            "were probably found there, and dated late. That looks like wear-out, so no "
            "replacement is advised. Say in the column found which were found at an examination "
            "and which in service."
        )
        yield warning(FOUND_IN_DOUBT, template, count=count, failures=failed.height)
    elif found.height > failed.height / 2 and not found["examination_days"].count():
        template = N_(
            "Most of its failures were found at examinations, but the log does not tell when the "
            "one before was, so no replacement is advised. Log the examinations[[, or give "
            "{@examination_days}||]]."
        )
        yield warning(FOUND_IN_DOUBT, template)
    elif found.height:
        template = N_(
            "{count:failure was|failures were} found at an examination, and taken to lie between "
            "that and the one before."
        )
        yield info("found-at-examination", template, count=found.height)
