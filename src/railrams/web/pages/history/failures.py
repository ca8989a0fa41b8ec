"""The pages on which a failure or an overhaul is recorded."""

from django.http import HttpResponse

from railrams.language import _
from railrams.web.access import Request
from railrams.web.forms.failures import FailureForm
from railrams.web.forms.overhauls import OverhaulForm
from railrams.web.record_pages import form_page
from railrams.web.rendering import url


def record_failure(request: Request) -> HttpResponse:
    """Show the form for a failure, or save it.

    As the asset and the part are chosen, the page asks for itself again to get their choices.
    """
    return form_page(
        request,
        FailureForm,
        None,
        _("Record a failure"),
        lambda event: url("events-detail", event.pk),
        "failure.html",
    )


def record_overhaul(request: Request) -> HttpResponse:
    """Show the form for an overhaul or a modification, or save it."""
    return form_page(
        request,
        OverhaulForm,
        None,
        _("Record an overhaul"),
        lambda event: url("events-detail", event.pk),
        lead=_("An overhaul renews the parts in its scope, on the asset and on those inside it."),
    )
