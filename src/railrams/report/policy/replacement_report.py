"""The result of `railrams replace`, in each of its forms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from railrams.language import N_, _
from railrams.notes import Note, warning
from railrams.policy import Replacement
from railrams.policy.replacement.policy_comparison import ReplacementStudy, yearly_totals
from railrams.report.life import model_tables
from railrams.report.life.fit_json_and_sheets import fit_json
from railrams.report.policy import policy_charts, replacement_tables
from railrams.report.policy.age_units import Units
from railrams.report.policy.replacement_tables import POLICY_NAMES, band_sentence, replacement_json
from railrams.report.render.document import (
    Block,
    Charts,
    Document,
    Finding,
    Section,
    Sheet,
    Table,
    charts_of,
    sheet_of,
)
from railrams.report.render.json_output import fields
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import ABSENT, number, probability, share, span
from railrams.tables import Source

_YEARLY = ("failures", "planned", "cost")
_HEADLINES = {
    "age": N_("Replace each item at about {age}."),
    "block": N_("Replace all the items about every {age}."),
    "minimal": N_("Repair failures, and replace each item at about {age}."),
}


@dataclass(frozen=True)
class ReplacementReport:
    """The report of a replacement study.

    `items` are what the preventive and the failure cost were built from, by name.
    """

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
        if study.wear_out_unclear:
            template = N_(
                "Within the uncertainty of the fit, running to failure may be best. Wear-out is "
                "not proven."
            )
            notes.append(warning("wear-out-unclear", template))
        return notes

    def _yearly(self, policy: Replacement) -> dict[str, float] | None:
        """The yearly totals of the fleet, or of one item if its size is not known."""
        return yearly_totals(policy, self.units.per_year, self.fitted or 1) or None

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
            _("Replacement policy"),
            subtitle,
            with_note_sections(sections, self.notes, self.sources),
        )

    def _finding(self) -> Finding:
        policy = self.study.chosen
        if policy.status == "no-estimate":
            return Finding(_("No estimate."), policy.reason.message if policy.reason else "")
        body = " ".join(self._evidence())
        if not policy.interval:
            return Finding(_("Scheduled replacement does not help."), body)
        headline = _(_HEADLINES[policy.policy], age=self.units.show(policy.interval))
        return Finding(headline, body, "act")

    def _evidence(self) -> Iterator[str]:
        study, policy, units = self.study, self.study.chosen, self.units
        if policy.reason:
            yield policy.reason.message
        if policy.interval:
            if others := units.others(policy.interval):
                yield _("That is {others}.", others=others)
            if study.extrapolated:
                oldest = units.show(study.life.oldest)
                yield _("It is an extrapolation: the oldest age observed is {age}.", age=oldest)
            yield band_sentence(policy, units.name or "", 3)
        if study.adds_failures:
            yield _("This schedule brings more failures than no schedule at all.")
        if study.life.fails_early:
            yield _(
                "New items fail more often than old ones: look at the quality of fitting, "
                "overhaul or supply."
            )
        if study.cost_of_limit is not None:
            yield _(
                "The least reliability sets this interval, and adds {extra:%} to the cost.",
                extra=study.cost_of_limit,
            )
        if policy.interval and (policy.saving or 0) > 0:
            yield _("That saves {saving:%} against running to failure.", saving=policy.saving)
        if (policy.saving_against_current or 0) >= 0.001:
            yield _(
                "It saves {saving:%} against the current interval of {age}.",
                saving=policy.saving_against_current,
                age=units.show(policy.current_interval),
            )
        if policy.interval:
            yield _("{share} of items reach the best age.", share=share(policy.reliability))
        if study.with_fit and study.with_fit.lower:
            yield replacement_tables.spread_sentence(study.with_fit, units)
        yield _("This rests on cost alone: the safety consequence was not assessed.")

    def _policies(self) -> Table:
        per, title = self.units.per(self.study.chosen.cost_rate)
        headers = [_("Policy"), _("Interval"), _("Within 1%"), title, _("Reliability")]
        rows = []
        for name, each in self._rows():
            yearly = self._yearly(each) or dict.fromkeys(_YEARLY)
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
        return charts_of(figures)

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
                *(self._yearly(each) or dict.fromkeys(_YEARLY)).values(),
            )
            for name, each in self._rows()
        ]
        sheets = [sheet_of(_("Policies"), headers, rows)]
        if curve := self.study.chosen.curve:
            oldest = self.study.life.oldest or float(curve.model.quantile(0.99))
            typical = self.study.chosen.interval or float(curve.model.restricted_mean(oldest))
            ages = [typical * n / 25 for n in range(1, 101)]
            named = self._rows()[:3]
            costs = {name: each.curve.costs(ages).tolist() for name, each in named if each.curve}
            points = list(zip(ages, *costs.values(), strict=True))
            sheets.append(sheet_of(_("Cost curves"), [_("Interval"), *costs], points))
        return sheets
