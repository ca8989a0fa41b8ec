"""Sockets in groups, such as lines or batches: a fit for each, and whether they differ."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from railrams.life.fitting.fit_result import Bounding, Fit
from railrams.life.fitting.group_comparison import GroupComparison, pooled
from railrams.life.sockets.likelihood import USUAL_WORK
from railrams.life.sockets.socket_fit import SocketFitter
from railrams.life.sockets.sockets import Sockets


@dataclass(frozen=True, eq=False)
class SocketGroups:
    """The sockets of each group by its name, or all of them under None.

    `most_work` is what the exact likelihood may take.
    """

    groups: Mapping[Any, Sockets]
    most_work: int = USUAL_WORK

    @property
    def is_parted(self) -> bool:
        return None not in self.groups

    @cached_property
    def together(self) -> Sockets:
        """All the groups as one, in which each keeps its own pools."""
        first, *others = self.groups.values()
        spells, unplaced, pools = first.spells, first.unplaced, first.pools
        for each in others:
            spells += replace(each.spells, pool=each.spells.pool + pools)
            unplaced += replace(each.unplaced, pool=each.unplaced.pool + pools)
            pools += each.pools
        return Sockets(spells, unplaced, first.practice) if others else first

    def fitters(self, bounding: Bounding | None) -> dict[Any, SocketFitter]:
        return {
            name: SocketFitter(each, bounding=bounding, most_work=self.most_work)
            for name, each in self.groups.items()
        }

    def compare(
        self, fits: Mapping[Any, Fit], fitted: Mapping[Any, float] | None
    ) -> GroupComparison:
        """Set each group's failures against those that a common fit expects, and pool the fits."""
        some = next(iter(fits.values()))
        fitter = SocketFitter(self.together, bounding=Bounding(method="fisher"))
        common, test = fitter.fit(some.distribution, some.fixed_shape).residuals, None
        if common:
            sizes = [each.pools for each in self.groups.values()]
            group_of_pool = np.repeat(np.arange(len(sizes)), sizes)
            test = common.between_groups(group_of_pool)
        weights, mixture = pooled(fits, fitted)
        return GroupComparison(fits, weights, test, None, mixture)
