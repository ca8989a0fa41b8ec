"""The options by which `replace` and `spares` are given a life model and the unit of its ages."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

from railrams.language import N_
from railrams.notes import refusal
from railrams.studies.base import parsing
from railrams.studies.base.options import option
from railrams.studies.base.shared_options import UNITS
from railrams.studies.base.study import Context
from railrams.studies.life.lives import check_group_count, distribution_option

if TYPE_CHECKING:
    from railrams.life import Distribution
    from railrams.report.policy.age_units import Units

POLICIES = {
    "age": N_("by age"),
    "block": N_("all at once (block)"),
    "minimal": N_("minimal repair"),
}
_stated = partial(option, panel="Life model", sources="stated")
_pace = partial(option, panel="Units", sources="table stated")


@dataclass(frozen=True)
class StatedModel:
    """A distribution's name, and its parameters followed perhaps by the number fitted."""

    distribution: str
    parameters: tuple[float, ...]


def _weibulls(setting: str, typed: list[str]) -> list[tuple[float, ...]]:
    return [parsing.numbers(setting, [text]) for text in typed]


def _models(setting: str, typed: list[str]) -> list[StatedModel]:
    split = (text.partition(":") for text in typed)
    return [StatedModel(name, parsing.numbers(setting, [text])) for name, _colon, text in split]


@dataclass(frozen=True, kw_only=True)
class WithLifeModel:
    """A life model that is stated or to be fitted, and how fast its items age."""

    weibull: Sequence[tuple[float, ...]] = _stated(
        N_("Weibull shape, scale and number fitted"),
        "Instead of a fit. Several make a mixture, weighted by COUNT.",
        N_("Such as 2.5,1000. Several lines, each with its number, make a mixture."),
        parse=_weibulls,
        metavar="SHAPE,SCALE[,COUNT]",
        default=(),
    )
    model: Sequence[StatedModel] = _stated(
        N_("Or other parameters"),
        "The same for any distribution: lognormal:7,0.5.",
        N_("Such as lognormal:7,0.5. One on each line."),
        parse=_models,
        metavar="NAME:PARAMETERS[,COUNT]",
        default=(),
    )
    distribution: str = distribution_option(
        "The distribution to fit to the lives.",
        panel="Life model",
        sources="table workspace",
        default="weibull",
    )
    unit: Literal["hours", "km", "mi", "cycles", "days", "years"] | None = _pace(
        N_("Unit of age"),
        "The unit of ages, if the file's header does not say.",
        choices={"": "–"} | UNITS,
    )
    speed: float | None = _pace(N_("Mean speed"), "Mean speed, between hours and distance.")
    hours_per_day: float | None = _pace(
        N_("Hours a day"), "What one item runs in a day.", between=(1e-30, 24)
    )
    distance_per_day: float | None = _pace(N_("Distance a day"), "The same, in km or miles.")
    cycles_per_day: float | None = _pace(N_("Cycles a day"), "The same, in operations.")

    def stated_model(self, context: Context) -> tuple["Distribution | None", float | None]:
        """Give the distribution or mixture that was stated, and the number fitted if that was."""
        from railrams.life import Mixture
        from railrams.life.models.distributions import family_named

        stated = [("weibull", StatedModel("weibull", each)) for each in self.weibull]
        stated += [("model", each) for each in self.model]
        check_group_count("weibull", len(stated), context)
        models, counts = [], list[float]()
        for setting, each in stated:
            family: Any = family_named(each.distribution)
            size = len(family.at(0, 1).parameters)
            values = parsing.counted(setting, each.parameters, size, size + 1)
            models.append(family(*values[:size]))
            counts += values[size:]
        if not models:
            return None, None
        mixture = Mixture(models, counts or None)
        return mixture if len(models) > 1 else models[0], sum(counts) or None

    def units(self, header: str | None) -> "Units":
        """Settle the unit of the ages. `header` is the one that their file names, if it does."""
        from railrams.policy.pace import Pace
        from railrams.report.policy.age_units import Units
        from railrams.tables.cells.units import plain_unit

        pace = Pace(self.hours_per_day, self.distance_per_day, self.cycles_per_day, self.speed)
        in_file = plain_unit(header or "")
        if self.unit and header and self.unit != in_file:
            template = N_("The ages are in several units: {names}. Bring them to one.")
            raise refusal("several-units", template, names=[self.unit, header])
        unit = self.unit or in_file
        if unit is None and pace != Pace():
            raise refusal(
                "bad-option", N_("To convert the ages, say what they are in with {@unit}.")
            )
        meter = "distance" if unit in ("km", "mi") else unit
        return Units(meter, "mi" if unit == "mi" else "km", pace, header)
