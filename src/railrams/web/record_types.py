"""Each kind of record that has a list: its columns, its filters, and who may change it."""

from typing import Any

from railrams.language import N_
from railrams.web.forms.moves import MoveForm
from railrams.web.forms.users import UserForm
from railrams.web.listings import Listing
from railrams.workspace import models as stored
from railrams.workspace.storage.frames import MODELS

_IMPORT_OR_ADD = N_("Import a file, or add one by hand.")
_ASSETS = ("assets", "moves")
_PARTS = ("parts", "serials", "scopes")
_BILL = ("trees", "bom", "rules")
_CODES = ("segments", "codes", "by-code")
_RUNNING = ("usage", "totals")
TABS = {
    "worksheet": N_("Worksheet"),
    "fmea-tasks": N_("Matrix and tasks"),
    "reconciliation": N_("Reconciliation"),
    "suggestions": N_("Suggestions"),
    "trees": N_("Trees"),
    "by-code": N_("Failures by segment"),
}


def _table(
    name: str, title: str, columns: str, search: str, order: str, filters: str = "", **more: Any
) -> Listing:
    """Describe one of the input tables, which engineers may change unless `more` says otherwise."""
    more = {"empty": _IMPORT_OR_ADD, "write": "engineer", "delete": "engineer"} | more
    return Listing(name, MODELS[name], title, columns, search, order, filters, **more)


LISTINGS = {
    listing.name: listing
    for listing in (
        _table(
            "events",
            N_("Events"),
            "date order asset kind status part position code delay_minutes notes",
            "asset part code mode notes serial_off serial_on order follows scope",
            "-date -id",
            "asset line part kind status date",
            write="technician",
            family=("events", "reconciliation", "suggestions"),
        ),
        _table(
            "usage",
            N_("Meter readings"),
            "date asset distance hours cycles per",
            "asset",
            "-date -id",
            "asset date",
            write="technician",
            family=_RUNNING,
        ),
        _table(
            "totals",
            N_("Period totals"),
            "period asset failures service_failures distance hours",
            "period asset",
            "-period asset",
            family=_RUNNING,
        ),
        _table(
            "assets",
            N_("Assets"),
            "asset parent type line depot in_service retired listed",
            "asset parent type line depot",
            "asset",
            "type line depot",
            family=_ASSETS,
        ),
        _table(
            "moves",
            N_("Moves"),
            "date asset parent line depot",
            "asset parent line depot",
            "-date -id",
            "asset line depot date",
            custom_form=MoveForm,
            empty=N_("Edit an asset's parent, line or depot and say from when, or import a file."),
            family=_ASSETS,
        ),
        _table(
            "scopes",
            N_("Scopes"),
            "scope part",
            "scope part",
            "scope id",
            "scope part",
            family=_PARTS,
        ),
        _table(
            "serials",
            N_("Serials"),
            "serial part supplier batch",
            "serial part supplier batch",
            "serial id",
            "part supplier",
            family=_PARTS,
        ),
        _table(
            "parts",
            N_("Parts"),
            "part name number preventive_cost failure_cost current_interval inspection_interval "
            "stock",
            "part name number",
            "part",
            family=_PARTS,
        ),
        _table(
            "bom",
            N_("Rows of the bill"),
            "type subsystem unit part part_of position quantity lru",
            "type subsystem unit part",
            "id",
            "type subsystem part",
            family=_BILL,
        ),
        _table(
            "rules",
            N_("Rule sets"),
            "view order group type subsystem unit part position",
            "view group subsystem part",
            "order id",
            "view",
            family=_BILL,
        ),
        _table(
            "segments",
            N_("Six-segment codes"),
            "value segment description chargeable",
            "value description",
            "segment value",
            "segment",
            family=_CODES,
            empty=N_("Import a list, or load the starter set under Imports."),
        ),
        _table(
            "codes",
            N_("The depot's own codes"),
            "code description subsystem chargeable",
            "code description subsystem",
            "code",
            "subsystem",
            family=_CODES,
        ),
        _table(
            "fmea",
            N_("Failure modes"),
            "mode part effect cause severity_level occurrence_level consequence",
            "mode part effect cause",
            "id",
            "part consequence",
            family=("worksheet", "fmea-tasks", "fmea"),
        ),
        _table(
            "targets", N_("Targets"), "subsystem mdbf mdbsf mtbf mtbsf weight", "subsystem", "id"
        ),
        Listing("policies", stored.Policy, N_("Policies"), "part kind", "part", "id", "kind"),
        Listing(
            "requests",
            stored.RepairRequest,
            N_("Repair requests"),
            "asset",
            "asset part note",
            "id",
            "asset part state",
        ),
        Listing(
            "orders",
            stored.WorkOrder,
            N_("Work orders"),
            "request state assignee started completed outcome",
            "request__asset__asset request__part__part findings",
            "-id",
            "request__asset state",
            empty=N_("Assign a planned request to a technician."),
        ),
        Listing(
            "guides",
            stored.Guide,
            N_("Guides"),
            "title kind part subsystem example withdrawn",
            "title part subsystem",
            "title",
            "kind part",
            empty=N_("An engineer can write procedures and diagnoses here."),
        ),
        Listing(
            "saved",
            stored.SavedAnalysis,
            N_("Saved analyses"),
            "title author created program",
            "title author",
            "-id",
            delete="engineer",
            empty=N_("Run an analysis, and save it to keep it as it is."),
        ),
        Listing(
            "tests",
            stored.DemonstrationTest,
            N_("Demonstration tests"),
            "title locked locked_by",
            "title",
            "-id",
            empty=N_("Compare plans, and then write the terms."),
        ),
        Listing(
            "imports",
            stored.Import,
            N_("Imports"),
            "name created user state",
            "name user",
            "-id",
            "state",
            read="engineer",
            empty=N_("Drop the depot's files above to begin."),
        ),
        Listing(
            "users",
            stored.User,
            N_("Users"),
            "username name role is_active last_login",
            "username name",
            "username",
            "role",
            read="administrator",
            write="administrator",
            custom_form=UserForm,
        ),
    )
}
