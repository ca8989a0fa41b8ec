"""Reading and writing each kind of record, under the same rules as its pages."""

# The schemas are made from the models when the program starts, so they are no static types.
# mypy: disable-error-code="valid-type"

from typing import Annotated, Any

from django.shortcuts import get_object_or_404
from ninja import Body, Field, Header, Query, Schema, Status
from pydantic import create_model

from railrams.language import _
from railrams.web.access import Request
from railrams.web.api.base import REFUSALS, Bearer, Invalid, Paging, api
from railrams.web.api.record_json import as_json, created, input_schema, saved, schema_of
from railrams.web.list_pages import searched
from railrams.web.record_types import LISTINGS, Listing
from railrams.workspace.models import Record
from railrams.workspace.records.editing import delete_record
from railrams.workspace.results.live import refresh_soon
from railrams.workspace.storage.frames import MODELS
from railrams.workspace.storage.transactions import changing, check_version

_MOST_AT_ONCE = 200
_Key = Annotated[str | None, Header(alias="Idempotency-Key", max_length=190, pattern="^[ -~]+$")]


def add_reading(listing: Listing) -> Any:
    name, shape, reader = listing.name, schema_of(listing.model), Bearer(listing.read)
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

    @api.get(
        f"/{name}",
        auth=reader,
        response={200: paged, **REFUSALS},
        operation_id=f"list_{name}",
        tags=[name],
        summary="List",
    )
    def many(request: Request, query: Query[asked]) -> dict[str, Any]:
        """In the order of entry. `after` gives those whose id is higher."""
        given: Any = query
        if unknown := request.GET.keys() - asked.model_fields:
            cause = _("This list takes: {names}.", names=", ".join(asked.model_fields))
            raise Invalid({key: [cause] for key in sorted(unknown)})
        found = listing.filter_set(
            request.GET, listing.rows().order_by("id").filter(id__gt=given.after)
        )
        if not found.is_valid():
            raise Invalid({key: list(causes) for key, causes in found.errors.items()})
        rows = searched(found.qs, (given.q or "").split()[:8], listing.searched)
        return {"count": rows.count(), "items": [as_json(row) for row in rows[given.span]]}

    @api.get(
        f"/{name}/{{int:id}}",
        auth=reader,
        response={200: shape, **REFUSALS},
        operation_id=f"get_{name}",
        tags=[name],
        summary="Read",
    )
    def one(request: Request, id: int) -> dict[str, Any]:
        return as_json(get_object_or_404(listing.model, pk=id))

    return shape


def add_writing(listing: Listing, shape: Any) -> None:
    name, writer = listing.name, Bearer(str(listing.write))
    new, changed = input_schema(listing, change=False), input_schema(listing, change=True)
    usual: dict[str, Any] = {"auth": writer, "tags": [name]}

    @api.post(
        f"/{name}",
        response={200: shape, 201: shape, **REFUSALS},
        operation_id=f"add_{name}",
        summary="Add",
        **usual,
    )
    def add(request: Request, body: Body[new], key: _Key = None) -> Any:
        """A second sending adds nothing, and answers 200 with the first."""
        with changing(request.user):
            is_new, record = created(listing, dict(body), request.user, key)
        refresh_soon()
        return Status(201 if is_new else 200, as_json(record))

    @api.patch(
        f"/{name}/{{int:id}}",
        response={200: shape, **REFUSALS},
        operation_id=f"change_{name}",
        summary="Change",
        **usual,
    )
    def change(request: Request, id: int, body: Body[changed]) -> Any:
        """Give the `version` that was read. If it has moved on, the answer is 409."""
        given: Any = body
        with changing(request.user):
            values = as_json(get_object_or_404(listing.model, pk=id)) | given.model_dump(
                exclude_unset=True
            )
            record = saved(listing.form, values, request.user, id)
        refresh_soon()
        return as_json(record)

    @api.delete(
        f"/{name}/{{int:id}}",
        auth=Bearer(str(listing.delete)),
        response={204: None, **REFUSALS},
        operation_id=f"delete_{name}",
        tags=[name],
        summary="Delete",
    )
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
            response={200: list[shape], **REFUSALS},
            operation_id=f"add_many_{name}",
            summary="Add several",
            **usual,
        )
        def add_many(request: Request, body: Body[several], key: _Key = None) -> Any:
            """All or none. A second sending adds nothing."""
            records: list[Record] = []
            with changing(request.user):
                for n, each in enumerate(body):
                    try:
                        records.append(
                            created(
                                listing, dict(each), request.user, key and f"{key}#{n}", records
                            )[1]
                        )
                    except Invalid as error:
                        raise Invalid(
                            {f"{n}.{field}": causes for field, causes in error.fields.items()}
                        ) from None
            refresh_soon()
            return [as_json(record) for record in records]


for _table in MODELS:
    add_writing(LISTINGS[_table], add_reading(LISTINGS[_table]))
