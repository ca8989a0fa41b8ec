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
    """`mtbf` is measured. One with no weight, such as a consumable, is excluded."""

    name: str
    weight: float | None
    mtbf: float | None = None
    predicted_mtbf: float | None = None


class SubsystemTarget(NamedTuple):
    subsystem: str
    share: float | None
    target_mtbf: float | None
    predicted_mtbf: float | None
    mtbf: float | None
    status: Status


@dataclass(frozen=True)
class Allocation:
    """`achieved_mtbf` is of the measured subsystems alone, and so flatters the train if any is not.

    `mtbf_if_rest_meet` puts those at their targets. `predicted_mtbf` needs every prediction.
    """

    target: float
    sharing: Sharing
    subsystems: tuple[SubsystemTarget, ...]
    achieved_mtbf: float | None
    mtbf_if_rest_meet: float | None
    predicted_mtbf: float | None

    @property
    def unmeasured(self) -> list[str]:
        return [each.subsystem for each in self.subsystems if each.status == "unmeasured"]


def allocate(
    subsystems: Sequence[Subsystem], target: float, sharing: Sharing = "weights"
) -> Allocation:
    """ARINC allocation of the MTBF `target`, or equal shares among the weighted subsystems."""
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
    return mtbf >= target * (1 - 1e-12)


def _in_series(mtbfs: Iterable[float | None]) -> float | None:
    rate = fsum(1 / mtbf for mtbf in mtbfs if mtbf)
    return 1 / rate if rate else None
