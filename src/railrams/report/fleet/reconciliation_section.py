"""The reconciliation: how many rows were read for the log, and what became of them."""

from collections.abc import Callable, Mapping
from typing import Any

import polars as pl

from railrams.fleet.history.reconciliation import OUTCOMES, with_every_column
from railrams.language import _
from railrams.report.render.document import Cell, Lookup, Section, Sheet, Table
from railrams.report.render.number_text import whole

RECORDS = "rows"


def reconciliation_json(counts: Mapping[str, int]) -> dict[str, Any]:
    outcomes = [{"outcome": outcome, "rows": rows} for outcome, rows in counts.items()]
    return {"rows": sum(counts.values()), "outcomes": outcomes}


def reconciliation_section(
    counts: Mapping[str, int], href: Callable[[str], str] | None = None
) -> Section:
    """The counts of the outcomes. Each leads to its rows: by `href`, or else within the report."""

    def count(outcome: str, rows: int) -> Cell:
        if href:
            return Cell(whole(rows), href=href(outcome), strong=not outcome)
        lookup = Lookup(RECORDS, "outcome", _(OUTCOMES[outcome])) if outcome else Lookup(RECORDS)
        return Cell(whole(rows), lookup=lookup, strong=not outcome)

    rows: list[list[str | Cell]] = [
        [_(OUTCOMES[name]), count(name, n)] for name, n in counts.items()
    ]
    rows.append([Cell(_("Rows read"), strong=True), count("", sum(counts.values()))])
    table = Table([_("What became of the log's rows"), _("Rows")], rows)
    return Section(_("Reconciliation"), [table] if counts else [], "reconciliation", brief=True)


def outcome_sheet(outcomes: pl.DataFrame) -> Sheet:
    """Each row of the log with its outcome."""
    headers = {
        "outcome": _("Counted as"),
        "source": _("File"),
        "row": _("Row"),
        "date": _("Date"),
        "order": _("Order number"),
        "asset": _("Asset"),
        "part": _("Part"),
        "notes": _("Notes"),
    }
    worded = pl.col("outcome").replace({name: _(text) for name, text in OUTCOMES.items()})
    # A report cuts a long list short, so the rarest outcomes lead.
    ordered = with_every_column(outcomes).sort(
        pl.len().over("outcome"), "outcome", maintain_order=True
    )
    return Sheet(_("Reconciliation"), ordered.with_columns(worded), headers)
