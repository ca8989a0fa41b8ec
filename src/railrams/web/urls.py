"""Every address, with the least role that may read it and the least that may post to it."""

from collections.abc import Callable, Iterator
from typing import Any

from django.urls import URLPattern, path

from railrams.web.access import ANYONE, route
from railrams.web.api import api
from railrams.web.listings import Listing
from railrams.web.pages import accounts, errors
from railrams.web.pages.history import (
    changes,
    failures,
    imports,
    reconciliation,
    records,
    serials,
    suggestions,
    timelines,
)
from railrams.web.pages.maintenance import guides, plan, policies, requests, work_orders
from railrams.web.pages.results import analysis_lists, dashboard, demonstrations, drill_down, fmea
from railrams.web.record_types import LISTINGS
from railrams.web.studies import views as studies
from railrams.workspace.storage.frames import MODELS

VIEWER, TECHNICIAN, ENGINEER = "viewer", "technician", "engineer"
_DETAILS: dict[str, Callable[..., Any]] = {
    "assets": timelines.asset,
    "parts": timelines.part,
    "events": timelines.event,
    "serials": serials.serial,
}


def _record_routes(listing: Listing) -> Iterator[URLPattern]:
    name, read, write = listing.name, listing.read, listing.write
    yield route(f"{name}/", records.list_view, name, get=read, listing=listing)
    if name in _DETAILS:
        yield route(f"{name}/<int:pk>/", _DETAILS[name], f"{name}-detail", get=read)
    else:
        yield route(
            f"{name}/<int:pk>/", records.detail, f"{name}-detail", get=read, listing=listing
        )
    for pattern, action, view, role in (
        ("add", "add", records.edit, write),
        ("<int:pk>/edit", "edit", records.edit, write),
        ("<int:pk>/delete", "delete", records.delete, listing.delete),
    ):
        if role:
            yield route(
                f"{name}/{pattern}/", view, f"{name}-{action}", get=role, post=role, listing=listing
            )


