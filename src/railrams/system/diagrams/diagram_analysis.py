"""Everything that `railrams rbd` reports about a block diagram, beyond the diagram's own values."""

from dataclasses import dataclass
from functools import cached_property

from railrams.notes import InputError
from railrams.system.diagrams.diagram import Diagram, Importance


@dataclass(frozen=True)
class DiagramAnalysis:
    """A diagram with a mission of `at` hours, run at `speed` (distance an hour)."""

    diagram: Diagram
    at: float | None
    speed: float | None

    @property
    def distance(self) -> float | None:
        """The mean distance to failure."""
        return self.speed and self.diagram.mttf and self.speed * self.diagram.mttf

    @cached_property
    def ranked_at(self) -> float | None:
        """The time at which the items are ranked: the mission's end, or else the MTTF."""
        return self.diagram.mttf if self.at is None else self.at

    @cached_property
    def importance(self) -> list[Importance]:
        return [] if self.ranked_at is None else self.diagram.importance(self.ranked_at)

    @cached_property
    def cuts(self) -> list[tuple[str, ...]] | None:
        """The smallest cut sets, or None where the diagram is too tangled to list them."""
        try:
            return self.diagram.cut_sets()
        except InputError:
            return None
