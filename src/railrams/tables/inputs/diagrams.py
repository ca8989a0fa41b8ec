"""A table of blocks, or of a network's links, as a block diagram."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from railrams.language import N_
from railrams.life.models.distributions import FAMILIES, Distribution, Exponential, Weibull
from railrams.notes import InputError, Note, Place, info, problem, refusal
from railrams.system import ColdStandby, Diagram, Group, Item, Link, Network
from railrams.system.diagrams.blocks import Block
from railrams.system.diagrams.decision_diagram import MOST_STEPS, too_complex
from railrams.tables.inputs.system_tables import BLOCKS, NETWORK, read_strictly
from railrams.tables.options import ReadOptions
from railrams.tables.reading.reader import Paths
from railrams.tables.table_set import Tables

Row = dict[str, Any]
# From a part, and the distribution that is asked for, to cells of the table.
FieldLookup = Callable[[str, str | None], Row]
Needs = int | Literal["all", "any", "standby"]
_LIFE_COLUMNS = ("rate", "mtbf", "shape", "scale", "distribution", "mu", "sigma", "mttr")
_CIRCLE = N_("{name} lies in, or under, a circle of parents.")
_SPELLINGS: dict[Needs, str] = {
    "all": "all,series,전부,직렬",
    "any": "any,parallel,병렬",
    "standby": "standby,cold standby,대기",
}
_NEEDS = {word: needs for needs, words in _SPELLINGS.items() for word in words.split(",")}
_BY_MU_AND_SIGMA = ("lognormal", "loglogistic", "normal", "logistic", "sev")


def read_diagram(
    paths: Paths, options: ReadOptions | None = None, field: FieldLookup | None = None
) -> tuple[Diagram, Tables]:
    """Read a block diagram from a table of blocks or of links.

    `field` gives the figures of the blocks that name a part and have none of their own.
    """
    tables = read_strictly(paths, options, [BLOCKS, NETWORK])
    if len(tables.frames) > 1:
        raise refusal("bad-block", N_("Give a table of blocks or a network, not both."))
    rows = next(iter(tables.frames.values())).filter("selected").to_dicts()
    notes = list(tables.notes)
    diagram = diagram_of(rows, field, notes, is_network="network" in tables.frames)
    return diagram, replace(tables, notes=tuple(notes))


def diagram_of(
    rows: list[Row], field: FieldLookup | None, notes: list[Note], *, is_network: bool
) -> Diagram:
    """Build a diagram from the typed rows of a table of blocks or of links."""
    if not rows:
        raise refusal("bad-block", N_("The diagram has no blocks."))
    named = defaultdict(list)
    for row in rows:
        named[row["block"]].append(row)
    try:
        for its_rows in named.values():
            _fill_from_records(its_rows, field)
        top = _network(rows, named) if is_network else _Tree(named).top()
    except InputError as error:
        unused = [note for note in notes if note.code == "columns-not-used"]
        raise InputError(*error.notes, *unused) from None
    if shared := [name for name, its_rows in named.items() if len(its_rows) > 1]:
        template = N_("Each of these is one physical item in several places: {names}.")
        notes.append(info("shared-items", template, names=shared))
    return Diagram(top)


def _fill_from_records(rows: list[Row], field: FieldLookup | None) -> None:
    given = _stated(rows, "part", *_LIFE_COLUMNS)
    if "part" not in given or given.keys() - {"part", "mttr", "distribution"}:
        return
    if field is None:
        template = N_(
            "{name} takes its figures from a part. Give the depot's files with {@records}."
        )
        raise InputError(_block_problem(template, rows))
    rows[0].update(field(given["part"], given.get("distribution")) | given)


def _network(rows: list[Row], named: dict[str, list[Row]]) -> Network:
    items = _items(named)
    links = [
        Link(items[row["block"]], row["from"].casefold(), row["to"].casefold()) for row in rows
    ]
    return Network(rows[0]["source"], links)


def _block_problem(template: str, rows: list[Row]) -> Note:
    where = [Place(row["source"], row["row"]) for row in rows]
    return problem("bad-block", template, where, name=rows[0]["block"])


def _stated(rows: list[Row], *columns: str) -> Row:
    """What the rows of one name say. Any of them may say it, but they must agree."""
    values = {column: {row[column] for row in rows} - {None} for column in columns}
    if any(len(each) > 1 for each in values.values()):
        raise InputError(
            _block_problem(N_("{name} appears more than once, with different figures."), rows)
        )
    return {column: each.pop() for column, each in values.items() if each}


def _items(named: dict[str, list[Row]]) -> dict[str, Item]:
    items, faults = {}, []
    for name, rows in named.items():
        given = _stated(rows, *_LIFE_COLUMNS)
        mttr = given.pop("mttr", None)
        family = given.pop("distribution", "").casefold()
        if given.keys() == {"mu", "sigma"} and family in _BY_MU_AND_SIGMA:
            items[name] = Item(name, FAMILIES[family].at(**given), mttr)
        elif given.keys() == {"shape", "scale"} and family in ("", "weibull"):
            items[name] = Item(name, Weibull(**given), mttr)
        elif given.keys() in ({"rate"}, {"mtbf"}) and family in ("", "exponential"):
            items[name] = Item(name, Exponential(given.get("mtbf") or 1 / given["rate"]), mttr)
        else:
            template = N_(
                "{name} needs just one of: a rate; an mtbf; a shape and a scale; a distribution "
                "with mu and sigma."
            )
            faults.append(_block_problem(template, rows))
    if faults:
        raise InputError(*faults)
    return items


class _Tree:
    """A table of blocks as a tree. A block's `quantity` is its number of copies in its parent."""

    def __init__(self, named: dict[str, list[Row]]) -> None:
        self.named, self.members = named, defaultdict[str | None, list[Row]](list)
        spelt = {name.casefold(): name for name in named}
        for rows in named.values():
            for row in rows:
                parent = row["parent"]
                if parent and parent not in named:
                    parent = spelt.get(parent.casefold(), parent)
                self.members[parent].append(row)
        if faults := self._faults():
            raise InputError(*faults)
        self.items = _items(
            {name: its_rows for name, its_rows in named.items() if name not in self.members}
        )
        self.made = set[str]()
        self.size = 0

    def _faults(self) -> list[Note]:
        faults = []
        for parent, rows in self.members.items():
            if parent is not None and parent not in self.named:
                faults.append(
                    _block_problem(N_("The parent of {name} is not among the blocks."), rows)
                )
            for name, count in Counter(row["block"] for row in rows).items():
                if count > 1:
                    template = N_(
                        "{name} stands twice in one parent. Give a quantity, or two names."
                    )
                    faults.append(_block_problem(template, self.named[name]))
        for name, rows in self.named.items():
            if name in self.members and _stated(rows, *_LIFE_COLUMNS):
                faults.append(
                    _block_problem(
                        N_("{name} has members, so it takes no figures of its own."), rows
                    )
                )
            if name not in self.members and _needs(rows) != "all":
                template = N_("{name} has no members to need. Give its parent the needs.")
                faults.append(_block_problem(template, rows))
        return faults

    def top(self) -> Block:
        try:
            blocks = self._members(None, "", ())
        except RecursionError:
            raise too_complex() from None
        if circling := [rows for name, rows in self.named.items() if name not in self.made]:
            raise InputError(*(_block_problem(_CIRCLE, rows) for rows in circling))
        return blocks[0] if len(blocks) == 1 else Group("", blocks)

    def _members(self, parent: str | None, copy: str, above: tuple[str, ...]) -> list[Block]:
        blocks: list[Block] = []
        for row in self.members[parent]:
            name, count = row["block"], row["quantity"] or 1
            rows = self.named[name]
            if name in above:
                raise InputError(_block_problem(_CIRCLE, rows))
            if len(rows) > 1 and (copy or count > 1):
                template = N_(
                    "{name} stands in several places and also has copies, so it is unclear which "
                    "are the same. Give each copy its own rows and name."
                )
                raise InputError(_block_problem(template, rows))
            self.made.add(name)
            self.size += count
            if self.size > MOST_STEPS:
                raise too_complex()
            for n in range(1, count + 1):
                suffix = f"{copy} #{n}" if count > 1 else copy
                if suffix and name + suffix in self.named:
                    template = N_("{name} is also the name of a copy. Rename it.")
                    raise InputError(_block_problem(template, self.named[name + suffix]))
                if name in self.items:
                    blocks.append(replace(self.items[name], name=name + suffix))
                else:
                    members = self._members(name, suffix, (*above, name))
                    blocks.append(self._group(name + suffix, members, rows))
        return blocks

    def _group(self, name: str, members: list[Block], rows: list[Row]) -> Block:
        if (needs := _needs(rows)) != "standby":
            return Group(name, members, needs)
        units = [each for each in members if isinstance(each, Item)]
        lives = [each.life for each in units if isinstance(each.life, Distribution)]
        shared = any(len(self.named[row["block"]]) > 1 for row in self.members[rows[0]["block"]])
        if shared or len(lives) < len(members):
            template = N_(
                "The members of the standby group {name} must be single items that stand nowhere "
                "else."
            )
            raise InputError(_block_problem(template, rows))
        repairs = {each.mttr for each in units}
        return Item(name, ColdStandby(tuple(lives)), repairs.pop() if len(repairs) == 1 else None)


def _needs(rows: list[Row]) -> Needs:
    word = _stated(rows, "needs").get("needs", "all").casefold()
    if (number := word.removesuffix(".0")).isdecimal():
        return int(number)
    if word not in _NEEDS:
        raise InputError(
            _block_problem(
                N_("For {name}, needs must be all, any, standby or a whole number."), rows
            )
        )
    return _NEEDS[word]
