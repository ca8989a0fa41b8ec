"""Sharing a train's allowed failure rate among its subsystems, taken in series."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import fsum
from typing import Literal, NamedTuple

from railrams.checks import check_positive
from railrams.language import N_
from railrams.notes import check_choice, refusal

Sharing = Literal["weights", "equal"]
Status = Literal["met", "missed", "unmeasured", "excluded"]


class Subsystem(NamedTuple):
    """One subsystem among which a train's reliability target is shared.

    Args:
        name: What results call it.
        weight: Its share of the failures, on any scale, such as its failure rate in a similar
            fleet. One with None or 0, such as a consumable, is excluded.
        mtbf: Its measured MTBF, in the unit of the target.
        predicted_mtbf: Its predicted MTBF, in the same unit.

    Example:
        >>> from railrams import Subsystem, allocate
        >>> parts = [Subsystem("doors", 3, mtbf=1500), Subsystem("brake pads", None)]
        >>> [row.status for row in allocate(parts, target=1000).subsystems]
        ['met', 'excluded']
    """

    name: str
    weight: float | None
    mtbf: float | None = None
    predicted_mtbf: float | None = None


class SubsystemTarget(NamedTuple):
    """One subsystem's share of the failures, its target MTBF, and whether it meets that."""

    subsystem: str
    share: float | None
    target_mtbf: float | None
    predicted_mtbf: float | None
    mtbf: float | None
    status: Status


@dataclass(frozen=True)
class Allocation:
    """A train's MTBF target shared among its subsystems, beside what they achieve.

    `allocate` returns one. Every MTBF is in the unit of the target.

    Attributes:
        target: The MTBF that the train must reach.
        sharing: `weights` or `equal`.
        subsystems: A row for each, with `subsystem`, `share`, `target_mtbf`, `predicted_mtbf`,
            `mtbf` and a `status` of `met`, `missed`, `unmeasured` or `excluded`.
        achieved_mtbf: The MTBF of the measured subsystems alone, which flatters the train if any is
            not measured. It is None if none is.
        mtbf_if_rest_meet: The same, with the unmeasured subsystems at their targets.
        predicted_mtbf: The MTBF from the predictions, if every subsystem that counts has one.

    Example:
        >>> from railrams import Subsystem, allocate
        >>> found = allocate([Subsystem("doors", 3, mtbf=2000), Subsystem("brakes", 1)], 1000)
        >>> round(found.achieved_mtbf), round(found.mtbf_if_rest_meet), found.unmeasured
        (2000, 1333, ['brakes'])
    """

    target: float
    sharing: Sharing
    subsystems: tuple[SubsystemTarget, ...]
    achieved_mtbf: float | None
    mtbf_if_rest_meet: float | None
    predicted_mtbf: float | None

    @property
    def unmeasured(self) -> list[str]:
        """The names of the subsystems that have a target but no measured MTBF."""
        return [each.subsystem for each in self.subsystems if each.status == "unmeasured"]


def allocate(
    subsystems: Sequence[Subsystem], target: float, sharing: Sharing = "weights"
) -> Allocation:
    """Share a train's MTBF target among its subsystems, by the ARINC method.

    The subsystems are in series and have constant failure rates. Each one's target is the train's,
    divided by its share of the weights.

    Args:
        subsystems: The subsystems, each with its weight.
        target: The MTBF that the train must reach, in any unit.
        sharing: `weights`, or `equal` for equal shares among those that have a weight.

    Example:
        >>> from railrams import Subsystem, allocate
        >>> parts = [Subsystem("doors", 5), Subsystem("traction", 4), Subsystem("brakes", 1)]
        >>> [round(row.target_mtbf) for row in allocate(parts, target=1000).subsystems]
        [2000, 2500, 10000]
    """
    check_choice("sharing", sharing, ("weights", "equal"))
    check_positive(target=target)
    for each in subsystems:
        check_positive(
            weight=each.weight or None, mtbf=each.mtbf, predicted_mtbf=each.predicted_mtbf
        )
    weights = [
        (each.weight or 0) if sharing == "weights" else bool(each.weight) for each in subsystems
    ]
    if not (total := fsum(weights)):
        raise refusal("no-weights", N_("No subsystem has a weight."))
    rows = [_allot(each, w / total, target) for each, w in zip(subsystems, weights, strict=True)]
    counted = [row for row in rows if row.share]
    achieved = _in_series(row.mtbf for row in counted)
    predictions = [row.predicted_mtbf for row in counted]
    return Allocation(
        target,
        sharing,
        tuple(rows),
        achieved,
        achieved and _in_series(row.mtbf or row.target_mtbf for row in counted),
        _in_series(predictions) if all(predictions) else None,
    )


def _allot(subsystem: Subsystem, share: float, target: float) -> SubsystemTarget:
    name, _weight, mtbf, predicted = subsystem
    if not share:
        return SubsystemTarget(name, None, None, predicted, mtbf, "excluded")
    target_mtbf = target / share
    status: Status = (
        "unmeasured" if mtbf is None else "met" if meets(mtbf, target_mtbf) else "missed"
    )
    return SubsystemTarget(name, share, target_mtbf, predicted, mtbf, status)


def meets(mtbf: float, target: float) -> bool:
    """Whether an MTBF reaches its target, but for rounding."""
    return mtbf >= target * (1 - 1e-12)


def _in_series(mtbfs: Iterable[float | None]) -> float | None:
    rate = fsum(1 / mtbf for mtbf in mtbfs if mtbf)
    return 1 / rate if rate else None
