"""The options by which `plan` and `demonstrate` are given a test plan."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from railrams.language import N_
from railrams.notes import refusal
from railrams.setting_names import Setting
from railrams.studies.base.options import FRACTION, NO_PAGE, option

if TYPE_CHECKING:
    from railrams.demonstration.plan_request import PlanRequest

_term = partial(option, panel="The plan, unless it is a standard one")
_RISK = (0.001, 0.499)


def _standard_plans() -> Mapping[str, str]:
    from railrams.demonstration.standard_plans import NAMES

    return {"": "–"} | {name: name for name in NAMES}


standard_plan_option = partial(
    option, N_("Standard plan"), "A standard plan, I-D to XVII-D.", choices=_standard_plans
)
lower_option = partial(
    option,
    N_("Lower MTBF or MDBF"),
    "The lower MTBF, which the buyer wants to rule out.",
    N_("The value that the buyer wants to rule out."),
    between=(1e-6, 1e14),
)


@dataclass(frozen=True, kw_only=True)
class PlanTerms:
    """A plan to be designed or read from a file. Each field but the last two is `PlanRequest`'s."""

    kind: Literal["fixed", "sequential", "combined", "all-equipment", "assurance"] | None = _term(
        N_("Or a kind of test"),
        "The kind of test.",
        choices={
            "": "–",
            "fixed": N_("fixed length"),
            "sequential": N_("sequential"),
            "combined": N_("combined"),
            "all-equipment": N_("all-equipment"),
            "assurance": N_("assurance"),
        },
    )
    alpha: float | None = _term(
        N_("Supplier's risk"), "The supplier's risk, such as 0.1.", between=_RISK
    )
    beta: float | None = _term(N_("Buyer's risk"), "The buyer's risk.", between=_RISK)
    ratio: float | None = _term(
        N_("Discrimination ratio"), "The upper MTBF over the lower.", between=(1, 100)
    )
    length: float | None = _term(
        N_("Or the length as a multiple"), "A set length, in lower MTBFs.", N_("Of the lower MTBF.")
    )
    duration: float | None = _term(
        N_("Set length"),
        "The same, in the unit of the lower MTBF.",
        N_("In the unit of the lower value."),
        between=(1e-30, 1e14),
    )
    units: int | None = _term(
        N_("Units in the lot"), "All-equipment: the units in the lot.", between=(1, 10**6)
    )
    unit_hours: float | None = _term(
        N_("Hours for each unit"), "Hours for each of them. By default 50."
    )
    run_: float | None = _term(N_("Run with no failure"), "Assurance: the run with no failure.")
    window: float | None = _term(
        N_("Window for that run"), "The window for it. By default twice the run."
    )
    pass_probability: float | None = _term(
        N_("Chance of passing"), "Or design the run for this. By default 0.98.", between=FRACTION
    )
    plan_file: Path | None = _term("", "Your own table: failures, reject, accept.", metavar="FILE")
    basis: Literal["lower", "upper"] = _term(
        "", "Which MTBF its times are multiples of.", front_ends=NO_PAGE, default="lower"
    )

    def plan_request(self, name: str | None) -> "PlanRequest":
        """Give these terms, and the `name` of a standard plan, as the mathematics takes them."""
        from railrams.demonstration.plan_request import PlanRequest
        from railrams.tables.inputs.plan_table import read_plan

        terms = {each.name.rstrip("_"): getattr(self, each.name) for each in fields(PlanTerms)}
        path, in_upper = terms.pop("plan_file"), terms.pop("basis") == "upper"
        if path:
            terms["table"] = read_plan(path, self.ratio, name, in_upper=in_upper)
        elif in_upper:
            template = N_("This plan has no use for: {names}.")
            raise refusal("bad-option", template, names=[Setting("basis")])
        return PlanRequest(name, **terms)
