"""The kinds of event in a log, and which of them put a new item in place."""

from enum import StrEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl


class EventKind(StrEnum):
    """What happened to the equipment. The values are those that files and the database hold."""

    FAILURE = "failure"
    PREVENTIVE = "preventive"
    INSPECTION = "inspection"
    DEFECT = "defect"
    INSTALL = "install"
    OVERHAUL = "overhaul"
    MODIFICATION = "modification"
    OTHER = "other"

    def renews(self, *, repairable: bool) -> bool:
        """Whether a new item is in place afterwards. A repairable part's failure is repaired.

        An overhaul renews only the parts in its scope, which its kind does not tell.
        """
        if self is EventKind.FAILURE:
            return not repairable
        return self in (EventKind.PREVENTIVE, EventKind.INSTALL)


# An inspection that finds a defect is logged as the defect.
INSPECTION_KINDS = (EventKind.INSPECTION.value, EventKind.DEFECT.value)
# The work that names a scope.
SCOPED_KINDS = (EventKind.OVERHAUL.value, EventKind.MODIFICATION.value)
# Work that has not been done while its order is open.
ORDERED_AHEAD = (
    EventKind.INSPECTION.value,
    EventKind.PREVENTIVE.value,
    EventKind.INSTALL.value,
    EventKind.OVERHAUL.value,
    EventKind.MODIFICATION.value,
)


def renewing_kinds(*, repairable: bool) -> list[str]:
    """The stored values of the kinds that renew an item, as for Django's `kind__in`."""
    return [kind.value for kind in EventKind if kind.renews(repairable=repairable)]


def renews_item(kind: "pl.Expr", repairable: "pl.Expr") -> "pl.Expr":
    """`EventKind.renews` for a column of kinds and a column of flags."""
    repaired, replaced = (kind.is_in(renewing_kinds(repairable=flag)) for flag in (True, False))
    return (repairable & repaired) | (~repairable & replaced)
