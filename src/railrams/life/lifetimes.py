"""The one validated input to every life model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railrams.language import N_
from railrams.notes import InputError, Note, Place, problem, refusal

Floats = NDArray[np.float64]
_MOST_NAMED = 100


@dataclass(frozen=True, init=False, eq=False)
class Lifetimes:
    """Ages at failure or suspension.

    Args:
        age: Age at failure, or at the end of observation.
        failed: True where the life ended in a failure. By default every life did.
        count: How many items share the row.
        entry: Age at which observation began, for an item that was already running.

    A suspension at its own entry age is accepted and tells nothing. A failure there is refused,
    because the item was never seen at risk.
    """

    age: Floats
    failed: NDArray[np.bool_]
    count: Floats
    entry: Floats

    def __init__(
        self,
        age: ArrayLike,
        failed: ArrayLike | None = None,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> None:
        ages = _numbers("age", age)
        columns = {"age": ages}
        for name, given, default in ("failed", failed, 1), ("count", count, 1), ("entry", entry, 0):
            values = np.full(ages.size, float(default)) if given is None else _numbers(name, given)
            if values.size != ages.size:
                raise refusal(
                    "unequal-columns",
                    N_("{column} has {size} values, but age has {ages}."),
                    column=name,
                    size=values.size,
                    ages=ages.size,
                )
            columns[name] = values
        if faults := _faults(columns):
            raise InputError(*faults)
        for name, values in columns.items():
            kept = values == 1 if name == "failed" else values
            kept.flags.writeable = False
            object.__setattr__(self, name, kept)

    def __len__(self) -> int:
        return self.age.size

    @property
    def failures(self) -> int:
        return int(self.count @ self.failed)

    @property
    def suspensions(self) -> int:
        return int(self.count.sum()) - self.failures


def _numbers(name: str, given: ArrayLike) -> Floats:
    try:
        values = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        values = None
    if values is None or values.ndim != 1:
        raise refusal("not-numbers", N_("{column} must be one column of numbers."), column=name)
    return values


def _faults(columns: dict[str, Floats]) -> list[Note]:
    age, failed, count, entry = columns.values()
    negative = N_("An age must be a number, zero or more.")
    checks = [
        ("age", ~np.isfinite(age) | (age < 0), negative),
        ("entry", ~np.isfinite(entry) | (entry < 0), negative),
        ("failed", (failed != 0) & (failed != 1), N_("failed must be true or false, 1 or 0.")),
        (
            "count",
            ~np.isfinite(count) | (count < 0) | (count != np.floor(count)),
            N_("A count must be a whole number, zero or more."),
        ),
        ("entry", (entry > age) & (age >= 0), N_("A life cannot enter after it has ended.")),
        (
            "age",
            (entry == age) & (failed == 1),
            N_("A failure needs some running before it. Give its true age, or leave it out."),
        ),
    ]
    return [
        problem(
            "impossible-life",
            template,
            [
                Place(None, int(row) + 1, name, f"{columns[name][row]:g}")
                for row in np.flatnonzero(bad)[:_MOST_NAMED]
            ],
        )
        for name, bad, template in checks
        if bad.any()
    ]
