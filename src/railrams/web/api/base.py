"""The API itself: who may call it, how it pages, and how it refuses."""

from typing import Annotated, Any

from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from ninja import Field, NinjaAPI, Schema
from ninja.errors import HttpError
from ninja.security import HttpBearer
from pydantic import BaseModel, ConfigDict

from railrams import __version__
from railrams.language import _
from railrams.notes import InputError
from railrams.workspace.models import Token, User
from railrams.workspace.storage.transactions import StaleEdit

MOST_ROWS = 1000


class Bearer(HttpBearer):
    """Admits a token with at least this role. A browser's session counts for nothing here."""

    def __init__(self, role: str) -> None:
        super().__init__()
        self.role = role

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if (found := Token.find(token)) is None:
            return None
        if not found.user.may(self.role):
            raise HttpError(
                403, _("Your role does not allow this. An administrator can change it.")
            )
        request.user = found.user
        return found.user


class Strict(BaseModel):
    """A body that refuses unknown fields, so that a misspelt one cannot pass as left out."""

    model_config = ConfigDict(extra="forbid")


class Paging(Schema):
    limit: Annotated[int, Field(ge=1, le=MOST_ROWS)] = 100
    offset: Annotated[int, Field(ge=0, le=10**9)] = 0

    @property
    def span(self) -> slice:
        return slice(self.offset, self.offset + self.limit)


class Refusal(Schema):
    """Why a request was refused, with the causes of each field at fault in `fields`."""

    detail: Any
    fields: dict[str, list[str]] = {}


class Invalid(Exception):
    def __init__(self, fields: dict[str, list[str]]) -> None:
        self.fields = fields

    @classmethod
    def of(cls, form: BaseForm) -> "Invalid":
        return cls({name: [str(cause) for cause in causes] for name, causes in form.errors.items()})


REFUSALS: dict[int, Any] = dict.fromkeys((400, 401, 403, 404, 409, 422, 503), Refusal)
api = NinjaAPI(
    title="railrams",
    version=__version__,
    urls_namespace="api",
    docs_url=None,
    auth=Bearer("administrator"),
)


@api.exception_handler(Invalid)
def _invalid(request: HttpRequest, error: Any) -> HttpResponse:
    detail = " ".join(
        f"{name}: {cause}" for name, causes in error.fields.items() for cause in causes
    )
    return api.create_response(request, {"detail": detail, "fields": error.fields}, status=422)


@api.exception_handler(InputError)
def _refused(request: HttpRequest, error: Any) -> HttpResponse:
    return api.create_response(
        request, {"detail": str(error)}, status=409 if isinstance(error, StaleEdit) else 400
    )
