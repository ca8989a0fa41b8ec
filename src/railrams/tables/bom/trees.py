"""Rule sets, which arrange the one bill of materials into other trees."""

import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from typing import Any

import polars as pl

from railrams.language import N_
from railrams.notes import Note, warning
from railrams.tables.row_notes import about_rows
from railrams.tables.schemas.frame_schema import FrameSchema

MASTER, STEP, NO_RULE = "master", " > ", "?"
CONDITIONS = ("type", "subsystem", "unit", "part", "position")
_BUILT_IN = {"location": "{type} > {position}"}
_NODE = FrameSchema(
    ("view", str, "the tree's name"),
    ("key name parent", str, "the node's path, the last step of that, and its parent's path"),
    ("depth", int, "steps below the top"),
    ("part", str, "null but for a leaf"),
)
TREE_MEMBERS = FrameSchema(_NODE, ("entry", int, "a row of the bill under the node"))
TREE_NODES = FrameSchema(_NODE, ("quantities", list, "items under the node, by type of asset"))
Row = dict[str, Any]


def tree_members(bill: pl.DataFrame, rules: pl.DataFrame, notes: list[Note]) -> pl.DataFrame:
    """For each view, a row for each node and each entry of the bill under it, in tree order."""
    fitted = bill.filter("lru", "selected").to_dicts()
    paths = {MASTER: [_master_path(row) for row in fitted]}
    if rules.is_empty():
        paths |= {
            view: [_filled(group, row) for row in fitted] for view, group in _BUILT_IN.items()
        }
    for (view,), own in rules.group_by("view", maintain_order=True):
        paths[str(view)] = _by_rules(str(view), own, fitted, notes)
    rows = [node for view, own in paths.items() for node in _nodes(view, own, fitted)]
    types = {name: kind for name, (kind, _meaning) in TREE_MEMBERS.columns.items()}
    return pl.DataFrame(rows, types, orient="row")


def _master_path(row: Row) -> list[str]:
    return [step for step in (row["subsystem"], row["unit"], *row["within"]) if step]


def _filled(group: str, row: Row) -> list[str]:
    """The path that a rule's group gives a row. A level that comes out empty is dropped."""
    field = re.compile(r"\{(" + "|".join(CONDITIONS) + r")\}")
    steps = (field.sub(lambda found: row[found[1]] or "", step) for step in group.split(">"))
    return [step.strip() for step in steps if step.strip()]


def _matches(rule: Row, row: Row) -> bool:
    def fits(name: str) -> bool:
        values = [row[name] or "", *(row["within"] if name == "part" else ())]
        glob = rule[name].casefold()
        return any(v.casefold() == glob or fnmatchcase(v.casefold(), glob) for v in values)

    return all(fits(name) for name in CONDITIONS if rule[name])


def _by_rules(
    view: str, rules: pl.DataFrame, fitted: list[Row], notes: list[Note]
) -> list[list[str]]:
    """The path of each row in one view. The first rule that matches a part places it."""
    listed = rules.to_dicts()
    chosen = [next((n for n, r in enumerate(listed) if _matches(r, row)), None) for row in fitted]
    if left := [row["part"] for row, n in zip(fitted, chosen, strict=True) if n is None]:
        template = N_(
            'No rule of the view "{view}" places these parts, so they stand under "?": {names}.'
        )
        notes.append(warning("no-rule", template, view=view, names=list(dict.fromkeys(left))))
    idle = rules.filter(~pl.int_range(pl.len()).is_in([n for n in set(chosen) if n is not None]))
    template = N_('{count:rule places|rules place} nothing in the view "{view}".')
    notes += about_rows(warning, "idle-rule", template, idle, "group", view=view)
    return [
        [NO_RULE] if n is None else _filled(listed[n]["group"], row)
        for row, n in zip(fitted, chosen, strict=True)
    ]


def _nodes(view: str, paths: list[list[str]], fitted: list[Row]) -> Iterator[tuple[Any, ...]]:
    members: dict[tuple[str, ...], list[Row]] = {}
    for path, row in zip(paths, fitted, strict=True):
        whole = (*path, row["part"])
        for depth in range(1, len(whole) + 1):
            members.setdefault(whole[:depth], []).append(row)
    order = {path: n for n, path in enumerate(members)}
    inner = {path[:-1] for path in members}
    for node in sorted(members, key=lambda p: [order[p[: n + 1]] for n in range(len(p))]):
        part = None if node in inner else node[-1]
        place = view, STEP.join(node), node[-1], STEP.join(node[:-1]) or None, len(node) - 1, part
        yield from ((*place, row["entry"]) for row in members[node])


def tree_sizes(members: pl.DataFrame, bill: pl.DataFrame) -> pl.DataFrame:
    """One row for each node, with `quantities`: how many items each type of asset has under it."""
    return TREE_NODES.check(
        members.join(bill.select("entry", "type", "quantity"), on="entry", maintain_order="left")
        .group_by(*_NODE.names, "type", maintain_order=True)
        .agg(pl.col("quantity").sum())
        .group_by(_NODE.names, maintain_order=True)
        .agg(quantities=pl.struct("type", "quantity"))
    )
