"""Who may open what. A route that states no rule is closed to everyone."""

from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import urlencode

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse
from django.utils.deprecation import MiddlewareMixin

from railrams.workspace.models import User, Workspace

ANYONE = "anyone"
View = TypeVar("View", bound=Callable[..., HttpResponseBase])


class Request(HttpRequest):
    """A request as a view gets it: past the gate, and with the workspace's settings as `site`."""

    user: User
    site: Workspace  # type: ignore[assignment]


def route(
    pattern: str,
    view: Callable[..., HttpResponseBase],
    name: str,
    *,
    get: str | None = None,
    post: str | None = None,
    **given: Any,
) -> URLPattern:
    """Give an address its view, and the least role that may `get` it or `post` to it.

    A method that is left out is not served. Other arguments are passed on to the view.
    """

    def with_roles(request: Request, **arguments: Any) -> HttpResponseBase:
        return view(request, **given, **arguments)

    roles = {"GET": get, "HEAD": get, "POST": post}
    vars(with_roles)["roles"] = {method: role for method, role in roles.items() if role}
    return path(pattern, with_roles, name=name)


class Gate(MiddlewareMixin):
    """The middleware that holds each page to the roles of its route.

    The API checks its own tokens, so it passes.
    """

    def process_view(
        self, request: Request, view: Callable[..., Any], *_arguments: Any
    ) -> HttpResponse | None:
        if request.resolver_match and request.resolver_match.namespace == "api":
            return None
        roles: dict[str, str] = getattr(view, "roles", {})
        if roles and request.method not in roles:
            return HttpResponse(status=405, headers={"Allow": ", ".join(roles)})
        role = roles.get(request.method or "")
        if role == ANYONE:
            return None
        if not request.user.is_authenticated:
            back = urlencode({"next": request.get_full_path()}) if "GET" in roles else ""
            if request.headers.get("HX-Request"):
                return HttpResponse(status=204, headers={"HX-Refresh": "true"})
            return redirect(f"{reverse('sign-in')}?{back}")
        if role is None or not request.user.may(role):
            raise PermissionDenied
        return None