urlpatterns = [
    route("healthz", accounts.health, "health", get=ANYONE),
    route("sign-in/", accounts.sign_in, "sign-in", get=ANYONE, post=ANYONE),
    route("enter/<int:pk>/<token>/", accounts.enter, "enter", get=ANYONE),
    route("sign-out/", accounts.sign_out, "sign-out", post=VIEWER),
    route("language/", accounts.language, "language", post=ANYONE),
    route("account/", accounts.account, "account", get=VIEWER, post=VIEWER),
    route("account/tokens/<int:pk>/revoke/", accounts.revoke, "revoke", post=VIEWER),
    route("", dashboard.dashboard, "dashboard", get=VIEWER),
    route("drill-down/", drill_down.drill_down, "drill-down", get=VIEWER),
    route("due/", analysis_lists.due, "due", get=VIEWER),
    route("reports/", studies.study, "monthly", get=VIEWER, post=VIEWER, kind="monthly"),
    route("reports/whole/", analysis_lists.full_report, "report", get=VIEWER),
    route("analyses/", studies.hub, "studies", get=VIEWER),
    route("analyses/lives/", studies.lives, "lives", get=VIEWER),
    route("analyses/saved/", records.list_view, "saved", get=VIEWER, listing=LISTINGS["saved"]),
    route("analyses/saved/<int:pk>/", studies.saved, "saved-detail", get=VIEWER),
    route(
        "analyses/saved/<int:pk>/delete/",
        records.delete,
        "saved-delete",
        get=ENGINEER,
        post=ENGINEER,
        listing=LISTINGS["saved"],
    ),
    route("analyses/<slug:kind>/", studies.study, "study", get=VIEWER, post=VIEWER),
    route("fmea/worksheet/", fmea.worksheet, "worksheet", get=VIEWER, post=ENGINEER),
    route("fmea/tasks/", fmea.matrix_and_tasks, "fmea-tasks", get=VIEWER),
    route("tests/", demonstrations.list_view, "tests", get=VIEWER),
    route("tests/add/", demonstrations.edit, "tests-add", get=ENGINEER, post=ENGINEER),
    route("tests/<int:pk>/", demonstrations.detail, "tests-detail", get=VIEWER),
    route("tests/<int:pk>/failures/", demonstrations.failures, "tests-failures", get=VIEWER),
    route("tests/<int:pk>/edit/", demonstrations.edit, "tests-edit", get=ENGINEER, post=ENGINEER),
    route(
        "tests/<int:pk>/start/", demonstrations.start, "tests-start", get=ENGINEER, post=ENGINEER
    ),
    route(
        "tests/<int:pk>/rule/<int:event>/",
        demonstrations.rule,
        "tests-rule",
        get=ENGINEER,
        post=ENGINEER,
    ),
    route("trees/", analysis_lists.trees, "trees", get=VIEWER),
    route("segments/failures/", analysis_lists.by_code, "by-code", get=VIEWER),
    route("data-checks/", analysis_lists.data_notes, "data-notes", get=VIEWER),
    route("events/reconciliation/", reconciliation.stored_rows, "reconciliation", get=VIEWER),
    route(
        "events/suggestions/",
        suggestions.suggestions_page,
        "suggestions",
        get=VIEWER,
        post=ENGINEER,
    ),
    route("asset/", timelines.asset_named, "asset-named", get=VIEWER),
    route("serial/", serials.serial, "serial", get=VIEWER),
    route("suggest/<kind>/", records.suggest, "suggest", get=VIEWER),
    route(
        "record-failure/",
        failures.record_failure,
        "record-failure",
        get=TECHNICIAN,
        post=TECHNICIAN,
    ),
    route(
        "record-overhaul/",
        failures.record_overhaul,
        "record-overhaul",
        get=TECHNICIAN,
        post=TECHNICIAN,
    ),
    route("policies/", policies.policies, "policies", get=VIEWER),
    route("policies/<int:pk>/", policies.policy, "policy", get=VIEWER),
    route("policies/<int:pk>/edit/", policies.edit, "policy-edit", get=ENGINEER, post=ENGINEER),
    route("policies/<int:pk>/adopt/", policies.adopt, "policy-adopt", get=ENGINEER, post=ENGINEER),
    route(
        "policies/<int:pk>/withdraw/<slug:action>/",
        policies.withdraw,
        "policy-withdraw",
        get=ENGINEER,
        post=ENGINEER,
    ),
    route("requests/", requests.list_view, "requests", get=VIEWER),
    route("requests/add/", requests.add, "requests-add", get=TECHNICIAN, post=TECHNICIAN),
    route("requests/<int:pk>/", requests.detail, "requests-detail", get=VIEWER, post=ENGINEER),
    route("plan/", plan.calendar, "plan", get=VIEWER, post=ENGINEER),
    route("plan/list/", plan.list_view, "plan-list", get=VIEWER),
    route("plan/left/", plan.not_planned_in_time, "plan-left", get=VIEWER),
    route("plan/parts/", plan.parts, "plan-parts", get=VIEWER),
    route("plan/visit/", plan.visit, "plan-visit", get=VIEWER, post=ENGINEER),
    route("orders/", work_orders.list_view, "orders", get=VIEWER),
    route("orders/<int:pk>/", work_orders.detail, "orders-detail", get=VIEWER, post=TECHNICIAN),
    route("orders/<int:pk>/start/", work_orders.start, "orders-start", post=TECHNICIAN),
    route("orders/<int:pk>/sign-off/", work_orders.sign_off, "orders-sign-off", post=ENGINEER),
    route("help/", guides.help_page, "help", get=VIEWER),
    route("guides/", guides.guides, "guides", get=VIEWER),
    route("guides/add/", guides.edit, "guides-add", get=ENGINEER, post=ENGINEER),
    route("guides/<int:pk>/", guides.guide, "guides-detail", get=VIEWER),
    route("guides/<int:pk>/edit/", guides.edit, "guides-edit", get=ENGINEER, post=ENGINEER),
    route("pictures/<int:pk>.jpg", guides.picture, "picture", get=VIEWER),
    route("imports/", imports.imports, "imports", get=ENGINEER, post=ENGINEER),
    route("imports/<int:pk>/", imports.detail, "imports-detail", get=ENGINEER, post=ENGINEER),
    route("imports/<int:pk>/rows/", imports.rows, "import-rows", get=ENGINEER),
    route("imports/files/<int:pk>/", imports.file, "import-file", get=ENGINEER),
    route("imports/starter/", imports.starter, "starter", post=ENGINEER),
    route("imports/template/", imports.template, "template", get=ENGINEER),
    route("export/", imports.export, "export", get=ENGINEER),
    route("settings/", records.settings, "settings", get=ENGINEER, post=ENGINEER),
    route("changes/", changes.changes, "changes", get=ENGINEER),
    *(each for name in (*MODELS, "users") for each in _record_routes(LISTINGS[name])),
    path("api/v1/", api.urls),
]
handler400, handler403, handler404, handler500 = (
    errors.bad_request,
    errors.forbidden,
    errors.not_found,
    errors.failed,
)
