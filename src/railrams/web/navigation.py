"""The ways from page to page: the menu, tabs, actions, and where to go next."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from railrams.language import N_, _
from railrams.web.access import Request

_MENU = {
    N_("Fleet"): [
        ("dashboard", N_("Dashboard"), "viewer"),
        ("drill-down", N_("Drill-down"), "viewer"),
        ("due", N_("Due list"), "viewer"),
        ("monthly", N_("Reports"), "viewer"),
    ],
    N_("Engineering"): [
        ("studies", N_("Analyses"), "viewer"),
        ("worksheet", "FMEA", "viewer"),
        ("tests", N_("Demonstration tests"), "viewer"),
    ],
    N_("Maintenance"): [
        ("policies", N_("Policies"), "viewer"),
        ("requests", N_("Repair requests"), "viewer"),
        ("plan", N_("Plan"), "viewer"),
        ("orders", N_("Work orders"), "viewer"),
        ("help", N_("Fault finding"), "viewer"),
        ("guides", N_("Guides"), "viewer"),
    ],
    N_("History"): [
        ("events", N_("Events"), "viewer"),
        ("usage", N_("Meter readings"), "viewer"),
        ("imports", N_("Imports"), "engineer"),
        ("data-notes", N_("Data checks"), "viewer"),
    ],
    N_("Master data"): [
        ("assets", N_("Assets"), "viewer"),
        ("parts", N_("Parts"), "viewer"),
        ("trees", N_("Bill of materials"), "viewer"),
        ("segments", N_("Failure codes"), "viewer"),
        ("targets", N_("Targets"), "viewer"),
    ],
    N_("Workspace"): [
        ("settings", N_("Settings"), "engineer"),
        ("changes", N_("Changes"), "engineer"),
        ("users", N_("Users"), "administrator"),
    ],
}

# Sister pages, and the entry that each belongs to.
_MENU_ENTRY_OF = {
    "bom": "trees",
    "rules": "trees",
    "codes": "segments",
    "totals": "usage",
    "moves": "assets",
    "scopes": "parts",
    "serials": "parts",
    "serial": "parts",
    "fmea": "worksheet",
}


class NavLink(NamedTuple):
    """A link in the menu or in a row of tabs."""

    href: str
    text: str
    current: bool


class Action(NamedTuple):
    """A link, or a button that posts, beside a page's title.

    It shows only to those with its `role`.
    """

    text: str
    href: str
    role: str = "viewer"
    primary: bool = False
    post: bool = False


def menu(request: Request) -> dict[str, list[NavLink]]:
    """Give the links that the user may follow, under their headings."""
    hrefs = {name: reverse(name) for entries in _MENU.values() for name, _text, _role in entries}
    above = [
        href
        for href in hrefs.values()
        if request.path.startswith(href) and (href != "/" or request.path == "/")
    ]
    here = max(
        above, key=len, default=hrefs.get(_MENU_ENTRY_OF.get(request.path.split("/")[1], ""))
    )
    groups = {
        _(title): [
            NavLink(hrefs[name], _(text), hrefs[name] == here)
            for name, text, role in entries
            if request.user.may(role)
        ]
        for title, entries in _MENU.items()
    }
    return {title: entries for title, entries in groups.items() if entries}


def report_tabs(here: str) -> list[NavLink]:
    """Give the tabs of the two reports, with `here` as the current one."""
    return [
        NavLink(reverse("monthly"), _("Monthly reliability report"), here == "monthly"),
        NavLink(reverse("report"), _("The whole analysis"), here != "monthly"),
    ]


def next_url(request: Request, default: str = "/") -> str:
    """Give the address that the request names as `next`, if that is on this site."""
    asked = request.POST.get("next") or request.GET.get("next") or ""
    return (
        asked if asked.startswith("/") and url_has_allowed_host_and_scheme(asked, None) else default
    )
