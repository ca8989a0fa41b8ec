"""The results of `railrams inspect`, in each of their forms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from railrams.language import N_, _
from railrams.notes import Note
from railrams.policy import InferredRates, Inspection
from railrams.policy.inspection.best_interval import Plan
from railrams.policy.inspection.budget import BudgetShares
from railrams.report.policy import inspection_tables, policy_charts
from railrams.report.render.document import (
    Block,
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
from railrams.report.render.number_text import amount, number
from railrams.tables import Tables

SCHEDULES = {
    "block": N_("the calendar is kept"),
    "age": N_("a repair restarts the interval"),
    "minimal": N_("a repair leaves the defect"),
}
_SPACINGS = {"periodic": N_("periodic inspection"), "random": N_("randomly spaced inspection")}


def _plans_sheet(plans: dict[str, Plan]) -> Sheet:
    headers = [
        _("Plan"),
        _("Interval"),
        _("Total cost"),
        _("Spending"),
        _("Interruption"),
        _("Availability"),
        _("Failures"),
        _("Defects found"),
        *inspection_tables.state_names().values(),
    ]
    return sheet_of(
        _("Plans"),
        headers,
        [(name, *plan[:-1], *plan.probabilities.values()) for name, plan in plans.items()],
    )


@dataclass(frozen=True)
class InspectionReport:
    """The report of one item's inspection interval.

    There is no `result` where the counts gave no `rates`. `unit` is the user's unit of time.
    """

    result: Inspection | None
    rates: InferredRates | None
    unit: str

    @property
    def notes(self) -> list[Note]:
        return (
            [note for note in self.result.notes if note.code != "never-pays"] if self.result else []
        )

    def document(self, brief: bool) -> Document:
        result, subtitle = self.result, ""
        blocks: list[Block] = []
        if result:
            subtitle = _(
                "{spacing}; {policy}",
                spacing=_(_SPACINGS[result.model.spacing]),
                policy=_(SCHEDULES[result.model.policy]),
            )
            caption = _("Costs and failures are for one item and one unit of time.")
            blocks += [
                inspection_tables.finding(result, self.unit),
                inspection_tables.plans_table(result, self.unit, 1, caption),
            ]
            if not brief:
                figure = policy_charts.inspection_costs(result, self.unit, 1, _("Cost"))
                blocks.append(charts_of({_("Spending against interruption"): figure}))
            blocks.append(inspection_tables.states_table(result))
        if self.rates and self.rates.reason:
            blocks.append(Finding(_("No estimate."), self.rates.reason.message))
        elif self.rates:
            blocks.append(inspection_tables.rates_table(self.rates, self.unit))
        sections = [Section(_("Decision"), blocks, "decision", brief=True)]
        return Document(
            _("Inspection interval"), subtitle, with_note_sections(sections, self.notes, ())
        )

    def json(self) -> dict[str, Any]:
        return inspection_tables.inspection_json(self.result, self.rates)

    def sheets(self) -> list[Sheet]:
        sheets = [_plans_sheet(inspection_tables.plans(self.result))] if self.result else []
        if self.rates and self.rates.model:
            named = inspection_tables.named_rates(self.rates)
            rows = [(name, *estimate) for name, estimate in named.items()]
            headers = [_("Name"), _("Estimate"), _("Lower bound"), _("Upper bound")]
            sheets.append(sheet_of(_("Hidden rate"), headers, rows))
        return sheets


@dataclass(frozen=True)
class BudgetReport:
    """The report of an inspection budget. `unit` is the user's unit of time."""

    shares: BudgetShares
    tables: Tables
    unit: str

    @property
    def notes(self) -> Sequence[Note]:
        return [*self.tables.notes, *self.shares.notes]

    def document(self, brief: bool) -> Document:
        shares = self.shares
        headline = (
            _("These intervals give the least interruption within the budget.")
            if shares.status == "optimum"
            else _("The budget cannot be met.")
        )
        body = _(
            "They spend {spending} of {budget}, and leave an interruption cost of {interruption}.",
            **fields(shares, "spending budget interruption"),
        )
        rows = [
            [
                kind.name,
                f"{kind.quantity:,g}",
                amount(plan.interval, self.unit) if plan.interval else _("Never inspect"),
                *(
                    number(kind.quantity * value)
                    for value in (plan.spending, plan.interruption, plan.failures)
                ),
                f"{plan.availability:.3%}",
            ]
            for kind, plan in zip(shares.equipment, shares.plans, strict=True)
        ]
        headers = [
            _("Equipment"),
            _("Items"),
            _("Interval"),
            _("Spending"),
            _("Interruption"),
            _("Failures"),
            _("Availability"),
        ]
        caption = _(
            "Costs and failures are for all the items and one unit of time. This rests on cost "
            "alone."
        )
        blocks: list[Block] = [
            Finding(headline, body, "act"),
            Table(headers, rows, caption=caption),
        ]
        sections = [Section(_("Decision"), blocks, "decision", brief=True)]
        return Document(
            _("Inspection budget"),
            "",
            with_note_sections(sections, self.notes, self.tables.sources),
        )

    def json(self) -> dict[str, Any]:
        pairs = zip(self.shares.equipment, self.shares.plans, strict=True)
        equipment = [fields(kind, "name quantity") | plan._asdict() for kind, plan in pairs]
        return fields(self.shares, "status budget spending interruption") | {"equipment": equipment}

    def sheets(self) -> list[Sheet]:
        pairs = zip(self.shares.equipment, self.shares.plans, strict=True)
        return [_plans_sheet({kind.name: plan for kind, plan in pairs})]
