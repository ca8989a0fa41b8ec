"""railrams replace"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

from railrams.checks import check_not_negative, check_positive
from railrams.language import N_
from railrams.notes import refusal
from railrams.setting_names import Setting
from railrams.studies.base import parsing
from railrams.studies.base.options import FRACTION, option
from railrams.studies.base.shared_options import (
    FROM_PART,
    Files,
    confidence_option,
    current_interval_option,
    files_option,
)
from railrams.studies.base.study import Context, StudyResult
from railrams.studies.life.lives import OnLives
from railrams.studies.policy.life_model import POLICIES, WithLifeModel

if TYPE_CHECKING:
    from railrams.policy.replacement.policy_comparison import LifeModel, ReplacementStudy
    from railrams.studies.base.part_lives import PartLives

_cost = partial(option, panel="Costs")
_items = partial(
    _cost,
    hint=N_("In place of the whole cost. One on each line, such as labour=2x21000."),
    parse=parsing.cost_items,
    metavar="NAME=AMOUNT",
)


def _numbers_fitted(setting: str, typed: list[str]) -> dict[str, float]:
    split = (text.rpartition("=") for text in typed)
    return {group: parsing.number(setting, text) for group, _equals, text in split}


@dataclass(frozen=True, kw_only=True)
class ReplaceStudy(WithLifeModel, OnLives):
    """When to replace a part, and under which policy."""

    files: Files = files_option("[FILE]", "A table of lifetimes.")
    fitted: Mapping[str, float] = option(
        N_("Number in service"),
        "The number in service, for a group or, with no name, for the fleet.",
        N_("One number, or a group and its number on each line, such as A=120."),
        parse=_numbers_fitted,
        metavar="[GROUP=]NUMBER",
        default={},
    )
    oldest: float | None = option(
        N_("Oldest observed"),
        "The oldest age behind given parameters.",
        sources="stated",
        metavar="AGE",
    )
    preventive_cost: float | None = _cost(
        N_("Preventive cost"), "The whole cost of a planned replacement.", FROM_PART
    )
    failure_cost: float | None = _cost(N_("Failure cost"), "The whole cost of a failure.")
    preventive_item: Mapping[str, float] = _items(
        N_("Or a replacement, item by item"), "Or build it up: labour=2x1x21000.", default={}
    )
    failure_item: Mapping[str, float] = _items(
        N_("Or a failure, item by item"), "The same for a failure.", default={}
    )
    repair_cost: float | None = _cost(
        N_("Cost of a minimal repair"), "The cost of a failure under minimal repair, if different."
    )
    policy: Literal["age", "block", "minimal"] = option(
        N_("Policy"),
        "Count from each renewal; keep the calendar; or repair without renewing.",
        choices=POLICIES,
        default="age",
    )
    current_interval: float | None = current_interval_option()
    min_reliability: float | None = option(
        N_("Least reliability"),
        "The least share of items that must reach the interval.",
        between=FRACTION,
    )
    examinations: Sequence[float] = option(
        N_("Existing examinations"),
        "An existing examination to choose among. Repeatable.",
        metavar="INTERVAL",
        default=(),
    )
    confidence: float = confidence_option()

    def run(self, context: Context) -> StudyResult:
        from railrams.fleet.maintenance.policies import PartPolicy
        from railrams.policy.replacement.policy_comparison import LifeModel, model_from_lives
        from railrams.report.policy.replacement_report import ReplacementReport
        from railrams.studies.base.part_lives import against_decision

        stated, count = self.stated_model(context)
        if (stated is None) == (self.source == "stated"):
            template = N_("Give the life model once: as {@files}, or with {@weibull} or {@model}.")
            raise refusal("bad-option", template)
        if any(self.fitted) and (stated or not self.is_parted):
            raise refusal("bad-option", N_("{@fitted} needs groups: give {@by}."))
        count = sum(self.fitted.values()) if self.fitted else count
        check_positive(fitted=count)
        life, records, part = LifeModel(stated, oldest=self.oldest), None, None
        if stated is None:
            records, part = self.read_lives(context)
            weights = None if "" in self.fitted else self.fitted
            life = model_from_lives(
                records.for_likelihood, self.distribution, records.groups, weights, self.confidence
            )
        filled_in = self._from_catalogue(part) if part else {}
        asked, policy = replace(self, **filled_in), None
        compared = asked._compare_policies(life)
        if part:
            count = count or part.fitted_now.height or None
        if part and records and life.distribution:
            _check_failures(records.counted.failures, part)
            if part.assessment.repairable:
                compared = replace(compared, policies={"minimal": compared.chosen})
            kind = "block" if asked.policy == "block" else "age"
            policy = PartPolicy(kind, compared.chosen.interval, part.meter)
        units = part.units() if part else self.units(records.unit if records else None)
        notes, sources = (records.notes, records.sources) if records else (context.warnings, ())
        if part and policy and part.meter == part.assessment.meter:
            name = part.assessment.part
            notes = [*against_decision(part.depot, name, "replacement", policy.interval), *notes]
        items = self.preventive_item, self.failure_item
        report = ReplacementReport(compared, units, count, items, notes, sources)
        return StudyResult(report, sources, filled_in=filled_in, lives=part, policy=policy)

    def _from_catalogue(self, part: "PartLives") -> dict[str, Any]:
        from railrams.studies.base.part_lives import unsuitable_part

        filled_in = self.blanks_among(
            preventive_cost=None if self.preventive_item else part.catalogue.preventive_cost,
            failure_cost=None if self.failure_item else part.catalogue.failure_cost,
            current_interval=part.interval_in_force(),
        )
        if not part.assessment.repairable:
            return filled_in
        if self.distribution != "weibull" or self.policy == "block":
            raise unsuitable_part(
                N_("It is repaired in place, so only the Weibull and minimal repair apply.")
            )
        return filled_in | {"policy": "minimal"}

    def _compare_policies(self, life: "LifeModel") -> "ReplacementStudy":
        from railrams.policy.replacement.policy_comparison import study_replacement

        return study_replacement(
            life,
            self.policy,
            _whole_cost("preventive", self.preventive_cost, self.preventive_item),
            _whole_cost("failure", self.failure_cost, self.failure_item),
            repair_cost=self.repair_cost,
            current_interval=self.current_interval,
            min_reliability=self.min_reliability,
            examinations=self.examinations,
        )


def _whole_cost(kind: str, total: float | None, items: Mapping[str, float]) -> float:
    if (total is None) != bool(items):
        template = N_("Give either {total}, or its parts with {items}.")
        raise refusal(
            "bad-option", template, total=Setting(f"{kind}_cost"), items=Setting(f"{kind}_item")
        )
    for amount in items.values():
        check_not_negative(**{f"{kind}_item": amount})
    return sum(items.values()) if total is None else total


def _check_failures(count: int, part: "PartLives") -> None:
    from railrams.fleet.parts.life_models.record_cautions import FOUND_IN_DOUBT
    from railrams.studies.base.part_lives import unsuitable_part

    if doubt := next((each for each in part.warnings if each.code == FOUND_IN_DOUBT), None):
        raise unsuitable_part("{why}", why=doubt.text)
    if count < (least := part.depot.settings.min_failures):
        template = N_(
            "With {count:failure|failures}, no interval is recommended. The settings ask for "
            "{least}."
        )
        raise unsuitable_part(template, count=count, least=least)
