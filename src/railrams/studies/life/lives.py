"""The options by which a study is given lives: a table's, or those of a part of the workspace."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from math import inf
from typing import TYPE_CHECKING, Literal

from railrams.language import N_
from railrams.notes import refusal
from railrams.setting_names import Setting
from railrams.studies.base import parsing
from railrams.studies.base.options import NO_COMMAND, ZERO_OR_MORE, option
from railrams.studies.base.shared_options import Files, Reading, files_option, part_option
from railrams.studies.base.study import Context, Study

if TYPE_CHECKING:
    from railrams.studies.base.part_lives import PartLives
    from railrams.tables.inputs.life_records import LifeRecords

_of_part = partial(option, sources="workspace", front_ends=NO_COMMAND)


def _distributions() -> Mapping[str, str]:
    from railrams.life.models.distributions import NAMES

    return NAMES


distribution_option = partial(option, N_("Distribution"), choices=_distributions, metavar="NAME")
lines_option = partial(
    _of_part,
    N_("Lines"),
    "Only the part's items on these lines.",
    N_("Separated by commas. Empty means all."),
    parse=parsing.names,
    default=(),
)
by_option = partial(
    option,
    N_("Group by the header"),
    "Group by this column, or by `file`.",
    sources="table",
    metavar="HEADER",
)
ages_option = partial(
    option,
    label=N_("Reliability at this age"),
    help="Give the figures at this age. Repeatable.",
    default=(),
    between=ZERO_OR_MORE,
    metavar="AGE",
)
between_option = partial(
    option,
    N_("Lives between each unit's events"),
    "Take the lives between each unit's events. The default where units have `end` rows.",
    sources="table",
)


def sorted_ages(given: Sequence[float]) -> list[float]:
    if not all(0 <= age < inf for age in given):
        raise refusal("bad-age", N_("An age must be a number, zero or more."))
    return sorted(set(given))


def check_group_count(setting: str, count: int, context: Context) -> None:
    if context.most_groups and count > context.most_groups:
        template = N_("Up to {most} groups can be compared here.")
        raise refusal("too-many", template, most=context.most_groups, about=Setting(setting))


@dataclass(frozen=True, kw_only=True)
class OnLives(Study, Reading):
    """A study of lifetimes, which may be parted into groups."""

    files: Files = files_option("FILE...", "A table of ages.")
    by: str | None = by_option()
    part: str | None = part_option()
    lines: Sequence[str] = lines_option()
    since: date | None = _of_part(N_("Observe from"), "Start observation here.")
    until: date | None = _of_part(N_("Until"), "End observation with this day.")
    meter: Literal["distance", "hours", "cycles", "days"] | None = _of_part(
        N_("Ages by"),
        "The meter of the ages. By default the part's own.",
        choices={
            "distance": N_("distance"),
            "hours": N_("hours"),
            "cycles": N_("cycles"),
            "days": N_("days"),
        },
    )
    grouping: Literal["line", "type", "position", "mode"] | None = _of_part(
        N_("Group by"),
        "Group the part's lives by this.",
        choices={
            "": "–",
            "line": N_("Line"),
            "type": N_("Type"),
            "position": N_("Position"),
            "mode": N_("Failure mode"),
        },
    )

    @property
    def is_parted(self) -> bool:
        """Whether groups or failure modes were asked for."""
        return bool(self.by or self.grouping)

    def read_lives(
        self, context: Context, between: bool | None = None, *, known_ages: bool = False
    ) -> tuple["LifeRecords", "PartLives | None"]:
        """Read the lives, and give with them the workspace's part if they are of one.

        With `known_ages`, the method can use no life whose age is hidden.
        """
        from railrams.studies.base.part_lives import PartLives
        from railrams.tables.inputs.life_records import read_lifetimes

        if self.part:
            part = PartLives.of(
                context.depot, self.part, self.lines, self.meter, self.since, self.until
            )
            records = part.records(self.grouping, known_ages=known_ages)
        elif self.files:
            part, records = None, read_lifetimes(self.files, self.reading, self.by, between)
        else:
            raise refusal("bad-option", N_("Give {@files} or {@part}."))
        most = max(len(set(labels or ())) for labels in (records.groups, records.modes))
        check_group_count("grouping" if part else "by", most, context)
        return records, part
