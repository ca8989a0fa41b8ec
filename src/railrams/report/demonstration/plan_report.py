"""A test plan in each of its forms, for `railrams plan` and `railrams demonstrate`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from railrams.demonstration import AllEquipmentPlan, AssurancePlan, DemonstrationPlan, TablePlan
from railrams.demonstration.base_plan import SUITS_SERVICE, Kind
from railrams.demonstration.decision_table import decision_rows
from railrams.demonstration.repeated_looks import repeated_look_risk
from railrams.language import N_, _
from railrams.notes import Note
from railrams.report.demonstration import plan_charts
from railrams.report.render.document import (
    Block,
    Chart,
    Charts,
    Document,
    Finding,
    Paragraph,
    Section,
    Sheet,
    Table,
    Tile,
    Tiles,
    sheet_of,
)
from railrams.report.render.json_output import fields
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import ABSENT, amount, number

KIND_NAMES = {
    "fixed": N_("Fixed duration"),
    "sequential": N_("Sequential"),
    "combined": N_("Combined"),
    "all-equipment": N_("All-equipment"),
    "assurance": N_("MTBF assurance"),
}
_IN_SERVICE = {
    "fixed": N_(
        "Suits. Its length is known, so it can be tied to the warranty, and it gives an estimate."
    ),
    "sequential": N_(
        "Suits if the end date may float. It decides soonest, but each failure must be judged as "
        "it happens."
    ),
    "combined": N_(
        "Suits. A good fleet passes early, and early troubles alone cannot reject it. A poor one "
        "runs long."
    ),
    "all-equipment": N_(
        "Does not suit. Crossing the line stops the test for corrective action, and trains in "
        "service cannot stop."
    ),
    "assurance": N_(
        "Does not suit. It screens single units for early defects, and passes almost any fleet."
    ),
}
_JSON_TERMS = {"assurance": "run window", "all-equipment": "slope above below"}
_TABLE_ROWS = 500


@dataclass(frozen=True)
class Scale:
    """The lower MTBF in its `unit`, and what the fleet runs in a month, where they are known."""

    lower: float | None = None
    unit: str = ""
    per_month: float | None = None

    def months(self, length: float) -> float | None:
        return length * self.lower / self.per_month if self.lower and self.per_month else None

    def show(self, length: float, digits: int = 4) -> str:
        if not self.lower:
            return _("{length} lower MTBFs", length=number(length, digits))
        months = self.months(length)
        text = amount(length * self.lower, self.unit, digits)
        return _("{length} ({months} months)", length=text, months=months) if months else text

    def mtbf(self, multiple: float) -> str:
        return Scale(self.lower, self.unit).limit(multiple)

    def limit(self, length: float) -> str:
        """A length as text, to the whole unit at least, since a verdict turns on it."""
        return self.show(length, max(4, len(f"{length * (self.lower or 1):.0f}")))

    def title(self, what: str) -> str:
        unit = self.unit if self.lower else _("lower MTBFs")
        return f"{what} ({unit})" if unit else what


def plan_title(plan: DemonstrationPlan) -> str:
    return ", ".join(filter(None, (plan.name, _(KIND_NAMES[plan.kind]))))


def rule(plan: DemonstrationPlan, scale: Scale) -> str:
    """Say when the plan accepts and when it rejects."""
    if isinstance(plan, AssurancePlan):
        return _(
            "Accept on a run of {run} with no failure, within {window}.",
            run=scale.limit(plan.run),
            window=scale.limit(plan.window),
        )
    if not isinstance(plan, TablePlan):
        return _(
            "Accept after {length}, unless the reject line is crossed.",
            length=scale.limit(plan.longest),
        )
    if plan.kind == "fixed":
        return _(
            "Run {length}. Accept with up to {most:failure|failures}, and reject at {count}.",
            length=scale.limit(plan.longest),
            most=plan.reject_at - 1,
            count=plan.reject_at,
        )
    return _(
        "Accept after {first} with no failure. It ends by {length}, or at "
        "{count:failure|failures}.",
        first=scale.limit(plan.accept[0]),
        length=scale.limit(plan.longest),
        count=plan.reject_at,
    )


def risks(plan: DemonstrationPlan, scale: Scale) -> Tiles:
    """The tiles of the plan's true risks and expected lengths."""
    return Tiles(
        [
            Tile(
                _("Supplier's true risk"),
                f"{plan.true_alpha:.2%}",
                _("of rejecting an MTBF of {mtbf}", mtbf=scale.mtbf(plan.ratio)),
            ),
            Tile(_("Buyer's true risk"), f"{plan.true_beta:.2%}", _("of accepting the lower MTBF")),
            Tile(_("Expected length, upper MTBF"), scale.show(plan.at_upper.expected_length)),
            Tile(_("Expected length, lower MTBF"), scale.show(plan.at_lower.expected_length)),
        ]
    )


