"""Every route, for every role and for nobody."""

import re

import pytest
from django.test import Client
from django.urls import get_resolver, path
from workspaces import PASSWORD

from railrams.web import urls
from railrams.web.api.base import api
from railrams.web.pages.accounts import sign_in_link
from railrams.workspace.models import Token, User
from railrams.workspace.models.accounts import ROLES

ORDER = [None, *ROLES]
OPEN = {"health", "sign-in", "enter", "language"}
# All that a viewer or a technician may post to. Everything else takes an engineer or more.
POSTS = {
    "viewer": {"sign-out", "account", "revoke", "monthly", "study"},
    "technician": {
        "record-failure",
        "record-overhaul",
        "events-add",
        "events-edit",
        "usage-add",
        "usage-edit",
        "requests-add",
        "orders-detail",
        "orders-start",
    },
}


def pages():
    return [each for each in get_resolver().url_patterns if getattr(each, "namespace", "") != "api"]


def address(pattern):
    return "/" + re.sub("<[^>]+>", "1", str(pattern.pattern))


def test_the_rules_are_the_intended_ones():
    roles = {each.name: each.callback.roles for each in pages()}
    assert {name for name, own in roles.items() if "anyone" in own.values()} == OPEN
    for role, names in POSTS.items():
        assert {name for name, own in roles.items() if own.get("POST") == role} == names
    assert {role for name, own in roles.items() if "users" in name for role in own.values()} == {
        "administrator"
    }


# An administrator opens every page, so only that walk is repeated on PostgreSQL.
@pytest.mark.parametrize(
    "role",
    [*(pytest.param(role, marks=pytest.mark.of_forms) for role in ORDER[:-1]), ORDER[-1]],
)
def test_every_page_keeps_its_rule(small, as_role, role):
    for pattern in pages():
        roles = pattern.callback.roles
        assert roles, f"{pattern.name} states no rule"
        for method in "GET", "POST", "DELETE":
            answer = (as_role(role) if role else Client()).generic(method, address(pattern))
            to_sign_in = answer.get("Location", "").startswith("/sign-in/?")
            where = method, pattern.name, answer.status_code
            if method not in roles:
                assert answer.status_code == 405, where
            elif roles[method] == "anyone" or ORDER.index(role) >= ORDER.index(roles[method]):
                assert answer.status_code in (200, 302, 400, 404, 409) and not to_sign_in, where
            else:
                assert answer.status_code == 403 if role else to_sign_in, where


@pytest.mark.parametrize("role", ORDER)
def test_every_api_operation_keeps_its_rule(small, call, role):
    operations = [
        (route, each)
        for route, view in api.default_router.path_operations.items()
        for each in view.operations
    ]
    assert len(operations) > 50
    for route, operation in operations:
        assert operation.auth_param.role, f"{route} states no rule"
        answer = call(operation.methods[0].lower(), re.sub("{[^}]+}", "1", route[1:]), {}, role)
        allowed = ORDER.index(role) >= ORDER.index(operation.auth_param.role)
        refusal = None if allowed else 403 if role else 401
        assert (answer.status_code if answer.status_code in (401, 403) else None) == refusal, route


def test_a_route_with_no_rule_is_closed(as_role, settings):
    class Unruled:
        urlpatterns = (*urls.urlpatterns, path("forgotten/", lambda request: 1 / 0))

    settings.ROOT_URLCONF = Unruled
    assert as_role("administrator").get("/forgotten/").status_code == 403


def test_repeated_failed_sign_ins_are_throttled(site, client):
    answers = [
        client.post("/sign-in/", {"username": "viewer", "password": each}).status_code
        for each in ["wrong"] * 5 + [PASSWORD]
    ]
    assert answers == [200] * 4 + [429] * 2


def test_signing_in_leads_nowhere_else(site, client):
    answer = client.post(
        "/sign-in/?next=//elsewhere.example/", {"username": "viewer", "password": PASSWORD}
    )
    assert answer["Location"] == "/"


def test_a_link_signs_in_once(engineer):
    link = sign_in_link(engineer)
    assert [Client().get(link, follow=True).request["PATH_INFO"] for _ in "12"] == [
        "/",
        "/sign-in/",
    ]


def test_a_post_needs_its_csrf_token_and_pages_carry_a_policy(engineer):
    client = Client(enforce_csrf_checks=True)
    client.force_login(engineer, "django.contrib.auth.backends.ModelBackend")
    assert client.post("/parts/add/", {"part": "x"}).status_code == 403
    assert "default-src 'self'" in client.get("/")["Content-Security-Policy"]


def test_a_session_is_no_token_and_a_token_can_be_revoked(small, as_role, call):
    assert as_role("administrator").get("/api/v1/events").status_code == 401
    assert call("get", "events").status_code == 200
    token = Token.objects.get()
    assert as_role("viewer").post(f"/account/tokens/{token.pk}/revoke/").status_code == 404
    as_role("engineer").post(f"/account/tokens/{token.pk}/revoke/")
    assert call("get", "events").status_code == 401


def test_the_last_administrator_stays(as_role):
    user = User.objects.get(username="administrator")
    given = {
        "username": "administrator",
        "role": "viewer",
        "is_active": "on",
        "version": user.version,
    }
    assert (
        "at least one administrator"
        in as_role("administrator").post(f"/users/{user.pk}/edit/", given).text
    )
