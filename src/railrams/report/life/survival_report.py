"""The report of `railrams survival`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from railrams.language import N_, _
from railrams.life.estimates import Significance
from railrams.life.fitting.fit_result import Fit
from railrams.life.models.distributions import Distribution
from railrams.life.nonparametric.kaplan_meier import SurvivalCurve
from railrams.notes import Note
from railrams.report.life import life_charts, model_tables
from railrams.report.render.document import (
    Block,
    Chart,
    Charts,
    Document,
    Finding,
    Section,
    Sheet,
    Table,
)
from railrams.report.render.json_output import fields
from railrams.report.render.note_sections import framed
from railrams.report.render.quantities import amount, level, number, probability, span, whole
from railrams.tables.inputs.life_records import LifeRecords

_METHODS = {
    "kaplan-meier": N_("Kaplan-Meier"),
    "nelson-aalen": N_("Nelson-Aalen"),
    "turnbull": N_("Turnbull"),
}
_COLUMNS = "since age at_risk failures survival std_error lower upper cumulative_hazard"
_ROWS, _GROUPS = 200, 8


@dataclass(frozen=True)
class SurvivalReport:
    """`curves` holds all the lives under None, and then each group."""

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
        # Groups' means can be compared only up to an age that all of them reach.
        oldest = [
            curve.oldest
            for group, curve in self.curves.items()
            if (group is None) == (name is None) and curve.oldest
        ]
        return self.restrict if self.restrict is not None else min(oldest, default=None)

    def document(self, brief: bool) -> Document:
        whole_curve, unit = self.curves[None], self.records.unit
        blocks: list[Block] = [self._finding(), self._summary()]
        if not brief:
            models: dict[str, Distribution] = (
                {model_tables.distribution_name(self.fit.distribution): self.fit.model}
                if self.fit.model
                else {}
            )
            charts = [
                Chart(
                    _("Reliability, observed and fitted"),
                    life_charts.survival({None: whole_curve}, models, unit),
                )
            ]
            if groups := dict(list(self.curves.items())[1 : 1 + _GROUPS]):
                charts.append(Chart(_("By group"), life_charts.survival(groups, {}, unit)))
            blocks.append(Charts(charts))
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
            framed(sections, self.notes, self.records.sources),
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
        body = _(
            "Based on {failures:failure|failures} and {suspensions:suspension|suspensions}.",
            failures=lives.failures,
            suspensions=lives.suspensions,
        )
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
        frame = pl.concat(
            _frame(curve).with_columns(group=pl.lit(name, pl.String))
            for name, curve in self.curves.items()
        )
        headers = [
            _("Group"),
            _("After age"),
            _("Age"),
            _("At risk"),
            _("Failures"),
            _("Reliability"),
            _("Standard error"),
            _("Lower bound"),
            _("Upper bound"),
            _("Cumulative hazard"),
        ]
        return [
            Sheet(
                _("The curve"), frame, dict(zip(["group", *_COLUMNS.split()], headers, strict=True))
            )
        ]


def _frame(curve: SurvivalCurve) -> pl.DataFrame:
    return pl.DataFrame(fields(curve, _COLUMNS)).select(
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
    caption = (
        _("The first {shown} of {count}.", shown=_ROWS, count=curve.age.size)
        if curve.age.size > _ROWS
        else ""
    )
    return Table(headers, rows, labels=0, caption=caption)
