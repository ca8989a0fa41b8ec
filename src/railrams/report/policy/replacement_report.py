"""The result of `railrams replace`, in each of its forms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from railrams.language import N_, _
from railrams.notes import Note, warning
from railrams.policy import Replacement
from railrams.policy.replacement.policy_comparison import ReplacementStudy
from railrams.report.life import model_tables
from railrams.report.life.fit_json_and_sheets import fit_json
from railrams.report.policy import policy_charts, replacement_tables
from railrams.report.policy.age_units import Units
from railrams.report.policy.replacement_tables import POLICY_NAMES, band_sentence, replacement_json
from railrams.report.render.document import (
    Block,
    Chart,
    Charts,
    Document,
    Finding,
    Section,
    Sheet,
    Table,
    sheet_of,
)
from railrams.report.render.json_output import fields
from railrams.report.render.note_sections import framed
from railrams.report.render.quantities import ABSENT, number, probability, share, span
from railrams.tables import Source

_HEADLINES = {
    "age": N_("Replace each item at about {age}."),
    "block": N_("Replace all the items about every {age}."),
    "minimal": N_("Repair failures, and replace each item at about {age}."),
}


@dataclass(frozen=True)
class ReplacementReport:
    """`items` are what the preventive and the failure cost were built from, by name."""

    study: ReplacementStudy
    units: Units
    fitted: float | None = None
    items: tuple[Mapping[str, float], Mapping[str, float]] = field(default_factory=lambda: ({}, {}))
    given_notes: Sequence[Note] = ()
    sources: Sequence[Source] = ()

    @property
    def notes(self) -> list[Note]:
        study = self.study
        notes = [*self.given_notes, *study.life.cautions]
        if study.extrapolated:
            template = N_(
                "The best interval is an extrapolation: the oldest age observed is {age}. Extend "
                "the interval in steps."
            )
            notes.append(warning("extrapolation", template, age=self.units.show(study.life.oldest)))
        if study.chosen.interval and study.with_fit and study.with_fit.upper is None:
            template = N_(
                "Within the uncertainty of the fit, running to failure may be best. Wear-out is "
                "not proven."
            )
            notes.append(warning("wear-out-unclear", template))
        return notes

    def _yearly(self, policy: Replacement) -> dict[str, float] | None:
        """For the fleet, or for one item if its size is not known."""
        if not (self.units.per_year and policy.rates and policy.cost_rate):
            return None
        use = self.units.per_year * (self.fitted or 1)
        return {
            "failures": use * policy.rates[0],
            "planned": use * policy.rates[1],
            "cost": use * policy.cost_rate,
        }

    def _rows(self) -> list[tuple[str, Replacement]]:
        rows = [(_(POLICY_NAMES[name]), each) for name, each in self.study.policies.items()]
        renewing = self.study.policies.get("age")
        return [*rows, (_("Run to failure"), renewing.unplanned())] if renewing else rows

    def document(self, brief: bool) -> Document:
        study = self.study
        blocks: list[Block] = [self._finding()]
        sections = [Section(_("Decision"), blocks, "decision", brief=True)]
        if study.policies:
            blocks.append(self._policies())
            if not brief:
                blocks.append(self._charts())
            tables = {
                _("Among the examinations"): study.examinations
                and replacement_tables.examinations(study.examinations, self.units),
                _("If the failure cost is different"): replacement_tables.shifts(
                    study.with_failure_cost, study.chosen, self.units
                ),
                _("Life model"): study.life.fits
                and model_tables.groups_table(
                    {name or _("All the lives"): fit for name, fit in study.life.fits.items()},
                    _("Group"),
                ),
                _("Costs"): any(self.items) and self._items(),
            }
            sections += [
                Section(title, [table], f"table-{n}", brief=True)
                for n, (title, table) in enumerate(tables.items())
                if isinstance(table, Table)
            ]
        subtitle = _(
            "a planned replacement costs {preventive:,.10g} and a failure {failure:,.10g}",
            preventive=study.chosen.preventive_cost,
            failure=study.policies.get("age", study.chosen).failure_cost,
        )
        return Document(
            _("Replacement policy"), subtitle, framed(sections, self.notes, self.sources)
        )

    def _finding(self) -> Finding:
        study, policy, units = self.study, self.study.chosen, self.units
        reason = policy.reason.message if policy.reason else ""
        if policy.status == "no-estimate":
            return Finding(_("No estimate."), reason)
        sentences = [reason] if reason else []
        headline = _("Scheduled replacement does not help.")
        if policy.interval:
            headline = _(_HEADLINES[policy.policy], age=units.show(policy.interval))
            if others := units.others(policy.interval):
                sentences.append(_("That is {others}.", others=others))
            if study.extrapolated:
                sentences.append(
                    _(
                        "It is an extrapolation: the oldest age observed is {age}.",
                        age=units.show(study.life.oldest),
                    )
                )
            sentences.append(band_sentence(policy, units.name or "", 3))
        if policy.curve and policy.rates and policy.rates[0] > 1.001 * policy.curve.unplanned_rate:
            sentences.append(_("This schedule brings more failures than no schedule at all."))
        if replacement_tables.fails_early(study.life):
            sentences.append(
                _(
                    "New items fail more often than old ones: look at the quality of fitting, "
                    "overhaul or supply."
                )
            )
        if policy.limited and study.unlimited and study.unlimited.cost_rate and policy.cost_rate:
            extra = policy.cost_rate / study.unlimited.cost_rate - 1
            sentences.append(
                _(
                    "The least reliability sets this interval, and adds {extra:%} to the cost.",
                    extra=extra,
                )
            )
        if policy.interval and (policy.saving or 0) > 0:
            sentences.append(
                _("That saves {saving:%} against running to failure.", saving=policy.saving)
            )
        if (policy.saving_against_current or 0) >= 0.001:
            sentences.append(
                _(
                    "It saves {saving:%} against the current interval of {age}.",
                    saving=policy.saving_against_current,
                    age=units.show(policy.current_interval),
                )
            )
        if policy.interval:
            sentences.append(
                _("{share} of items reach the best age.", share=share(policy.reliability))
            )
        if study.with_fit and study.with_fit.lower:
            sentences.append(replacement_tables.spread_sentence(study.with_fit, units))
        sentences.append(_("This rests on cost alone: the safety consequence was not assessed."))
        return Finding(headline, " ".join(sentences), "act" if policy.interval else "plain")

    def _policies(self) -> Table:
        per, title = self.units.per(self.study.chosen.cost_rate)
        headers = [_("Policy"), _("Interval"), _("Within 1%"), title, _("Reliability")]
        rows = []
        for name, each in self._rows():
            yearly = self._yearly(each) or dict.fromkeys(("failures", "planned", "cost"))
            rows.append(
                [
                    name,
                    self.units.show(each.interval),
                    span(*each.band) if each.band else ABSENT,
                    number(each.cost_rate and per * each.cost_rate, 4),
                    probability(each.reliability),
                    *map(number, yearly.values()),
                ]
            )
        caption = _("Minimal repair applies only to a part that is repaired in place.")
        if self.units.per_year:
            headers += [_("Failures a year"), _("Planned a year"), _("Cost a year")]
            caption += " " + _(
                "Yearly figures are for {count:item|items}, in the long run.",
                count=round(self.fitted or 1),
            )
        return Table(headers, [row[: len(headers)] for row in rows], caption=caption)

    def _charts(self) -> Charts:
        study = self.study
        per, title = self.units.per(study.chosen.cost_rate)
        figures = {
            _("Cost of one item against its replacement age"): policy_charts.cost_curve(
                study.chosen, study.life.oldest, self.units.name, per, title
            ),
            _("The policies side by side"): policy_charts.policies(
                dict(self._rows()[:3]), self.units.name, per, title
            ),
        }
        return Charts([Chart(name, figure) for name, figure in figures.items() if figure])

    def _items(self) -> Table:
        names = dict.fromkeys(name for items in self.items for name in items)
        rows = [
            [name, *(f"{items[name]:,.10g}" if name in items else ABSENT for items in self.items)]
            for name in names
        ]
        return Table([_("Item"), _("Planned"), _("Failure")], rows)

    def json(self) -> dict[str, Any]:
        study = self.study

        def one(policy: Replacement) -> dict[str, Any]:
            return replacement_json(policy) | {
                "interval_in": self.units.converted(policy.interval),
                "per_year": self._yearly(policy),
            }

        return one(study.chosen) | {
            "unit": self.units.meter or self.units.label,
            "fitted": self.fitted,
            "oldest_age": study.life.oldest,
            **fields(study, "extrapolated examinations with_failure_cost with_fit"),
            "policies": [one(each) for each in study.policies.values()],
            "fits": [fit_json(fit, name) for name, fit in study.life.fits.items()],
        }

    def sheets(self) -> list[Sheet]:
        headers = [
            _("Policy"),
            _("Interval"),
            _("Within 1% from"),
            _("Within 1% to"),
            _("Cost per unit of use"),
            _("Reliability"),
            _("Failures a year"),
            _("Planned a year"),
            _("Cost a year"),
        ]
        rows = [
            (
                name,
                each.interval,
                *(each.band or (None, None)),
                each.cost_rate,
                each.reliability,
                *(self._yearly(each) or dict.fromkeys("abc")).values(),
            )
            for name, each in self._rows()
        ]
        sheets = [sheet_of(_("Policies"), headers, rows)]
        if (chosen := self.study.chosen).curve:
            ages = [
                (
                    chosen.interval
                    or float(
                        chosen.curve.model.restricted_mean(
                            self.study.life.oldest or float(chosen.curve.model.quantile(0.99))
                        )
                    )
                )
                * n
                / 25
                for n in range(1, 101)
            ]
            curves = [
                each.curve.costs(ages).tolist()
                for each in self.study.policies.values()
                if each.curve
            ]
            sheets.append(
                sheet_of(
                    _("Cost curves"),
                    [_("Interval"), *(name for name, _each in self._rows()[:3])],
                    list(zip(ages, *curves, strict=True)),
                )
            )
        return sheets