def curves(plans: Mapping[str, DemonstrationPlan], scale: Scale) -> Charts:
    """The charts of the chance of accepting, and of the expected length, against the true MTBF."""
    lower, mtbf = scale.lower or 1.0, scale.title(_("True MTBF"))
    accepted = plan_charts.characteristics(
        plans, "accept_probability", lower, 100, (mtbf, _("Accepted (%)"))
    )
    running = scale.title(_("Running"))
    length = plan_charts.characteristics(plans, "expected_length", lower, lower, (mtbf, running))
    marks = _("The dots mark the lower and the upper MTBF.")
    return Charts(
        [Chart(_("Operating characteristic"), accepted, marks), Chart(_("Expected length"), length)]
    )


def _table_rows(plan: DemonstrationPlan, scale: Scale) -> tuple[list[str], list[tuple[Any, ...]]]:
    headers = [
        _("Reject at or before"),
        _("Plot is held") if isinstance(plan, AllEquipmentPlan) else _("Accept at or after"),
    ]
    rows: list[tuple[Any, ...]] = list(decision_rows(plan))
    if scale.lower:
        headers += (
            [scale.title(header) for header in headers]
            if scale.unit
            else [_("{header}, in running", header=header) for header in headers]
        )
        rows = [(*row, *(time and time * scale.lower for time in row[1:])) for row in rows]
    return [_("Failures"), *headers], rows


