"""The lives of one part of a workspace, narrowed as a request asks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from math import inf
from typing import Any, Self

import polars as pl

from railrams.fleet import PartAssessment
from railrams.fleet.evidence.part_evidence import CatalogueEntry
from railrams.fleet.parts.decisions.decision import INSPECTING
from railrams.fleet.parts.life_models.fit_inputs import known_lives, whole_lives
from railrams.fleet.parts.life_models.life_fit import (
    PLANNED_WITHOUT_POSITION,
    is_replaced_blindly,
    sockets_of,
)
from railrams.language import N_
from railrams.life.sockets.groups import SocketGroups
from railrams.notes import InputError, Note, info, refusal, warning
from railrams.policy.pace import Pace
from railrams.report.fleet.parts.task_words import tasks_text
from railrams.report.policy.age_units import Units
from railrams.setting_names import Setting
from railrams.studies.base.depot import Depot
from railrams.system.rcm import Task
from railrams.tables.inputs.life_records import LifeRecords


def unsuitable_part(template: str, **values: Any) -> InputError:
    """Refuse the chosen part, beside its field."""
    return refusal("unsuitable-part", template, about=Setting("part"), **values)


@dataclass(frozen=True)
class PartLives:
    """A part's rebuilt lives (`frame`), with its catalogue row and its place in the analysis."""

    depot: Depot
    catalogue: CatalogueEntry
    assessment: PartAssessment
    frame: pl.DataFrame
    warnings: Sequence[Note]

    @classmethod
    def of(
        cls,
        depot: Depot | None,
        name: str,
        lines: Sequence[str],
        meter: str | None = None,
        since: date | None = None,
        until: date | None = None,
    ) -> Self:
        assert depot, "only a server offers the field `part`"
        catalogue = depot.part(name)
        found = next((each for each in depot.analysis.parts if each.part == catalogue.part), None)
        if not (found and found.failures + found.suspensions + found.lives_left_out):
            raise unsuitable_part(
                N_(
                    "No item of this part is known to be fitted. Put it into the bill of "
                    "materials first."
                )
            )
        frame, warnings = depot.lives(catalogue.part, meter, since, until)
        if lines:
            if set(lines) - set(known := frame["line"].drop_nulls().unique().sort().to_list()):
                template = N_("The part runs on these lines: {names}.")
                raise refusal("no-such-line", template, names=known, about=Setting("lines"))
            frame = frame.filter(pl.col("line").is_in(list(lines)))
        cautions = [each for each in found.cautions if each.code != "better-distribution"]
        return cls(depot, catalogue, found, frame, [*cautions, *warnings])

    @property
    def fitted_now(self) -> pl.DataFrame:
        return self.frame.filter("current")

    @property
    def meter(self) -> str:
        return str(self.frame["meter"][0])

    def records(self, grouping: str | None = None, *, known_ages: bool = False) -> LifeRecords:
        """Give the lives that a fit can use, as a table of ages would give them.

        Lives whose ages are hidden come as sockets, unless the method needs `known_ages`. They
        cannot be parted by what a failure that names no position leaves open.
        """
        used, notes, sockets = self.frame.filter("used"), [*self.warnings], None
        hidden = self.frame["age_hidden"].count()
        if hidden and not known_ages and grouping not in ("mode", "position"):
            sockets = self._sockets(grouping, notes)
        elif used.is_empty():
            template = N_("No life of this {@part} with a known fitting date lies in this period.")
            raise refusal("no-lives", template)
        elif hidden:
            template = N_(
                "This method needs known ages, so it leaves out {count:life|lives} that a fit by "
                "maximum likelihood uses."
            )
            notes.append(warning("hidden-ages-left-out", template, count=hidden))
        if left_out := self.frame["left_out"].count():
            template = N_("{count:life was|lives were} left out. The list of lives says why.")
            notes.append(info("lives-left-out", template, count=left_out))
        if self.assessment.repairable:
            template = N_(
                "It is repaired in place, so the model is a power-law process and a repair renews "
                "nothing."
            )
            notes.append(warning("repairable", template))
        used = used if grouping else whole_lives(used)
        used = used.filter(pl.col("age") > pl.col("entry"))
        labels = used[grouping].fill_null("–").to_list() if grouping else None
        groups, modes = (None, labels) if grouping == "mode" else (labels, None)
        unit = self.depot.distance_unit if self.meter == "distance" else self.meter
        return LifeRecords(known_lives(used), groups, modes, unit, None, (), tuple(notes), sockets)

    def _sockets(self, grouping: str | None, notes: list[Note]) -> SocketGroups:
        if is_replaced_blindly(self.frame):
            raise unsuitable_part(PLANNED_WITHOUT_POSITION.template)
        rows = self.frame.drop_nulls("pool")
        parts: dict[str | None, pl.DataFrame] = {None: rows}
        if grouping:
            rows = rows.with_columns(pl.col(grouping).fill_null("–"))
            parts = {
                str(name): own
                for (name,), own in sorted(rows.partition_by(grouping, as_dict=True).items())
            }
        groups, given = {}, (self.catalogue, self.interval_in_force(), self.depot.settings)
        for name, own in parts.items():
            groups[name], assumed = sockets_of(own, *given)
            notes += [each for each in assumed if each.code not in {note.code for note in notes}]
        return SocketGroups(groups)

    def units(self) -> Units:
        """Give the unit of the ages with the items' recent pace, as the due list takes it."""
        history = self.depot.analysis.history
        assert history
        ids = dict(history.register.frame["asset", "id"].rows())
        assets = [ids[name] for name in self.fitted_now["asset"] if name in ids]
        daily = {
            name: float(meter.daily()[assets].mean()) or None
            for name, meter in history.meters.items()
            if assets and meter.known[assets].all()
        }
        hours = daily.get("hours")
        pace = Pace(
            hours if hours and hours <= 24 else None, daily.get("distance"), daily.get("cycles")
        )
        return Units(self.meter, self.depot.distance_unit, pace)

    def interval_in_force(self) -> float | None:
        """Give the catalogue's interval on the ages' meter, converted as in the analysis."""
        history, interval = self.depot.analysis.history, self.catalogue.current_interval
        stated_in = self.catalogue.current_interval_meter or self.assessment.meter
        if not (history and interval) or stated_in == self.meter:
            return interval
        pace = history.pace(self.catalogue.part, self.meter, stated_in)
        return interval * pace if pace else None


def against_decision(depot: Depot, name: str, task: Task, interval: float | None) -> list[Note]:
    """Warn where one model's interval lies outside what the part's whole decision supports."""
    part = next((each for each in depot.analysis.parts if each.part == name), None)
    own = part and part.decision.task(*INSPECTING if task in INSPECTING else [task])
    if part is None or not (own or interval):
        return []
    if own and interval and (own.low or 0) <= interval <= (own.high or own.interval or inf):
        return []
    template = N_(
        "This answer rests on one model and on cost alone. Weighing what is in force, safety and "
        "other models, the decision for this part is: {tasks}."
    )
    return [warning("decision-differs", template, tasks=tasks_text(part, depot.distance_unit))]
