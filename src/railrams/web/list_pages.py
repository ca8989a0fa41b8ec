"""Lists that can be searched, filtered, sorted, paged and exported, from a query or a frame."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any

import polars as pl
from django import forms
from django.core.paginator import Page, Paginator
from django.db.models import F, Q, QuerySet
from django.http import HttpResponse

from railrams.report.render.document import Cell, Table
from railrams.web.access import Request
from railrams.web.downloads import csv_download
from railrams.web.rendering import page

PAGE_ROWS, _MOST_WORDS = 50, 8


@dataclass(frozen=True)
class Col:
    """A column of a list.

    `key` is what it sorts by, if anything, and `show` gives a row's cell.
    """

    key: str | None
    header: str
    show: Callable[[Any], str | Cell]
    numeric: bool = False


def _words(text: str | None) -> list[str]:
    return (text or "").split()[:_MOST_WORDS]


def _sorting(request: Request, columns: Sequence[Col]) -> tuple[str | None, bool]:
    asked = request.GET.get("sort", "")
    key = next((c.key for c in columns if c.key == asked.removeprefix("-")), None)
    return key, asked.startswith("-")


def search_rows(rows: QuerySet[Any], text: str | None, fields: Sequence[str]) -> QuerySet[Any]:
    """Keep the rows in which each word of the text occurs in one of the fields."""
    for word in _words(text) if fields else ():
        rows = rows.filter(reduce(or_, (Q(**{f"{name}__icontains": word}) for name in fields)))
    return rows


def search_and_sort(
    request: Request, rows: QuerySet[Any], columns: Sequence[Col], search: Sequence[str]
) -> QuerySet[Any]:
    """Apply the search and the sort order that the address asks for."""
    key, descending = _sorting(request, columns)
    rows = search_rows(rows, request.GET.get("q"), search)
    if key:
        rows = rows.order_by(
            F(key).desc(nulls_last=True) if descending else F(key).asc(nulls_last=True), "-id"
        )
    return rows


def _cells(rows: Iterable[Any], columns: Sequence[Col]) -> list[list[str | Cell]]:
    return [[column.show(row) for column in columns] for row in rows]


def as_table(rows: Iterable[Any], columns: Sequence[Col], caption: str = "") -> Table:
    """Lay rows out as a table for a section of a page."""
    text_columns = [n for n, column in enumerate(columns) if not column.numeric]
    return Table([str(c.header) for c in columns], _cells(rows, columns), 1, text_columns, caption)


def list_download(name: str, rows: QuerySet[Any], columns: Sequence[Col]) -> HttpResponse:
    """Download a whole list as CSV, with the text that its page shows."""
    texts = [
        [getattr(cell := column.show(row), "text", cell) for column in columns]
        for row in rows.iterator(2000)
    ]
    schema = dict.fromkeys((str(c.header) for c in columns), pl.String)
    return csv_download(name, pl.DataFrame(texts, schema, orient="row"))


def list_page(
    request: Request,
    title: str,
    rows: Any,
    columns: Sequence[Col],
    /,
    filters: forms.BaseForm | None = None,
    template: str = "list.html",
    **values: Any,
) -> HttpResponse:
    """Show one page of a list.

    Among the `values`, `empty` says what to do where there is nothing, and `tabs` lead to sister
    lists.
    """
    shown: Page[Any] = Paginator(rows, PAGE_ROWS).get_page(request.GET.get("page"))
    narrowed = any(value for name, value in request.GET.items() if name not in ("page", "sort"))
    listed: dict[str, Any] = {
        "empty": "",
        "tabs": (),
        "columns": columns,
        "rows": _cells(shown, columns),
        "shown_page": shown,
        "filters": filters,
        "narrowed": narrowed,
        "kept": [
            (k, v)
            for k, v in request.GET.items()
            if k not in ("q", "page", *(filters.fields if filters else ()))
        ],
    }
    return page(request, template, title, **listed | values)


class _FrameRows:
    """A frame in the shape that Django's paginator takes."""

    def __init__(self, frame: pl.DataFrame) -> None:
        self.frame = frame

    def __len__(self) -> int:
        return self.frame.height

    def __getitem__(self, span: slice) -> list[dict[str, Any]]:
        return self.frame[span].to_dicts()


def frame_page(
    request: Request,
    title: str,
    frame: pl.DataFrame,
    columns: Sequence[Col],
    /,
    search: Sequence[str] = (),
    choices: Mapping[str, tuple[str, Mapping[str, str]]] | None = None,
    **values: Any,
) -> HttpResponse:
    """Show a frame as a list, or export it.

    `choices` give a filter for each of their columns: its label, and any words for its values.
    """
    filters = forms.Form(request.GET)
    for name, (label, words) in (choices or {}).items():
        known = frame[name].drop_nulls().unique().sort().head(300)
        options = [("", "–"), *((each, words.get(each, each)) for each in known)]
        filters.fields[name] = forms.CharField(
            label=label, required=False, widget=forms.Select(choices=options)
        )
    for name in choices or ():
        if wanted := request.GET.get(name):
            frame = frame.filter(pl.col(name) == wanted)
    for word in _words(request.GET.get("q")) if search else ():
        frame = frame.filter(
            pl.any_horizontal(
                pl.col(search).str.to_lowercase().str.contains(word.lower(), literal=True)
            )
        )
    key, descending = _sorting(request, columns)
    if key:
        frame = frame.sort(key, descending=descending, nulls_last=True, maintain_order=True)
    if "export" in request.GET:
        return csv_download(
            title, frame.select(name for name, kind in frame.schema.items() if not kind.is_nested())
        )
    return list_page(request, title, _FrameRows(frame), columns, filters, **values)