def decision_table(plan: DemonstrationPlan, scale: Scale) -> list[Block]:
    headers, rows = _table_rows(plan, scale)
    if not rows:
        return []
    if plan.kind == "fixed":
        rows = [(_("up to {count}", count=rows[-1][0]), *rows[-1][1:])]
    cells = [
        [str(count), *(_time_cell(time, in_mtbfs=n < 2) for n, time in enumerate(times))]
        for count, *times in rows[:_TABLE_ROWS]
    ]
    if isinstance(plan, TablePlan):
        cells.append([str(plan.reject_at), *[_("any"), ABSENT] * (len(headers) // 2)])
    caption = _(
        "The first two times are multiples of the lower MTBF. IEC 61124 counts in the upper one "
        "instead."
    )
    return [Table(headers, cells, caption=caption)]


def _time_cell(time: float | None, *, in_mtbfs: bool) -> str:
    if time is None:
        return ABSENT
    return f"{time:,.3f}" if in_mtbfs else f"{time:,.0f}" if time >= 1000 else number(time, 4)


def plan_json(plan: DemonstrationPlan, scale: Scale) -> dict[str, Any]:
    lengths = {
        "longest": plan.longest,
        "expected_at_upper": plan.at_upper.expected_length,
        "expected_at_lower": plan.at_lower.expected_length,
    }
    terms = _JSON_TERMS.get(plan.kind, "reject_at")
    return {
        **fields(plan, f"name kind ratio true_alpha true_beta {terms}"),
        "basis": "lower",
        "lower": scale.lower,
        **lengths,
        "months": {name: scale.months(length) for name, length in lengths.items()},
        "table": decision_rows(plan),
        "characteristic": plan.characteristic,
    }


def plan_sheets(plan: DemonstrationPlan, scale: Scale) -> list[Sheet]:
    headers = [_("True MTBF"), _("Chance of accepting"), _("Expected length")]
    return [
        sheet_of(_("Decision table"), *_table_rows(plan, scale)),
        sheet_of(_("Operating characteristic"), headers, plan.characteristic),
    ]


@dataclass(frozen=True)
class PlanReport:
    """The report of one test plan."""

    plan: DemonstrationPlan
    scale: Scale
    notes: Sequence[Note] = ()

    @cached_property
    def early_end(self) -> dict[str, float] | None:
        """The buyer's risk if a fixed test may end at any month, or twelfth, that passes."""
        if self.plan.kind != "fixed":
            return None
        looks = max(round(self.scale.months(self.plan.longest) or 12), 1)
        # A shade more, so that rounding cannot fail the plan's own last look.
        allowed = self.plan.true_beta * (1 + 1e-9)
        return {"looks": looks, "beta": repeated_look_risk(self.plan.longest, looks, 1 - allowed)}

    def document(self, brief: bool) -> Document:
        plan, scale = self.plan, self.scale
        blocks: list[Block] = [
            Finding(
                rule(plan, scale),
                _("In revenue service: {text}", text=_(_IN_SERVICE[plan.kind])),
                "act",
            ),
            risks(plan, scale),
        ]
        if self.early_end and self.early_end["looks"] > 1:
            text = _(
                "Run the whole length. If the test may end at the first of {looks} looks at which "
                "a plan of that length would accept, the buyer's risk is {beta:.0%}.",
                **self.early_end,
            )
            blocks.append(Paragraph(text))
        if not brief:
            chart = plan_charts.decision_chart(plan, scale.lower or 1.0, scale.title(_("Running")))
            blocks += [
                Charts([Chart(_("Decision chart"), chart)]),
                curves({plan_title(plan): plan}, scale),
            ]
        sections = [
            Section(_("Summary"), blocks, "summary", brief=True),
            Section(_("Decision table"), decision_table(plan, scale), "table", brief=True),
        ]
        subtitle = _("{plan}, ratio {ratio:.4g}", plan=plan_title(plan), ratio=plan.ratio)
        return Document(_("Test plan"), subtitle, with_note_sections(sections, self.notes, ()))

    def json(self) -> dict[str, Any]:
        return plan_json(self.plan, self.scale) | {"if_ended_early": self.early_end}

    def sheets(self) -> list[Sheet]:
        return plan_sheets(self.plan, self.scale)


@dataclass(frozen=True)
class ComparisonReport:
    """The report of every kind of plan for one requirement."""

    plans: Mapping[Kind, DemonstrationPlan]
    scale: Scale
    notes: Sequence[Note] = ()

    def _rows(self) -> tuple[list[str], list[tuple[Any, ...]]]:
        headers = [
            _("Kind"),
            _("Supplier's true risk"),
            _("Buyer's true risk"),
            _("Expected length, upper MTBF"),
            _("Expected length, lower MTBF"),
            _("Longest"),
        ]
        return headers, [
            (
                _(KIND_NAMES[kind]),
                p.true_alpha,
                p.true_beta,
                p.at_upper.expected_length,
                p.at_lower.expected_length,
                p.longest,
            )
            for kind, p in self.plans.items()
        ]

    def document(self, brief: bool) -> Document:
        headers, rows = self._rows()
        cells = [
            [name, f"{alpha:.2%}", f"{beta:.2%}", *map(self.scale.show, lengths)]
            for name, alpha, beta, *lengths in rows
        ]
        blocks: list[Block] = [
            Table(headers, cells),
            Paragraph(
                _(
                    "The all-equipment test uses the sequential lines for the fixed plan's "
                    "length. The assurance test passes the lower MTBF 98 times in 100. Neither "
                    "keeps the risks asked for."
                )
            ),
        ]
        if not brief:
            blocks.append(
                curves({_(KIND_NAMES[kind]): plan for kind, plan in self.plans.items()}, self.scale)
            )
        advice = [Finding(_(KIND_NAMES[kind]), _(_IN_SERVICE[kind])) for kind in self.plans]
        sections = [
            Section(_("Summary"), blocks, "summary", brief=True),
            Section(_("For a fleet in revenue service"), advice, "service", brief=True),
        ]
        ratio = self.plans["fixed"].ratio
        subtitle = _("The upper MTBF is {ratio:.4g} times the lower.", ratio=ratio)
        if self.scale.lower:
            subtitle = _(
                "Lower MTBF {lower}, upper {upper}",
                lower=self.scale.mtbf(1),
                upper=self.scale.mtbf(ratio),
            )
        return Document(_("Kinds of test compared"), subtitle, sections)

    def json(self) -> dict[str, Any]:
        return {
            "plans": [
                plan_json(plan, self.scale)
                | {
                    "asked": kind,
                    "suits_service": kind in SUITS_SERVICE,
                    "why": _(_IN_SERVICE[kind]),
                }
                for kind, plan in self.plans.items()
            ]
        }

    def sheets(self) -> list[Sheet]:
        return [sheet_of(_("Plans"), *self._rows())]
