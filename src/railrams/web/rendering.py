"""Rendering a page: the templates' environment, and the addresses that pages link to."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from zlib import crc32

from django.contrib.messages import get_messages
from django.contrib.staticfiles import finders
from django.http import HttpResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.urls import reverse
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from railrams import __version__
from railrams.language import _, current_language
from railrams.notes import Place
from railrams.report.render.document import Section
from railrams.report.render.note_sheets import NOTE_LEVELS
from railrams.web.access import Request
from railrams.web.navigation import Action, menu
from railrams.web.values import shown
from railrams.workspace.storage.frames import MODELS


def url(name: str, /, *arguments: object, **query: object) -> str:
    """Give the address of a named route, with a query. A value of None is left out."""
    given = {key: value for key, value in query.items() if value is not None}
    return reverse(name, args=arguments) + (f"?{urlencode(given)}" if given else "")


def with_query(request: Request, **changes: object) -> str:
    """Give this page's address with its query changed. None takes a parameter out."""
    query = request.GET.copy()
    for name, value in changes.items():
        query.setlist(name, [] if value is None else [str(value)])
    return f"{request.path}?{query.urlencode()}"


def place_of(place: Place) -> str:
    """Show a note's place, as a link if it is a stored record."""
    if place.source not in MODELS or place.row is None:
        return str(place)
    name = f"{MODELS[place.source]._meta.verbose_name} {place.row}"
    link = Markup('<a href="{}">{}</a>').format(url(f"{place.source}-detail", place.row), name)
    return link + (f": {place.value}" if place.value else "")


@cache
def _static_url(name: str) -> str:
    """Give a static file an address that changes with its content, so browsers may keep it."""
    return f"{static(name)}?{crc32(Path(str(finders.find(name))).read_bytes()):x}"


def environment(**options: Any) -> Environment:
    """Make the Jinja environment, with the names that every template may use."""
    options |= {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    made = Environment(**options)
    made.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    made.globals |= {
        "_": _,
        "asset": _static_url,
        "kind": lambda block: type(block).__name__,
        "language": current_language,
        "menu": menu,
        "messages": get_messages,
        "note_levels": NOTE_LEVELS,
        "place_of": place_of,
        "records": None,
        "shown": shown,
        "url": url,
        "version": __version__,
        "with_query": with_query,
    }
    return made


def page(
    request: Request, template: str, title: str, /, status: int = 200, **values: Any
) -> HttpResponse:
    """Render a template as a page.

    Every page may have a `lead`, a `trail` of pages above it, `actions`, `sections`, and the time
    since which its results are `stale`.
    """
    usual: dict[str, Any] = {
        "lead": "",
        "trail": (),
        "actions": (),
        "sections": (),
        "stale": None,
        "own_data": False,
    }
    return render(request, template, usual | values | {"title": title}, status=status)


def non_empty(sections: Iterable[Section | None]) -> list[Section]:
    """Drop the sections that have nothing to show."""
    return [section for section in sections if section and section.blocks]


def download_actions(request: Request) -> list[Action]:
    """Give the links that download this page's report and its workbook."""
    texts = {"html": _("Download the report"), "xlsx": _("Download the workbook")}
    return [Action(text, with_query(request, download=kind)) for kind, text in texts.items()]
