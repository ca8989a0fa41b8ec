"""The bill of materials and its trees, with indices where there is a log."""

from dataclasses import dataclass, replace

import polars as pl

from railrams.fleet.analysis import Analysis, analyze
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import InputError, Note, problem
from railrams.tables import Tables
from railrams.tables.bom.bills import opened_bill
from railrams.tables.bom.trees import tree_members, tree_sizes


@dataclass(frozen=True)
class BillViews:
    """`bill` has a row for each place of a part, and `nodes` one for each node of each view."""

    bill: pl.DataFrame
    nodes: pl.DataFrame
    notes: tuple[Note, ...]
    tables: Tables
    analysis: Analysis | None


def bill_views(tables: Tables, settings: Settings | None = None) -> BillViews:
    notes = list(tables.notes)
    bill = opened_bill(tables["bom"], notes).filter("selected")
    if not bill["lru"].any():
        template = N_("No bill of materials (bom) was found in the files given.")
        raise InputError(problem("no-bill", template), *notes)
    if tables["events"].height:
        analysis = analyze(tables, replace(settings or Settings(), trees=True))
        return BillViews(bill, analysis.trees, analysis.notes, tables, analysis)
    nodes = tree_sizes(tree_members(bill, tables["rules"], notes), bill)
    return BillViews(bill, nodes, tables.in_users_terms(notes), tables, None)


def lru_counts(bill: pl.DataFrame) -> list[tuple[str, int, int]]:
    """Each type of asset with its line-replaceable units, and how many parts those are of."""
    types = bill.filter("lru").group_by("type", maintain_order=True)
    return types.agg(pl.col("quantity").sum(), pl.col("part").n_unique()).rows()
