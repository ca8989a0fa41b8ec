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
    """A bill of materials opened out, and the trees that arrange it.

    Attributes:
        bill: A row for each place of a part, with its quantity on the whole asset.
        nodes: A row for each node of each view, with its indices where there is a log.
        notes: Problems, warnings and assumptions, the gravest first.
        tables: The tables that were given.
        analysis: The analysis of the log, if there is one.

    Example:
        >>> from railrams import Tables, bill_views
        >>> import polars as pl
        >>> bom = {"type": "car", "part": ["door", "relay"], "part_of": [None, "door"]}
        >>> views = bill_views(Tables({"bom": pl.DataFrame(bom | {"quantity": [8, 2]})}))
        >>> views.nodes.filter(view="master")["key"].to_list()
        ['door', 'door > relay']
    """

    bill: pl.DataFrame
    nodes: pl.DataFrame
    notes: tuple[Note, ...]
    tables: Tables
    analysis: Analysis | None


def bill_views(tables: Tables, settings: Settings | None = None) -> BillViews:
    """Open out a bill of materials, and arrange it into the master tree and the other views.

    The other views are those of the rules table or, without one, a view by location.

    Args:
        tables: A bill of materials, with any rules. A log among them adds indices to the nodes.
        settings: For the analysis of that log. By default, `Settings()`.

    Raises:
        InputError: If the tables hold no bill of materials.

    Example:
        >>> from railrams import Tables, bill_views
        >>> import polars as pl
        >>> bom = {"type": "car", "part": ["door", "relay"], "part_of": [None, "door"]}
        >>> views = bill_views(Tables({"bom": pl.DataFrame(bom | {"quantity": [8, 2]})}))
        >>> views.bill.select("part", "quantity").rows()
        [('door', 8), ('relay', 16)]
    """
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
