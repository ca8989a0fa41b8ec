"""A route for each study. Its body is the request, and its answer that of the command's --json."""

from base64 import b64decode
from collections.abc import Sequence
from contextlib import ExitStack
from io import BytesIO
from pathlib import Path
from typing import Annotated, Any, Self

from django.http import HttpResponse
from pydantic import ConfigDict, Field, create_model, model_validator

from railrams.language import N_, _
from railrams.notes import InputError, problem, refusal
from railrams.report.render.outputs import write_result_json
from railrams.setting_names import Setting, as_argument, naming_settings
from railrams.studies.base import options
from railrams.studies.base.study import Context, Study
from railrams.studies.catalogue import STUDIES
from railrams.tables.formats.files import storable_name
from railrams.web.access import Request
from railrams.web.api.base import REFUSALS, Bearer, Strict, api
from railrams.web.forms.setting_labels import in_workspace
from railrams.web.studies.limits import MOST_GROUPS, bounded
from railrams.web.studies.own_tables import BASE64, OwnTable, as_files
from railrams.workspace.results.depot import StoredDepot

_MOST_ITEMS = 100
_STATUSES = {"busy": 503, "no-figures": 409}


class File(Strict):
    """A file's name, with its content as `text` or, for a workbook, as `base64`."""

    name: str
    text: str | None = None
    base64: Annotated[str | None, Field(pattern=f"^{BASE64}$")] = None

    @model_validator(mode="after")
    def _has_one_content(self) -> Self:
        if (self.text is None) == (self.base64 is None):
            raise ValueError(_("Give either text or base64."))
        return self

    def table(self) -> OwnTable:
        content = (
            b64decode(self.base64) if self.base64 else (self.text or "").encode(errors="replace")
        )
        return OwnTable(storable_name(self.name), content)


class _Body(Strict):
    model_config = ConfigDict(allow_inf_nan=False)


def _declared(field: options.Field) -> tuple[Any, Any]:
    """Give a field's type and default as pydantic reads them. Files are sent, never named."""
    option, kind = field.option, field.annotation
    item: Any = File if field.item is Path else field.item
    if item in (int, float):
        item = Annotated[item, Field(ge=option.between[0], le=option.between[1])]
    if field.item is kind:
        kind = kind if field.repeatable else item
    else:
        kind = list[item] if field.repeatable else item | None
    limits: dict[str, Any] = {}
    if field.repeatable:
        most = _MOST_ITEMS if field.takes_several else 1
        limits = {"min_length": int(field.required), "max_length": most}
    default = ... if field.required else field.default
    return kind, Field(default, description=option.help, **limits)


def _run(study: type[Study], body: _Body, depot: StoredDepot) -> bytes:
    fields = options.fields_of(study, "api")
    values = {f.name: getattr(body, f.name) for f in fields if f.name in body.model_fields_set}
    with ExitStack() as stack, bounded():
        for field in fields:
            if field.item is Path and (sent := values.get(field.name)):
                values[field.name] = _saved(field, sent, values.get("encoding"), stack)
        request = study.of(values)
        _refuse_unused(request, [f for f in fields if values.get(f.name) not in (None, [], {})])
        result = request.run(Context(depot, most_groups=MOST_GROUPS))
        write_result_json(result, stream := BytesIO())
    return stream.getvalue()


def _saved(
    field: options.Field, sent: Any, encoding: str | None, stack: ExitStack
) -> Sequence[Path] | Path:
    tables = [file.table() for file in (sent if field.repeatable else [sent])]
    if len({table.name.casefold() for table in tables}) < len(tables):
        raise refusal("bad-option", N_("Give each file its own name."), about=Setting(field.name))
    for table in tables if field.name != "scales" else ():
        table.checked_sheets(encoding)
    paths = stack.enter_context(as_files(tables))
    return paths if field.repeatable else paths[0]


def _refuse_unused(request: Study, given: Sequence[options.Field]) -> None:
    """A page hides the fields of other kinds of data. Here they must not pass unnoticed."""
    template = N_("{option} is of no use with the other fields that were given.")
    if unused := [field.name for field in given if not field.is_for(request.source)]:
        raise InputError(*(problem("bad-option", template, option=Setting(n)) for n in unused))


def _add_route(name: str, study: type[Study]) -> None:
    declared: dict[str, Any] = {f.name: _declared(f) for f in options.fields_of(study, "api")}
    schema = create_model(f"{name.title()}Study", __base__=_Body, **declared)

    def run(request: Request, body: schema) -> HttpResponse:  # type: ignore[valid-type]
        elsewhere = in_workspace if not getattr(body, "files", None) else lambda *_asked: None

        def namer(setting: str, value: str) -> str | None:
            return as_argument(setting, value) if setting in declared else elsewhere(setting, value)

        with naming_settings(namer):
            try:
                content = _run(study, body, StoredDepot(request.site))
            except InputError as error:
                at_fault: dict[str, list[str]] = {}
                for note in error.notes:
                    if field := next((n for n in note.text.settings if n in declared), None):
                        at_fault.setdefault(field, []).append(note.describe())
                status = _STATUSES.get(error.notes[0].code, 400)
                answer = {"detail": str(error), "fields": at_fault}
                return api.create_response(request, answer, status=status)
        return HttpResponse(content, content_type="application/json")

    api.post(
        f"/studies/{name}",
        auth=Bearer("viewer"),
        response={200: dict[str, Any], **REFUSALS},
        operation_id=f"study_{name}",
        url_name=f"study-{name}",
        summary=study.__doc__,
        tags=["studies"],
    )(run)


for _name, _study in STUDIES.items():
    _add_route(_name, _study)
