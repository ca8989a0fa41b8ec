"""A plan as a user asks for it, on the command line or in a test's terms."""

from dataclasses import dataclass, replace
from typing import Literal

from railrams.checks import check_positive
from railrams.demonstration.all_equipment import AllEquipmentPlan
from railrams.demonstration.assurance import AssurancePlan
from railrams.demonstration.base_plan import DemonstrationPlan, Kind
from railrams.demonstration.design import design_plan, plan_for_length
from railrams.demonstration.standard_plans import standard_plan
from railrams.demonstration.table_plans import TablePlan
from railrams.language import N_
from railrams.notes import Note, check_choice, refusal, warning
from railrams.setting_names import Setting

KINDS: tuple[Kind, ...] = ("fixed", "sequential", "combined", "all-equipment", "assurance")
_HOURS_A_UNIT = 50.0


@dataclass(frozen=True)
class PlanRequest:
    """The terms of a plan, each None unless it was stated.

    `length` is in lower MTBFs. `duration`, `run` and `window` are in its own unit.
    """

    name: str | None = None
    table: TablePlan | None = None
    kind: Kind | None = None
    alpha: float | None = None
    beta: float | None = None
    ratio: float | None = None
    length: float | None = None
    duration: float | None = None
    units: int | None = None
    unit_hours: float | None = None
    run: float | None = None
    window: float | None = None
    pass_probability: float | None = None

    def plan(self, lower: float | None = None, *, in_hours: bool = True) -> DemonstrationPlan:
        """Build the plan, for a lower MTBF of `lower` where a length is in its unit.

        Whatever the chosen kind does not use is refused, so that no term is silently dropped.
        """
        check_positive(
            lower=lower, duration=self.duration, units=self.units, unit_hours=self.unit_hours
        )
        check_choice("kind", self.kind or "fixed", KINDS)
        if self.kind == "assurance":
            return self._assurance(lower, in_hours=in_hours)
        if self.kind == "all-equipment":
            return self._all_equipment(lower, in_hours=in_hours)
        if given := self.table or (standard_plan(self.name) if self.name else None):
            self._refuse_unused("table", "name", "kind", *["ratio"] * bool(self.table))
            if self.kind not in (None, given.kind):
                template = N_("That plan is {actual}, not {kind}.")
                raise refusal("bad-option", template, actual=given.kind, kind=self.kind)
            return given
        if (
            self.kind == "fixed"
            and self.beta is not None
            and (length := self._length(lower)) is not None
        ):
            self._refuse_unused("kind", "alpha", "beta", "ratio", "length", "duration")
            return plan_for_length(length, self.beta, self.ratio, self.alpha)
        if self.kind is None or self.alpha is None or self.beta is None or self.ratio is None:
            raise refusal(
                "bad-option",
                N_(
                    "Name a plan, such as I-D, or give {@kind} with {@alpha}, {@beta} and {@ratio}."
                ),
            )
        self._refuse_unused("kind", "alpha", "beta", "ratio")
        kind: Literal["fixed", "sequential", "combined"] = self.kind
        return design_plan(kind, self.alpha, self.beta, self.ratio)

    def cautions(self, plan: DemonstrationPlan) -> list[Note]:
        """A warning if the plan's true risks are above those asked for."""
        asked = (self.alpha, plan.true_alpha), (self.beta, plan.true_beta)
        if not any(wanted and actual > wanted + 1e-4 for wanted, actual in asked):
            return []
        template = N_(
            "At this length the risks asked for are not kept: the supplier's is {alpha:.2%} and "
            "the buyer's {beta:.2%}."
        )
        return [warning("risks-not-kept", template, alpha=plan.true_alpha, beta=plan.true_beta)]

    def each_kind(self, lower: float | None) -> dict[Kind, DemonstrationPlan]:
        """Build every kind of plan for one requirement.

        The all-equipment test is as long as the fixed one.
        """
        self._refuse_unused("alpha", "beta", "ratio")
        plans = {kind: replace(self, kind=kind).plan(lower) for kind in KINDS[:3]}
        lines = plans["sequential"]
        if isinstance(lines, TablePlan) and lines.kind == "sequential":
            plans["all-equipment"] = AllEquipmentPlan.from_lines(lines, plans["fixed"].longest)
        return plans | {"assurance": AssurancePlan.for_pass_probability(ratio=lines.ratio)}

    def _refuse_unused(self, *used: str) -> None:
        given = [name for name, value in vars(self).items() if value is not None]
        if unused := [Setting(name) for name in given if name not in used]:
            raise refusal("unused-terms", N_("This plan has no use for: {names}."), names=unused)

    def _length(self, lower: float | None) -> float | None:
        by_units = self.units and self.units * (self.unit_hours or _HOURS_A_UNIT)
        if sum(each is not None for each in (self.length, self.duration, by_units)) > 1:
            raise refusal("bad-option", N_("Give the test's length only once."))
        duration = self.duration or by_units
        return duration / _require_lower(lower) if duration else self.length

    def _all_equipment(self, lower: float | None, *, in_hours: bool) -> AllEquipmentPlan:
        if self.units and not in_hours:
            template = N_("Hours for each unit need a measure in hours. Give {@duration}.")
            raise refusal("bad-option", template)
        base = replace(
            self,
            kind=None if self.name or self.table else "sequential",
            length=None,
            duration=None,
            units=None,
            unit_hours=None if self.units else self.unit_hours,
        ).plan(lower)
        length = self._length(lower)
        if length is None or not isinstance(base, TablePlan):
            template = N_(
                "An all-equipment test needs its {@duration}.[[ {@length} or {@units} gives that "
                "too.||]]"
            )
            raise refusal("bad-option", template)
        plan = AllEquipmentPlan.from_lines(base, length)
        if self.table and not plan.extends(base):
            template = N_("An all-equipment test needs a table of two straight, parallel lines.")
            raise refusal("bad-plan", template)
        return plan

    def _assurance(self, lower: float | None, *, in_hours: bool) -> AssurancePlan:
        ratio = 1.0 if self.ratio is None else self.ratio
        if self.run is None:
            self._refuse_unused("kind", "ratio", "pass_probability")
            return AssurancePlan.for_pass_probability(
                0.98 if self.pass_probability is None else self.pass_probability, ratio
            )
        self._refuse_unused("kind", "ratio", "run", "window")
        mtbf, window = _require_lower(lower), 2 * self.run if self.window is None else self.window
        in_whole_hours = in_hours and mtbf > 1 and self.run % 1 == window % 1 == 0
        return AssurancePlan(
            run=self.run / mtbf,
            window=window / mtbf,
            tick=1 / mtbf if in_whole_hours else None,
            ratio=ratio,
        )


def _require_lower(lower: float | None) -> float:
    if lower is None:
        raise refusal(
            "bad-option", N_("A length in hours or distance needs the lower MTBF: give {@lower}.")
        )
    return lower
