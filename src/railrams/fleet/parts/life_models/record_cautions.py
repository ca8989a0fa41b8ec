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
    if lives["examined"].count():
        yield from _examination_cautions(lives)


def _examination_cautions(lives: pl.DataFrame) -> Iterator[Note]:
    """Say how the failures that were, or seem to be, found at examinations were treated."""
    failed = lives.filter("failed")
    found = failed.drop_nulls("examined")
    if count := int((found["examined"] == "suspected").sum()):
        template = N_(
            "{count} of {failures:failure|failures} fall on the day of an examination, so they "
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
