"""Refusals of costs, rates and times that mean nothing."""

from railrams.language import N_
from railrams.notes import refusal
from railrams.setting_names import Setting

# Beyond these, products and ratios would overflow.
_LEAST, _MOST = 1e-30, 1e30


def check_positive(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not _LEAST <= value <= _MOST:
            template = N_("{name} must be a number above zero, from 1e-30 to 1e30, not {value:g}.")
            raise refusal("bad-value", template, name=Setting(name), value=value)


def check_not_negative(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not (value == 0 or _LEAST <= value <= _MOST):
            template = N_("{name} must be zero, or a number from 1e-30 to 1e30, not {value:g}.")
            raise refusal("bad-value", template, name=Setting(name), value=value)


def check_fraction(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not 0 < value < 1:
            template = N_("{name} is a fraction between 0 and 1, such as 0.95, not {value:g}.")
            raise refusal("bad-value", template, name=Setting(name), value=value)
