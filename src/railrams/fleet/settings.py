"""The choices behind an analysis."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from math import inf

from railrams.checks import check_fraction, check_positive
from railrams.language import N_
from railrams.life.rates import check_confidence
from railrams.notes import check_choice, refusal
from railrams.policy.inspection.defect_model import Spacing
from railrams.setting_names import Setting
from railrams.system import FmeaScales

LEVELS = (
    *("fleet", "class", "line", "depot", "type", "asset"),
    *("subsystem", "unit", "part", "position", "code"),
)
TRUSTABLE = ("delay", "effect", "downtime", "cost", "chargeable")


@dataclass(frozen=True)
class Settings:
    """The choices behind an analysis. Distances are in the tables' distance unit.

    Args:
        since: Start of observation. By default, the start of the records.
        until: End of observation. A `date` includes the whole of that day.
        speed: Mean speed, in the distance unit per hour, for assets with no hour meter.
        confidence: Of the bounds, as a fraction.
        service_delay: Minutes of delay from which a failure is a service failure.
        mission_hours: The hours of a mission for which to give the reliability.
        mission_distance: The same as a distance. Give one of the two at most.
        repair_within: Hours within which a repair counts towards maintainability.
        min_failures: Fewer failures than this give no recommendation.
        due_within: An item is close to due within this fraction of its limit.
        monthly: The levels to give by month and rolling.
        examinations: The depot's examination intervals, as distances.
        min_reliability: Also find the best age that this fraction of items reach.
        spacing: Whether inspections are "periodic" or "random".
        service_level: The chance of not running out of spares, as a fraction.
        excluded: Subsystems and parts, such as consumables, to leave out of a train's indices.
        scales: How the FMEA's ratings become grades.
        tolerated_risk: The fraction of items that may reach a failure which bears on safety, and of
            the time for which a hidden function may be failed.
        examination_days: Days between an asset's examinations, if the log is not to tell.
        trees: Roll the indices up along the bill of materials, even with no rules table.
        trust_blanks: The columns in which a blank is an answer, and not unknown: none for "delay",
            "effect", "downtime" and "cost", and yes for "chargeable".

    Example:
        >>> from railrams import Settings
        >>> from datetime import date
        >>> print(Settings(until=date(2024, 12, 31), speed=30).end)
        2025-01-01 00:00:00
    """

    since: date | None = None
    until: date | None = None
    speed: float | None = None
    confidence: float = 0.95
    service_delay: float = 5
    mission_hours: float | None = None
    mission_distance: float | None = None
    repair_within: float = 4
    min_failures: int = 5
    due_within: float = 0.1
    monthly: Sequence[str] = ("fleet", "line", "type", "subsystem")
    examinations: Sequence[float] = ()
    min_reliability: float | None = None
    spacing: Spacing = "periodic"
    service_level: float = 0.95
    excluded: Sequence[str] = ()
    scales: FmeaScales = field(default_factory=FmeaScales)
    tolerated_risk: float = 0.01
    examination_days: float | None = None
    trees: bool = False
    trust_blanks: Sequence[str] = ()

    def __post_init__(self) -> None:
        check_confidence(self.confidence)
        check_fraction(min_reliability=self.min_reliability, service_level=self.service_level)
        check_fraction(tolerated_risk=self.tolerated_risk)
        check_positive(examination_days=self.examination_days)
        for interval in self.examinations:
            check_positive(examination=interval)
        positive = "speed service_delay mission_hours mission_distance repair_within min_failures"
        for name in positive.split():
            value = getattr(self, name)
            if value is not None and not 0 < value < inf:
                template = N_("{option} must be a number above zero.")
                raise refusal("bad-option", template, option=Setting(name))
        if not 0 <= self.due_within < 1:
            raise refusal("bad-option", N_("{@due_within} is a fraction below 1, such as 0.1."))
        if self.mission_hours and self.mission_distance:
            raise refusal("bad-option", N_("Give the mission in hours or in distance, not both."))
        for level in self.monthly:
            check_choice("monthly", level, LEVELS)
        for column in self.trust_blanks:
            check_choice("trust_blanks", column, TRUSTABLE)
        if self.start and self.end and self.start >= self.end:
            raise refusal("bad-option", N_("{@since} must come before {@until}."))

    @property
    def start(self) -> datetime | None:
        """The moment at which observation begins, if `since` is given."""
        return None if self.since is None else _moment(self.since)

    @property
    def end(self) -> datetime | None:
        """The moment at which observation ends: for a whole day `until`, the midnight after it."""
        if self.until is None or self.includes_end:
            return None if self.until is None else _moment(self.until)
        return _moment(self.until) + timedelta(days=1)

    @property
    def includes_end(self) -> bool:
        """Whether an event at `end` counts. The midnight after a whole day belongs to the next."""
        return self.until is None or isinstance(self.until, datetime)


def _moment(day: date) -> datetime:
    return day.replace(tzinfo=None) if isinstance(day, datetime) else datetime.combine(day, time())
