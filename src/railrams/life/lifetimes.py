"""The one validated input to every life model."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railrams.language import N_
from railrams.notes import InputError, Place, problem, refusal

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Check = tuple[str, Flags, str]
_MOST_NAMED = 100
NEGATIVE_AGE = N_("An age must be a number, zero or more.")


@dataclass(frozen=True, init=False, eq=False)
class Lifetimes:
    """The ages at which items failed or were last seen working: the input to every life model.

    Ages may be in any one unit, such as km, hours or cycles, and results are in the same. An item
    that has not failed is a suspension, and leaving it out makes the life look shorter than it is.

    A suspension at its own entry age is accepted and tells nothing. A failure there is refused,
    because the item was never seen at risk.

    Once built, `age` is the upper end of a failure's interval and `lower` its lower end. The two
    are equal for an exact failure and for a suspension.

    Args:
        age: The age at failure, or at the end of observation.
        failed: True where the life ended in a failure. By default every life did.
        count: How many items share the row. By default one.
        entry: The age at which observation began, for an item that was already running.
        lower: The age at which the item was last seen working. Give it with `upper`, in place of
            `age` and `failed`. None, NaN or 0 is left censoring.
        upper: The age by which it had failed. None, NaN or infinity is a suspension.

    Example:
        >>> from railrams import Lifetimes
        >>> relays = Lifetimes([41_000, 58_000, 120_000], failed=[1, 1, 0], count=[1, 1, 30])
        >>> relays.failures, relays.suspensions
        (2, 30)
        >>> Lifetimes(lower=[0, 30_000, 60_000], upper=[30_000, 60_000, None]).failures
        2
    """

    age: Floats
    failed: Flags
    count: Floats
    entry: Floats
    lower: Floats

    def __init__(
        self,
        age: ArrayLike | None = None,
        failed: ArrayLike | None = None,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
    ) -> None:
        by_interval = lower is not None and upper is not None and age is None and failed is None
        if not by_interval and (age is None or lower is not None or upper is not None):
            raise refusal("bad-columns", N_("Give age and failed, or else lower and upper."))
        given = {
            "age": age,
            "failed": failed,
            "lower": lower,
            "upper": upper,
            "count": count,
            "entry": entry,
        }
        columns = equal_columns({name: value for name, value in given.items() if value is not None})
        size = next(iter(columns.values())).size
        entries = columns.get("entry", np.zeros(size))
        if by_interval:
            lowers = np.where(np.isnan(columns["lower"]), 0.0, columns["lower"])
            flags = ~(np.isnan(columns["upper"]) | np.isposinf(columns["upper"]))
            ages = np.where(flags, columns["upper"], lowers)
            # Found failed at the first look: it was still working when it entered.
            lowers = np.where(flags & (lowers == 0) & (entries < ages), entries, lowers)
            checks = [
                ("lower", ~np.isfinite(lowers) | (lowers < 0), NEGATIVE_AGE),
                ("upper", ages < lowers, N_("An interval cannot end before it begins.")),
            ]
        else:
            ages = lowers = columns["age"]
            flags = columns["failed"] == 1 if "failed" in columns else np.ones(size, dtype=bool)
            checks = [("age", ~(np.isfinite(ages) & (ages >= 0)), NEGATIVE_AGE)]
        zero_length = N_(
            "A failure needs some running before it. Give its true age, or leave it out."
        )
        checks.append(("upper" if by_interval else "age", flags & (ages == entries), zero_length))
        refuse_rows(columns, [*checks, *_optional_checks(columns, lowers)])
        self._set(ages, flags, columns.get("count", np.ones(size)), entries, lowers)
        for name in self.__dataclass_fields__:
            getattr(self, name).flags.writeable = False

    def _set(self, *columns: NDArray[Any]) -> None:
        self.__dict__.update(zip(self.__dataclass_fields__, columns, strict=True))

    @classmethod
    def _trusted(
        cls, age: Floats, failed: Flags, count: Floats, entry: Floats, lower: Floats
    ) -> Self:
        lives = object.__new__(cls)
        lives._set(age, failed, count, entry, lower)
        return lives

    def __len__(self) -> int:
        return self.age.size

    def __getitem__(self, rows: slice | NDArray[Any]) -> Self:
        return self._trusted(
            self.age[rows], self.failed[rows], self.count[rows], self.entry[rows], self.lower[rows]
        )

    def sorted_by(self, labels: ArrayLike) -> tuple[Self, list[Any], NDArray[np.intp]]:
        """Sort the rows into their groups.

        Args:
            labels: The group of each row.

        Returns:
            The sorted lives, the groups' labels, and the edges between their rows.
        """
        names, codes = group_codes(labels, len(self))
        if (np.diff(codes) >= 0).all():
            return self, names, np.searchsorted(codes, np.arange(len(names) + 1))
        order = np.argsort(codes, kind="stable")
        return self[order], names, np.searchsorted(codes[order], np.arange(len(names) + 1))

    def by_group(self, labels: ArrayLike) -> dict[Any, Self]:
        """Split the lives into one set for each group.

        Args:
            labels: The group of each row.
        """
        lives, names, edges = self.sorted_by(labels)
        return {
            name: lives[start:end]
            for name, (start, end) in zip(names, pairwise(edges), strict=True)
        }

    def by_mode(self, labels: ArrayLike) -> dict[Any, Self]:
        """Return all the lives for each failure mode, with other failures as suspensions.

        Another mode's failure that is known only to an interval is suspended in the middle of it.

        Args:
            labels: The failure mode of each row. That of a suspension is ignored.
        """
        names, codes = group_codes(labels, len(self))
        failed_by_mode = {
            names[code]: self.failed & (codes == code) for code in np.unique(codes[self.failed])
        }
        middle = (self.lower + self.age) / 2
        return {
            name: self._trusted(
                np.where(failed, self.age, middle),
                failed,
                self.count,
                self.entry,
                np.where(failed, self.lower, middle),
            )
            for name, failed in failed_by_mode.items()
        }

    @cached_property
    def failures(self) -> int:
        """The number of items that failed."""
        return int((self.count * self.failed).sum())

    @cached_property
    def suspensions(self) -> int:
        """The number of items that did not fail."""
        return int(self.count.sum()) - self.failures

    @cached_property
    def has_intervals(self) -> bool:
        """Whether any failure is known only to an interval."""
        return self.lower is not self.age and bool((self.lower < self.age).any())

    @cached_property
    def has_late_entry(self) -> bool:
        """Whether any item was already running when its observation began."""
        return bool(self.entry.any())

    @cached_property
    def informative(self) -> Self:
        """The lives without the rows that stand for no item, or for no running."""
        kept = (self.count > 0) & (self.failed | (self.age > self.entry))
        return self if kept.all() else self[kept]

    @property
    def oldest(self) -> float | None:
        """The greatest age observed, or None if no row is informative."""
        lives = self.informative
        return float(lives.age.max()) if len(lives) else None


def total_exposure(lives: Lifetimes) -> float:
    """All the running that was observed, summed over the items."""
    return float(lives.count @ (lives.age - lives.entry))


def equal_columns(given: dict[str, ArrayLike]) -> dict[str, Floats]:
    """Copies of the columns as floats, which must be of one length."""
    columns = {}
    for name, values in given.items():
        try:
            given_as = np.asarray(values)
            if given_as.dtype.kind == "m":
                # As a number, a duration would be in its own unit, such as microseconds.
                values = given_as / np.timedelta64(1, "D")
            columns[name] = np.array(None if given_as.dtype.kind == "M" else values, np.float64)
        except (TypeError, ValueError):
            columns[name] = np.zeros(())
        if columns[name].ndim != 1:
            raise refusal("not-numbers", N_("{column} must be one column of numbers."), column=name)
    check_lengths({name: values.size for name, values in columns.items()})
    return columns


def check_lengths(sizes: dict[str, int]) -> None:
    """Refuse columns, given by name and size, that differ in length."""
    if len(set(sizes.values())) > 1:
        lengths = [f"{name} {size}" for name, size in sizes.items()]
        raise refusal(
            "unequal-columns", N_("The columns differ in length: {lengths}."), lengths=lengths
        )


def refuse_rows(columns: dict[str, Floats], checks: Iterable[Check]) -> None:
    """Raise with every row, counted from 1, that a check marks."""
    faults = [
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
    if faults:
        raise InputError(*faults)


def count_check(count: Floats) -> Check:
    """Mark the counts that are not whole numbers of zero or more, for `refuse_rows`."""
    bad = ~np.isfinite(count) | (count < 0) | (count != np.floor(count))
    return "count", bad, N_("A count must be a whole number, zero or more.")


def _optional_checks(columns: dict[str, Floats], lower: Floats) -> Iterable[Check]:
    if (failed := columns.get("failed")) is not None:
        yield "failed", (failed != 0) & (failed != 1), N_("failed must be true or false, 1 or 0.")
    if "count" in columns:
        yield count_check(columns["count"])
    if (entry := columns.get("entry")) is not None:
        yield "entry", ~(np.isfinite(entry) & (entry >= 0)), NEGATIVE_AGE
        yield "entry", (entry > lower) & (lower >= 0), N_("A life cannot enter after it has ended.")


def group_codes(labels: ArrayLike, size: int) -> tuple[list[Any], NDArray[np.intp]]:
    """The distinct labels in order, and each row's place among them."""
    values = np.asarray(labels)
    check_lengths({"age": size, "group": values.size})
    if values.dtype == object:
        values = values.astype(str)
    # Rows usually come group by group, and then no sort is needed.
    changes = np.concatenate([[True], values[1:] != values[:-1]])[:size]
    names, codes = np.unique(values[changes], return_inverse=True)
    return names.tolist(), codes[np.cumsum(changes) - 1]
