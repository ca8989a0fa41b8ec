"""Block diagrams whose figures come from the depot's own records."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import polars as pl

from railrams.fleet.analysis import Analysis, analyze
from railrams.fleet.history.assets.class_words import TRAIN
from railrams.fleet.history.register import build_register
from railrams.fleet.indices.classes import headline_history
from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.life import Exponential, Weibull
from railrams.notes import InputError, Note, info, refusal, warning
from railrams.system import Diagram, Group, Item
from railrams.tables import ReadOptions, Tables, read_tables
from railrams.tables.bom.bills import opened_bill
from railrams.tables.inputs.diagrams import read_diagram
from railrams.tables.inputs.hourly_rates import without_other_units
from railrams.tables.reading.reader import Paths, refuse_problems

Row = dict[str, Any]


@dataclass
class FieldEstimates:
    """Block estimates from the records.

    A part has its constant rate in the field or, before it has failed, its predicted rate.
    """

    tables: Tables
    analysis: Analysis | None
    settings: Settings
    predicted: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        rows = self.analysis.indices.filter(level="part").to_dicts() if self.analysis else []
        self._indices = {row["key"]: row for row in rows}
        self._notes = list(self.tables.notes)
        rates = without_other_units(self.tables, self._notes)["parts"].select(
            "part", "predicted_rate"
        )
        self._rates: dict[str, float | None] = dict(rates.rows())
        self._spellings = {name.casefold(): name for name in (*self._rates, *self._indices)}

    @classmethod
    def of(cls, tables: Tables, settings: Settings) -> Self:
        """Analyse the tables, if they have a log, and take the estimates from that."""
        return cls(tables, analyze(tables, settings) if "events" in tables else None, settings)

    def __call__(self, name: str, distribution: str | None = None) -> Row:
        """A part's estimate, as the cells of a row in a table of blocks."""
        part = self._spellings.get(name.casefold(), name)
        estimate = (
            self._fitted(part)
            if (distribution or "").casefold() == "weibull"
            else self._constant(part)
        )
        if estimate is None:
            template = N_(
                "The records give no estimate for {part}. It needs failures, a bill of materials "
                "and hours (or {@speed}); or else a predicted_rate."
            )
            raise refusal("no-field-estimate", template, part=name)
        return estimate

    def _constant(self, part: str) -> Row | None:
        own = self._indices.get(part, {})
        if own.get("item_mtbf"):
            return {"mtbf": own["item_mtbf"], "mttr": own["mttr"]}
        # A prediction must not hide failures that only lack an hour meter.
        if (rate := self._rates.get(part)) and not own.get("failures"):
            self.predicted.append(part)
            return {"mtbf": 1 / rate, "mttr": None}
        return None

    def _fitted(self, name: str) -> Row | None:
        """The fitted Weibull. Ages on another meter become hours at the items' mean pace."""
        own, parts = self._indices.get(name, {}), self.analysis.parts if self.analysis else ()
        part = next(
            (part for part in parts if part.part == name and part.verdict != "too-few"), None
        )
        history = self.analysis and self.analysis.history
        if not (part and history and isinstance(model := part.fit.model, Weibull)):
            return None
        if (pace := history.pace(name, "hours", part.meter)) is None:
            return None
        return {"shape": model.shape, "scale": model.scale * pace, "mttr": own["mttr"]}

    def _relative_rate(self, part: str, subsystem: str) -> float | None:
        """An item's rate in a subsystem over the part's mean, if each failure names one."""
        if not (self.analysis and (history := self.analysis.history)):
            return None
        failed = history.events.filter("failure", part=part)["subsystem"]
        fitted = history.positions.filter("selected", part=part)
        if failed.is_empty() or failed.has_nulls() or "hours" not in history.meters:
            return None
        hours = history.selected_run("hours", fitted["id"].to_numpy())
        if not (own := hours[fitted["subsystem"].eq_missing(subsystem).to_numpy()].sum()):
            return None
        return int((failed == subsystem).sum()) / failed.len() * float(hours.sum() / own)

    def notes(self) -> list[Note]:
        """The notes on the records, which bear on every estimate that was taken from them."""
        notes = list(self.analysis.notes if self.analysis else self._notes)
        if self.predicted:
            template = N_(
                "With no failure on record, these parts have their predicted rates: {names}."
            )
            notes.append(info("predicted-rates", template, names=sorted(set(self.predicted))))
        return notes

    def in_series(self, asset: str | None, notes: list[Note]) -> Diagram:
        """A series of all that one asset, or one of a type, carries. Like parts are a block."""
        bill = opened_bill(self.tables["bom"], [] if self.analysis else notes)
        bill = bill.filter("lru", "selected", pl.col("quantity") > 0)
        title, types = _formation(self.tables, bill, asset)
        counts = (
            bill.join(pl.DataFrame({"type": types}), on="type", maintain_order="left")
            .group_by(pl.col("subsystem").fill_null(""), "part", maintain_order=True)
            .agg(pl.col("quantity").sum())
        )
        left_out = {name.casefold() for name in self.settings.excluded}
        groups: dict[str, list[Item]] = {}
        unknown = []
        for subsystem, part, count, twice in counts.with_columns(
            twice=pl.col("part").is_duplicated()
        ).rows():
            if {subsystem.casefold(), part.casefold()} & left_out:
                continue
            estimate = self._constant(part)
            if (
                estimate
                and twice
                and (relative := self._relative_rate(part, subsystem)) is not None
            ):
                estimate = estimate | {"mtbf": estimate["mtbf"] / relative} if relative else None
            if estimate is None:
                unknown.append(part)
                continue
            name = part + f" ({subsystem})" * twice + f" ×{count}" * (count > 1)
            groups.setdefault(subsystem, []).append(
                Item(name, Exponential(estimate["mtbf"] / count), estimate["mttr"])
            )
        if not groups:
            template = N_(
                "No part has an estimate. That needs a bill of materials with failures and hours "
                "(or {@speed}), or with predicted rates."
            )
            raise refusal("no-field-estimate", template)
        template = N_(
            "With no diagram given, everything on {name} is taken in series, at constant rates."
        )
        notes.append(info("bill-in-series", template, name=title))
        if unknown:
            template = N_(
                "These parts have no estimate and are left out, so the result is too good: {names}."
            )
            notes.append(warning("parts-without-estimate", template, names=unknown))
        if self.analysis and self.analysis.history:
            history = self.analysis.history if asset else headline_history(self.analysis.history)
            failures = history.events.select("part", "failure", "excluded").filter(
                "failure", ~pl.col("excluded")
            )
            if lost := int(
                (~failures["part"].is_in(bill["part"].implode()).fill_null(False)).sum()
            ):
                template = N_(
                    "{count:failure names|failures name} no line-replaceable unit of the bill, so "
                    "the result is too good."
                )
                notes.append(warning("failures-outside-diagram", template, count=lost))
        return Diagram(Group(title, [Group(name, items) for name, items in groups.items()]))


