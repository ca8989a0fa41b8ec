"""Repeated failures of repairable units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railrams.language import N_
from railrams.life.lifetimes import (
    NEGATIVE_AGE,
    Flags,
    Floats,
    Lifetimes,
    equal_columns,
    group_codes,
    refuse_rows,
)
from railrams.notes import refusal


@dataclass(frozen=True, init=False, eq=False)
class Recurrences:
    """The ages at which repairable units failed, and between which each unit was watched.

    Ages are cumulative, such as a train's odometer, and in any one unit. Once built, `unit` numbers
    the `names`, `start` and `end` have an entry for each unit, and the failures are in order of
    unit and age.

    Args:
        age: The unit's age at each failure.
        unit: Whose failure it was. By default there is one unit.
        end: The age to which each unit was watched, as a mapping that also lists the units that
            never failed; or one age for all. A unit with none was watched to its last failure.
        start: The age from which each unit was watched, in the same form.

    Attributes:
        names: The label of each unit.
        ends_in_failure: Whether each unit was watched only to its last failure.

    Example:
        >>> from railrams import Recurrences
        >>> ends = {"T1": 100_000, "T2": 90_000, "T3": 80_000}  # km
        >>> fleet = Recurrences([30_000, 70_000, 55_000], ["T1", "T1", "T2"], end=ends)
        >>> fleet.names
        ['T1', 'T2', 'T3']
        >>> fleet.lives_between()[0].age.tolist()
        [30000.0, 40000.0, 30000.0, 55000.0, 35000.0, 80000.0]
    """

    names: list[Any]
    age: Floats
    unit: NDArray[np.intp]
    start: Floats
    end: Floats
    ends_in_failure: Flags

    def __init__(
        self,
        age: ArrayLike,
        unit: ArrayLike | None = None,
        end: float | Mapping[Any, float] | None = None,
        start: float | Mapping[Any, float] = 0.0,
    ) -> None:
        columns = equal_columns({"age": age})
        ages = columns["age"]
        names, codes = (
            ([None], np.zeros(ages.size, np.intp)) if unit is None else group_codes(unit, ages.size)
        )
        if isinstance(end, Mapping):
            failed = set(names)
            names = [*names, *(name for name in end if name not in failed)]

        def each_unit(given: float | Mapping[Any, float] | None, default: float) -> Floats:
            values = [given.get(name) if isinstance(given, Mapping) else given for name in names]
            return np.array([default if value is None else value for value in values], np.float64)

        starts, ends = each_unit(start, 0.0), each_unit(end, np.nan)
        open_ended = np.isnan(ends)
        last = starts.copy()
        np.fmax.at(last, codes, ages)
        ends = np.where(open_ended, last, ends)
        outside = N_("A failure must come after its unit's start, and not after its end.")
        refuse_rows(
            columns,
            [
                ("age", ~(np.isfinite(ages) & (ages >= 0)), NEGATIVE_AGE),
                ("age", (ages >= 0) & ((ages <= starts[codes]) | (ages > ends[codes])), outside),
            ],
        )
        if (wrong := ~((starts >= 0) & (starts <= ends) & np.isfinite(ends))).any():
            template = N_("These units end before they start, or at no proper age: {names}.")
            raise refusal(
                "impossible-life", template, names=[str(names[n]) for n in np.flatnonzero(wrong)]
            )
        order = np.lexsort((ages, codes))
        values = names, ages[order], codes[order], starts, ends, open_ended & (ends > starts)
        self.__dict__.update(zip(self.__dataclass_fields__, values, strict=True))

    @property
    def is_last(self) -> Flags:
        """Whether each failure is the last of its unit."""
        return np.asarray(np.diff(self.unit, append=-1) != 0)

    def as_process(self) -> Lifetimes:
        """Return rows whose Weibull likelihood is that of a power-law process.

        A failure is a life that enters as it fails, which leaves only its hazard.
        """
        age, entry = np.concatenate([self.age, self.end]), np.concatenate([self.age, self.start])
        return Lifetimes._trusted(
            age, np.arange(age.size) < self.age.size, np.ones(age.size), entry, age
        )

    def lives_between(self) -> tuple[Lifetimes, NDArray[np.intp], int]:
        """Return the lives between failures, as if each failure renewed its unit.

        Lives that were under way at a late start are left out, and so are second failures at one
        age.

        Returns:
            The lives, the number of each life's unit, and how many lives were left out.
        """
        unit = np.concatenate([self.unit, np.arange(self.end.size)])
        order = np.argsort(unit, kind="stable")
        unit, ended, failed = (
            unit[order],
            np.concatenate([self.age, self.end])[order],
            order < self.age.size,
        )
        first = np.diff(unit, prepend=-1) != 0
        length = np.where(first, ended, np.diff(ended, prepend=0))
        unknown = first & (self.start[unit] > 0)
        kept = ~unknown & (length > 0)
        return (
            Lifetimes(length[kept], failed[kept]),
            unit[kept],
            int((~kept & (failed | unknown)).sum()),
        )
