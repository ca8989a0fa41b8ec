"""What makes a kind of depot. Times are in days, and day 0 is the first after the log."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from proving_ground.depots.laws import Array, Law

YEAR = 365
# The mean life of an item that is fitted where the last one's fault was not cured.
RELAPSE_DAYS = 10


@dataclass(frozen=True)
class Truth:
    """How the part really fails."""

    onset: Law  # The age at which a defect arises. With no `delay`, it fails there and then.
    delay: Law | None = None  # From defect to failure.
    sudden: float = 0  # The share of defects that have no delay.
    detection: float = 1  # The chance that one inspection sees a defect.
    other_mode: Law | None = None  # A second way to fail, with no warning.
    damage: Law | None = None  # Failures that are not chargeable.
    latent: bool = False  # A failure lies unseen until an examination.
    repairable: bool = False  # A repair leaves the item as old as it was.
    relapse: float = 0  # The chance that a failure's cause is left in place.
    false_alarms: float = 0  # Removals with no fault found, a year for each position.
    asset_scales: tuple[float, ...] = (1,)  # Equal classes of asset, and what each does to onset.
    weather: Callable[[Array], Array] | None = None  # A factor on a constant rate, by the day.
    former: tuple[Law, int] | None = None  # The onset of items fitted before a day.


@dataclass(frozen=True)
class Policy:
    replace_at: float | None = None
    inspect_every: float | None = None
    in_blocks: bool = False

    def stretches(self, other: "Policy") -> bool:
        """Whether a task of `other` is dropped or put off, by more than a change of unit might."""
        pairs = (self.replace_at, other.replace_at), (self.inspect_every, other.inspect_every)
        return any(old is not None and (new is None or new > 1.02 * old) for new, old in pairs)


@dataclass(frozen=True)
class Costs:
    preventive: float = 100  # Also what it costs to remove an item with a defect.
    failure: float = 1500
    inspection: float = 5  # For one item.


@dataclass(frozen=True)
class Fleet:
    assets: int = 60
    positions: int = 4
    ages: tuple[int, int] = (5 * YEAR, 8 * YEAR)
    untested: float = 0  # The share of assets that the examinations pass over.
    replacing_since: int | None = None  # The day on which replacement at an age was brought in.


@dataclass(frozen=True)
class Odometer:
    """With this the part wears by distance, and its days are days at the mean pace."""

    pace: float = 400
    spread: float = 0.25
    blank: float = 0
    mistyped: float = 0
    on_events: bool = False  # Read at events and at quarterly services, with no table of usage.


@dataclass(frozen=True)
class Records:
    """What the depot writes down."""

    log_days: int | None = None  # None if the log goes back to the first delivery.
    positions: float = 1  # The share of failures that name theirs.
    interval: bool = True  # Whether the catalogue gives the replacement interval.
    planned: Literal["preventive", "overhaul", "unlogged"] = "preventive"
    inspections: bool = True
    inspection_cost: bool = True
    defects: bool = True  # If not, a removal on condition looks like a planned one.
    found: bool = True
    modes: bool = False
    swaps: float = 0  # Exchanges of serials between assets, a year for each position.
    follow_ups: bool = False
    booked_every: int = 1  # Failures are dated by the clerk's next round.
    odometer: Odometer | None = None
    warning_days: float | None = None


@dataclass(frozen=True)
class Kind:
    name: str
    story: str
    truth: Truth
    in_force: Policy = Policy()
    costs: Costs = Costs()
    fleet: Fleet = Fleet()
    records: Records = Records()
    consequence: Literal["operational", "safety", "hidden"] | None = None  # None: no FMEA.
    min_reliability: float | None = None
    clear_wear_out: bool = False  # A complete history, on which the plain Weibull advice pays.

    @property
    def guards_risk(self) -> bool:
        """Whether a limit on risk may rightly make the advice dearer."""
        return self.consequence in ("safety", "hidden") or self.min_reliability is not None
