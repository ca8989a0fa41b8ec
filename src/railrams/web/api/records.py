"""The routes that read and write each kind of record, under the same rules as its pages."""

# The schemas are made from the models when the program starts, so they are no static types.
# mypy: disable-error-code="valid-type"

from typing import Annotated, Any

from django.shortcuts import get_object_or_404
from ninja import Body, Field, Header, Query, Schema, Status
from pydantic import create_model

from railrams.language import _
from railrams.web.access import Request
from railrams.web.api.base import REFUSALS, Bearer, Invalid, Paging, api
from railrams.web.api.record_json import add_once, as_json, input_schema, save_json, schema_of
from railrams.web.list_pages import search_rows
from railrams.web.listings import Listing
from railrams.web.record_types import LISTINGS
from railrams.workspace.models import Record
from railrams.workspace.records.editing import delete_record
from railrams.workspace.results.live import refresh_soon
from railrams.workspace.storage.frames import MODELS
from railrams.workspace.storage.transactions import changing, check_version

_MOST_AT_ONCE = 200
_Key = Annotated[str | None, Header(alias="Idempotency-Key", max_length=190, pattern="^[ -~]+$")]


def _options(
    name: str, verb: str, summary: str, role: str, answers: dict[int, Any]
) -> dict[str, Any]:
    """Give a route's least role, its answers by status, and its names in the OpenAPI schema."""
    names = {"operation_id": f"{verb}_{name}", "tags": [name], "summary": summary}
    return {"auth": Bearer(role), "response": answers | REFUSALS, **names}


def add_read_routes(listing: Listing) -> Any:
    """Add the routes that list and read one kind of record, and give its schema."""
    name, shape = listing.name, schema_of(listing.model)
    filters: dict[str, Any] = dict.fromkeys(
        ("q", *listing.filter_set.base_filters), (str | None, None)
    )
    asked = create_model(
        f"{shape.__name__}Query",
        __base__=Paging,
        after=(Annotated[int, Field(ge=0, le=2**62)], 0),
        **filters,
    )
    paged = create_model(
        f"{shape.__name__}Page", __base__=Schema, count=(int, ...), items=(list[shape], ...)
    )

    @api.get(f"/{name}", **_options(name, "list", "List", listing.read, {200: paged}))
    def many(request: Request, query: Query[asked]) -> dict[str, Any]:
        """List records in the order of entry. `after` gives those whose id is higher."""
        given: Any = query
        if unknown := request.GET.keys() - asked.model_fields:
            cause = _("This list takes: {names}.", names=", ".join(asked.model_fields))
            raise Invalid({key: [cause] for key in sorted(unknown)})
        found = listing.filter_set(
            request.GET, listing.rows().order_by("id").filter(id__gt=given.after)
        )
        if not found.is_valid():
            raise Invalid({key: list(causes) for key, causes in found.errors.items()})
        rows = search_rows(found.qs, given.q, listing.search_fields)
        return {"count": rows.count(), "items": [as_json(row) for row in rows[given.span]]}

    @api.get(f"/{name}/{{int:id}}", **_options(name, "get", "Read", listing.read, {200: shape}))
    def one(request: Request, id: int) -> dict[str, Any]:
        return as_json(get_object_or_404(listing.model, pk=id))

    return shape


def add_write_routes(listing: Listing, shape: Any) -> None:
    """Add the routes that add, change and delete one kind of record."""
    name, writer, deleter = listing.name, str(listing.write), str(listing.delete)
    new, changed = input_schema(listing, change=False), input_schema(listing, change=True)

    @api.post(f"/{name}", **_options(name, "add", "Add", writer, {200: shape, 201: shape}))
    def add(request: Request, body: Body[new], key: _Key = None) -> Any:
        """Add a record. A second sending adds nothing, and answers 200 with the first."""
        with changing(request.user):
            is_new, record = add_once(listing, dict(body), request.user, key)
        refresh_soon()
        return Status(201 if is_new else 200, as_json(record))

    @api.patch(f"/{name}/{{int:id}}", **_options(name, "change", "Change", writer, {200: shape}))
    def change(request: Request, id: int, body: Body[changed]) -> Any:
        """Change a record.

        Give the `version` that was read; if it has moved on, the answer is 409.
        """
        given: Any = body
        with changing(request.user):
            values = as_json(get_object_or_404(listing.model, pk=id)) | given.model_dump(
                exclude_unset=True
            )
            record = save_json(listing.form, values, request.user, id)
        refresh_soon()
        return as_json(record)

    @api.delete(f"/{name}/{{int:id}}", **_options(name, "delete", "Delete", deleter, {204: None}))
    def delete(request: Request, id: int, version: int) -> Any:
        with changing(request.user):
            record = get_object_or_404(listing.model, pk=id)
            check_version(record, version)
            delete_record(record)
        refresh_soon()
        return Status(204, None)

    if name in ("events", "usage"):
        several = Annotated[list[new], Field(max_length=_MOST_AT_ONCE)]

        @api.post(
            f"/{name}/batch",
            **_options(name, "add_many", "Add several", writer, {200: list[shape]}),
        )
        def add_many(request: Request, body: Body[several], key: _Key = None) -> Any:
            """Add all these records or none. A second sending adds nothing."""
            records: list[Record] = []
            with changing(request.user):
                for n, each in enumerate(body):
                    try:
                        row_key = key and f"{key}#{n}"
                        records.append(
                            add_once(listing, dict(each), request.user, row_key, records)[1]
                        )
                    except Invalid as error:
                        raise Invalid(
                            {f"{n}.{field}": causes for field, causes in error.fields.items()}
                        ) from None
            refresh_soon()
            return [as_json(record) for record in records]


for _table in MODELS:
    add_write_routes(LISTINGS[_table], add_read_routes(LISTINGS[_table]))
