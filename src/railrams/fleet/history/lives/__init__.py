"""Each position's lives: where each began, what ended it, and what is known of its age.

Begin at `rebuild`. The folder may use `build` and what lies below it.
"""

from railrams.fleet.history.lives.columns import (
    ENDINGS,
    HIDDEN,
    LINKED_LIVES,
    LIVES,
    REASONS,
    SPELLS,
)
from railrams.fleet.history.lives.rebuild import rebuild_lives

__all__ = ["ENDINGS", "HIDDEN", "LINKED_LIVES", "LIVES", "REASONS", "SPELLS", "rebuild_lives"]
