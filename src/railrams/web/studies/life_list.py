"""The list of a part's lives, under a study's report and on a page of its own."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from railrams.fleet.history.lives import ENDINGS, HIDDEN, REASONS
from railrams.language import N_, _
from railrams.report.render.document import Cell, Link, Section, Table
from railrams.report.render.number_text import number
from railrams.web.rendering import url
from railrams.web.values import shown

_SHOWN = 100
HEADERS = {
    "asset": N_("Asset"),
    "position": N_("Position"),
    "fitted": N_("Fitted"),
    "ended": N_("Ended"),
    "ended_by": N_("Ended by"),
    "left_out": N_("Left out because"),
    "age_hidden": N_("Age hidden because"),
    "entry": N_("Entry age"),
    "age": N_("Age"),
}


def life_cells(row: dict[str, Any]) -> list[str | Cell]:
    """Show one life, with a cell under each of `HEADERS`."""
    ended = _(ENDINGS[row["ended_by"]])
    return [
        row["asset"],
        row["position"] or "",
        shown(row["fitted"]),
        shown(row["ended"]),
        Cell(ended, href=url("events-detail", row["row"])) if row["row"] else ended,
        _(REASONS[row["left_out"]]) if row["left_out"] else "",
        _(HIDDEN[row["age_hidden"]]) if row["age_hidden"] else "",
        number(row["entry"]),
        number(row["age"]),
    ]


def lives_section(lives: pl.DataFrame, typed: Mapping[str, Any]) -> Section:
    """List the latest lives, and link to all that the `typed` fields chose."""
    rows = [life_cells(row) for row in lives.sort("ended", descending=True).head(_SHOWN).to_dicts()]
    latest = Section(
        _("The first {shown} of {count}.", shown=len(rows), count=lives.height),
        [Table([_(header) for header in HEADERS.values()], rows, 7)],
        folded=True,
    )
    asked = {name: typed.get(name) or None for name in ("part", "lines", "since", "until", "meter")}
    link = Link(_("Sort, search or export all {count}", count=lives.height), url("lives", **asked))
    return Section(_("The lives behind it"), [latest, link], "lives")
