"""A list that can be searched, filtered, sorted, paged and exported, from the database or a
frame."""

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

from railrams.report.render.document import Cell
from railrams.web.access import Request
from railrams.web.downloads import csv_download
from railrams.web.rendering import page

PAGE_ROWS, _MOST_WORDS = 50, 8


@dataclass(frozen=True)
class Col:
    """`key` is what it sorts by, if anything."""

    key: str | None
    header: str
    show: Callable[[Any], str | Cell]
    figure: bool = False


def _words(request: Request) -> list[str]:
    return request.GET.get("q", "").split()[:_MOST_WORDS]


def _sorting(request: Request, columns: Sequence[Col]) -> tuple[str | None, bool]:
    asked = request.GET.get("sort", "")
    return next(
        (c.key for c in columns if c.key == asked.removeprefix("-")), None
    ), asked.startswith("-")


def searched(rows: QuerySet[Any], words: Iterable[str], fields: Sequence[str]) -> QuerySet[Any]:
    for word in words if fields else ():
        rows = rows.filter(reduce(or_, (Q(**{f"{name}__icontains": word}) for name in fields)))
    return rows


def arranged(
    request: Request, rows: QuerySet[Any], columns: Sequence[Col], search: Sequence[str]
) -> QuerySet[Any]:
    key, descending = _sorting(request, columns)
    rows = searched(rows, _words(request), search)
    if key:
        rows = rows.order_by(
            F(key).desc(nulls_last=True) if descending else F(key).asc(nulls_last=True), "-id"
        )
    return rows


def texts_of(rows: Iterable[Any], columns: Sequence[Col]) -> pl.DataFrame:
    cells = [
        [getattr(cell := column.show(row), "text", cell) for column in columns] for row in rows
    ]
    return pl.DataFrame(
        cells, dict.fromkeys((str(c.header) for c in columns), pl.String), orient="row"
    )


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
    """`empty` says what to do where there is nothing, and `tabs` lead to sister lists."""
    shown: Page[Any] = Paginator(rows, PAGE_ROWS).get_page(request.GET.get("page"))
    narrowed = any(value for name, value in request.GET.items() if name not in ("page", "sort"))
    listed: dict[str, Any] = {
        "empty": "",
        "tabs": (),
        "columns": columns,
        "rows": [[column.show(row) for column in columns] for row in shown],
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


class _Rows:
    """A frame as the paginator takes it."""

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
    """`choices` give a filter for each of their columns: its label, and any words for its
    values."""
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
    for word in _words(request) if search else ():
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
    return list_page(request, title, _Rows(frame), columns, filters, **values)
