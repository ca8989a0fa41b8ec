"""How a view gets the workspace's results, and what it shows while there are none."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponse

from railrams.language import _
from railrams.web.access import Request
from railrams.web.rendering import page
from railrams.workspace.results.live import LiveResults, live_results
from railrams.workspace.results.queries import causes_of_no_results


def with_results(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Pass a view the results, or else say why there are none and what to do."""

    @wraps(view)
    def wrapped(request: Request, **arguments: Any) -> HttpResponse:
        results = live_results(request.site)
        if results is None:
            return page(request, "waiting.html", _("Working out the figures"))
        if results.snapshot.analysis is None:
            causes = causes_of_no_results(results.snapshot)
            return page(request, "no_results.html", _("No figures yet"), causes=causes)
        return view(request, results, **arguments)

    return wrapped


def results_if_any(request: Request) -> LiveResults | None:
    """Give the results to a page that can do without them, or None if there is no analysis."""
    results = live_results(request.site)
    return results if results and results.snapshot.analysis else None


def results_page(
    request: Request, results: LiveResults | None, title: str, **values: Any
) -> HttpResponse:
    """Render a page of sections, which says so while its results are out of date."""
    return page(request, "page.html", title, stale=results and results.stale_since, **values)
