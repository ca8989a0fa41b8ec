"""The labels of the estimates that a user asks of a fit."""

from railrams.language import N_, _
from railrams.report.life.model_tables import parameter_name

_LABELS = {
    "mean": N_("Mean life"),
    "median": N_("Median life"),
    "b_life": N_("B{percent:g} life"),
    "reliability": N_("Reliability at {age:,.10g}"),
    "hazard": N_("Failure rate at {age:,.10g}"),
    "conditional_reliability": N_("Reliability from {survived:,.10g} to {age:,.10g}"),
}


def estimate_label(quantity: str, at: float | None = None, survived: float | None = None) -> str:
    """The label of an `Answer`'s quantity, such as "B10 life"."""
    if quantity not in _LABELS:
        return parameter_name(quantity)
    return _(_LABELS[quantity], percent=at, age=at, survived=survived)
