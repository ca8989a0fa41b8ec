"""The report of `railrams survival`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from railrams.language import N_, _
from railrams.life.estimates import Significance
from railrams.life.fitting.fit_result import Fit
from railrams.life.nonparametric.kaplan_meier import SurvivalCurve, oldest_in_common
from railrams.notes import Note
from railrams.report.life import life_charts, model_tables
from railrams.report.render.document import (
    Block,
    Document,
    Finding,
    Section,
    Sheet,
    Table,
    charts_of,
)
from railrams.report.render.json_output import fields
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import (
    amount,
    first_of,
    level,
    number,
    probability,
    span,
    whole,
)
from railrams.tables.inputs.life_records import LifeRecords

_METHODS = {
    "kaplan-meier": N_("Kaplan-Meier"),
    "nelson-aalen": N_("Nelson-Aalen"),
    "turnbull": N_("Turnbull"),
}
_COLUMNS = {
    "since": N_("After age"),
    "age": N_("Age"),
    "at_risk": N_("At risk"),
    "failures": N_("Failures"),
    "survival": N_("Reliability"),
    "std_error": N_("Standard error"),
    "lower": N_("Lower bound"),
    "upper": N_("Upper bound"),
    "cumulative_hazard": N_("Cumulative hazard"),
}
_ROWS, _GROUPS = 200, 8


@dataclass(frozen=True)
class SurvivalReport:
    """The report of survival curves.

    `curves` holds all the lives under None, and then each group.
    """

    records: LifeRecords
    curves: Mapping[str | None, SurvivalCurve]
    fit: Fit
    log_rank: Significance | None
    restrict: float | None
    ages: Sequence[float]

    @property
    def notes(self) -> list[Note]:
        return [*self.records.notes, *self.curves[None].notes]

    def _limit(self, name: str | None) -> float | None:
        alike = (each for group, each in self.curves.items() if (group is None) == (name is None))
        return oldest_in_common(alike) if self.restrict is None else self.restrict

    def document(self, brief: bool) -> Document:
        whole_curve, unit = self.curves[None], self.records.unit
        blocks: list[Block] = [self._finding(), self._summary()]
        if not brief:
            name, model = model_tables.distribution_name(self.fit.distribution), self.fit.model
            observed = life_charts.survival(
                {None: whole_curve}, {name: model} if model else {}, unit
            )
            groups = dict(list(self.curves.items())[1 : 1 + _GROUPS])
            by_group = life_charts.survival(groups, {}, unit) if groups else None
            figures = {_("Reliability, observed and fitted"): observed, _("By group"): by_group}
            blocks.append(charts_of(figures))
        if len(self.curves) > 1:
            blocks += [
                model_tables.difference_finding([self.log_rank], whole_curve.confidence),
                model_tables.tests_table({_("Log-rank"): self.log_rank}),
            ]
        sections = [Section(_("Summary"), blocks, "summary", brief=True)]
        if whole_curve.age.size:
            sections.append(Section(_("The curve"), [_steps(whole_curve)], "curve", brief=True))
        return Document(
            _("Survival curve"),
            _(_METHODS[whole_curve.method]),
            with_note_sections(sections, self.notes, self.records.sources),
        )

    def _finding(self) -> Finding:
        curve, unit, lives = self.curves[None], self.records.unit or "", self.records.lives
        median, oldest = curve.median().value, amount(curve.oldest, unit)
        headline = _("Half the items fail by {age}.", age=amount(median, unit))
        if not lives.failures:
            headline = _("No failures yet.")
        elif median is None:
            headline = _(
                "{share:%} of the items reach {age}, the oldest age observed.",
                share=float(curve.survival[-1]),
                age=oldest,
            )
        body = model_tables.based_on(lives)
        if self.fit.model and (beyond := self.fit.mean_beyond_data) is not None:
            values = {
                "name": model_tables.distribution_name(self.fit.distribution),
                "mean": amount(self.fit.model.mean(), unit),
                "share": round(beyond, 3),
                "age": oldest,
            }
            body += " " + _(
                "The {name} fit has a mean life of {mean}, of which {share:%} lies beyond {age}.",
                **values,
            )
        return Finding(headline, body, "act")

    def _summary(self) -> Table:
        headers = [
            _("Group"),
            _("Median life"),
            _("Restricted mean"),
            _("Standard error"),
            _("Up to"),
        ]
        headers += [_("Reliability at {age:,.10g}", age=age) for age in self.ages]
        rows = [
            [
                name or _("All the lives"),
                model_tables.with_bounds(curve.median()),
                model_tables.with_bounds(curve.restricted_mean(self._limit(name))),
                number(curve.area(self._limit(name))[1]),
                number(self._limit(name)),
                *(model_tables.with_bounds(curve.at(age)) for age in self.ages),
            ]
            for name, curve in self.curves.items()
        ]
        return Table(
            headers,
            rows,
            caption=_("In brackets: {level} bounds.", level=level(self.curves[None].confidence)),
        )

    def json(self) -> dict[str, Any]:
        def one(name: str | None) -> dict[str, Any]:
            curve = self.curves[name]
            mean, error = curve.area(self._limit(name))
            return {
                **fields(curve, "method confidence"),
                "curve": _frame(curve) if name is None else _frame(curve).to_dicts(),
                "median": curve.median(),
                "restricted_mean": mean,
                "restricted_mean_error": error,
                "restricted_to": self._limit(name),
                "at": [{"age": age, **curve.at(age)._asdict()} for age in self.ages],
            }

        groups = [{"group": name, **one(name)} for name in self.curves if name is not None]
        fitted = fields(self.fit, "distribution status parameters mean_beyond_data") | {
            "mean": self.fit.model and self.fit.model.mean()
        }
        return one(None) | {"groups": groups, "log_rank": self.log_rank, "fit": fitted}

    def sheets(self) -> list[Sheet]:
        frames = {name: _frame(curve) for name, curve in self.curves.items()}
        return [model_tables.curve_sheet(_("The curve"), frames, _COLUMNS)]


def _frame(curve: SurvivalCurve) -> pl.DataFrame:
    return pl.DataFrame({key: getattr(curve, key) for key in _COLUMNS}).select(
        pl.when(pl.all().is_finite()).then(pl.all())
    )


def _steps(curve: SurvivalCurve) -> Table:
    rows = [
        [
            f"{row['age']:,.10g}"
            if row["since"] == row["age"]
            else _("{lower:,.10g} to {upper:,.10g}", lower=row["since"], upper=row["age"]),
            whole(row["at_risk"]),
            f"{round(row['failures'], 2):,.10g}",
            probability(row["survival"]),
            span(row["lower"], row["upper"], show=probability),
        ]
        for row in _frame(curve).head(_ROWS).iter_rows(named=True)
    ]
    headers = [
        _("Age"),
        _("At risk"),
        _("Failures"),
        _("Reliability"),
        _("{level} bounds", level=level(curve.confidence)),
    ]
    return Table(headers, rows, labels=0, caption=first_of(_ROWS, curve.age.size))
