"""Fitting jobs into each train's examinations, within the depot's labour hours."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple


class Job(NamedTuple):
    """A job on one train, with its labour hours and the day by which it is due."""

    train: str
    hours: float
    due: date


def schedule(
    jobs: Iterable[Job],
    examinations: Mapping[str, Sequence[date]],
    hours_a_day: float,
    booked: Mapping[date, float] | None = None,
) -> list[date | None]:
    """The day for each job, taken in order, or None where none has room.

    A job goes to the last examination before it is due, which wastes least of the item's life and
    keeps a train's work together. Failing that it goes to an earlier one, and then to the next.

    >>> days = [date(2025, 1, 1), date(2025, 2, 1)]
    >>> [day and day.month for day in schedule([Job("T", 5, days[1])] * 3, {"T": days}, 8)]
    [2, 1, None]
    """
    used: dict[date, float] = dict(booked or {})
    found = []
    for train, hours, due in jobs:
        free = [
            day
            for day in examinations.get(train, ())
            if used.get(day, 0) + hours <= hours_a_day + 1e-9
        ]
        chosen = max((day for day in free if day <= due), default=min(free, default=None))
        if chosen:
            used[chosen] = used.get(chosen, 0) + hours
        found.append(chosen)
    return found
