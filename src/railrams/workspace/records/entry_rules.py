"""Which checks and which rules on names hold for each kind of record that is entered by hand."""

from django.core.exceptions import ValidationError

from railrams.language import _
from railrams.tables.event_kinds import EventKind
from railrams.workspace.models import (
    Asset,
    BillRow,
    Code,
    Event,
    Move,
    Part,
    Reading,
    Record,
    RepairRequest,
    TableRow,
    Workspace,
)
from railrams.workspace.models.maintenance import cells_set_by_policies
from railrams.workspace.records import entry_checks
from railrams.workspace.records.moves import check_move


def check_entry(record: Record, changed: set[str], site: Workspace) -> list[str]:
    """Check a whole record, and give any warnings that the user must confirm.

    `changed` names the fields that were edited, if the record is stored already.
    """
    if isinstance(record, Event):
        if record.status not in ("planned", "cancelled"):
            fitting = record.kind == EventKind.INSTALL
            entry_checks.check_moment(record.asset, record.date, site, fitting=fitting)
        if not record.pk or {"asset", "part", "position"} & changed:
            entry_checks.check_position(record)
        if not record.pk or {"kind", "scope"} & changed:
            return entry_checks.questions_on_scope(record)
    elif isinstance(record, Move):
        return check_move(record, site)
    elif isinstance(record, Reading):
        entry_checks.check_moment(None, record.date, site)
        if record.per:
            return []
        entry_checks.check_not_outranked(record)
        return entry_checks.warnings_about(record)
    elif isinstance(record, Part):
        for name in sorted(cells_set_by_policies(record) & changed):
            raise ValidationError({name: _("The part's policy sets this. Change it there.")})
    return []


def place_request(request: RepairRequest) -> None:
    """Give a request the asset and position of the one fitted item that it means, or refuse it."""
    if request.action != "repair" and request.part is None:
        raise ValidationError({"part": _("Name the part.")})
    items = [f for f in entry_checks.fittings(request.asset) if f.part == str(request.part)]
    meant = [each for each in items if request.position in (None, each.position)]
    # A replacement with no position would be recorded as renewing every one.
    if items and len(meant) != 1:
        names = [f"{each.asset} {each.position}" for each in items]
        cause = _("Give the asset and position of one item: {names}.", names=names)
        raise ValidationError({"position": cause})
    if meant:
        request.asset_id, request.position = meant[0].asset.pk, meant[0].position


def takes_new_names(record: Record, model: type[Asset] | type[Part]) -> bool:
    """Tell whether a record may name an asset or a part that the workspace does not know.

    Where there is a register or a bill, a name outside it is more likely a slip.
    """
    if model is Asset:
        return (
            isinstance(record, Event | Reading) and not Asset.objects.filter(listed=True).exists()
        )
    return isinstance(record, TableRow) and not (
        isinstance(record, Event) and BillRow.objects.exists()
    )


def is_subsystem_or_part(name: str) -> bool:
    """Tell whether any record has this subsystem or part, ignoring case."""
    return Part.objects.filter(part__iexact=name).exists() or any(
        model.objects.filter(subsystem__iexact=name).exists() for model in (BillRow, Code, Event)
    )