class TrainDiagram(NamedTuple):
    """A train's block diagram, with the notes that the analysis does not have already."""

    diagram: Diagram
    notes: list[Note]


def train_diagram(
    tables: Tables, analysis: Analysis, file: Path | None = None, options: ReadOptions | None = None
) -> TrainDiagram | None:
    """The diagram for the report of an analysis.

    With no `file`, it is the bill in series, if the records allow that.
    """
    estimates, notes = FieldEstimates(tables, analysis, analysis.settings), list[Note]()
    if file:
        diagram, own = read_diagram(file, (options or ReadOptions()).for_another_file(), estimates)
        notes += own.notes
    else:
        try:
            diagram = estimates.in_series(None, notes)
        except InputError:
            return None
    return TrainDiagram(diagram, notes + estimates.notes()[len(analysis.notes) :])


def evaluated_diagram(
    file: Path | None,
    records: Paths | None,
    options: ReadOptions,
    settings: Settings,
    asset: str | None = None,
) -> tuple[Diagram, Tables]:
    """Read the diagram in `file`, or else take the bill in series, with its estimates.

    The options' filters and headers apply to the `records`.
    """
    if file and not records:
        diagram, tables = read_diagram(file, options)
        return diagram, replace(tables, distance_unit=options.distance_unit or "km")
    depot = read_tables(records or (), options)
    estimates, notes, sources = FieldEstimates.of(depot, settings), list[Note](), depot.sources
    if file:
        diagram, own = read_diagram(file, options.for_another_file(), estimates)
        notes, sources = [*own.notes], (*own.sources, *sources)
    else:
        diagram = estimates.in_series(asset, notes)
    if options.strict:
        refuse_problems([*notes, *estimates.notes()])
    return diagram, replace(depot, sources=sources, notes=(*notes, *estimates.notes()))


def _formation(tables: Tables, bill: pl.DataFrame, asked: str | None) -> tuple[str, list[str]]:
    """The types of an asset and of all inside it. By default, the fleet's commonest train."""
    register, listed = build_register(tables, []), bill["type"].unique().sort().to_list()
    assets = register.frame
    held = (
        register.lineage.with_columns(type=assets["type"].gather(register.lineage["id"]))
        .filter(pl.col("type").is_in(listed))
        .group_by(id="holder")
        .agg(types=pl.col("type").sort())
        .join(assets.filter("selected"), on="id")
        .sort("asset")
    )
    if asked is None:
        held = held.filter(pl.col("id") == pl.col("root"))
        # Point machines may well outnumber the trains.
        held = held.filter(asset_class=TRAIN) if TRAIN in held["asset_class"] else held
    elif asked in held["asset"]:
        held = held.filter(asset=asked)
    else:
        held = held.filter(type=asked)
    if held.height:
        usual = Counter(tuple(types) for types in held["types"].to_list())
        types = max(usual, key=lambda own: usual[own] * len(own))
        return next(name for name, own in held["asset", "types"].rows() if tuple(own) == types), [
            *types
        ]
    if asked in listed or (asked is None and len(listed) == 1):
        return asked or listed[0], [asked or listed[0]]
    if not listed:
        raise refusal("no-bill", N_("No bill of materials (bom) was found in the files given."))
    template = N_(
        "Give {@asset} with an asset that carries parts, or with one of the types: {names}."
    )
    raise refusal("no-such-asset", template, names=listed)
