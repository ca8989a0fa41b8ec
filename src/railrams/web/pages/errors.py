"""What a user sees when a request cannot be served."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from railrams.language import _
from railrams.notes import InputError, Note
from railrams.workspace.storage.transactions import StaleEdit


def _error(
    request: HttpRequest, status: int, title: str, text: str, notes: tuple[Note, ...] = ()
) -> HttpResponse:
    """Show an error as a page, or as JSON to the API.

    It needs neither the database nor a signed-in user, since either may be the fault.
    """
    if request.path.startswith("/api/"):
        return JsonResponse(
            {"detail": " ".join([text, *(note.describe() for note in notes)]).strip()},
            status=status,
        )
    values = {"title": title, "text": text, "notes": notes}
    return HttpResponse(render_to_string("error.html", values), status=status)


def bad_request(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    text = _(
        "The request was too large, badly formed, or for an address that this server does not have."
    )
    return _error(request, 400, _("That request cannot be used"), text)


def forbidden(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    text = _("Your role does not allow this. An administrator can change it.")
    return _error(request, 403, _("Not allowed"), text)


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    text = _("There is no such page or record. It may have been deleted.")
    return _error(request, 404, _("Not found"), text)


def failed(request: HttpRequest) -> HttpResponse:
    """Answer 500, for a fault in the program."""
    return _error(request, 500, _("Something went wrong"), _("The server's log has the details."))


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    text = _("Nothing was saved. Go back, reload the page and send it again.")
    return _error(request, 403, _("The form has expired"), text)


def locked_out(request: HttpRequest, *_details: Any) -> HttpResponse:
    return _error(request, 429, _("Too many failed sign-ins"), _("Try again in 15 minutes."))


def unavailable(request: HttpRequest) -> HttpResponse:
    """Answer 503, for a database that cannot be used."""
    text = _("It may be busy, restarting or out of disk space. Go back and try again in a moment.")
    response = _error(request, 503, _("The database cannot be used just now"), text)
    response["Retry-After"] = "10"
    return response


def refused(request: HttpRequest, error: InputError) -> HttpResponse:
    """Show why input was refused: 409 for a stale edit, and otherwise 400."""
    status = 409 if isinstance(error, StaleEdit) else 400
    return _error(request, status, _("That could not be done"), "", error.notes)
