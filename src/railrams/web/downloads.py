"""Responses that the browser saves as a file."""

import io
from collections.abc import Callable
from typing import BinaryIO

import polars as pl
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from railrams.notes import check_choice
from railrams.report.render.csv_export import write_csv
from railrams.report.render.outputs import Result, write_page, write_sheets

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "html": "text/html; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


def download(name: str, kind: str, write: Callable[[BinaryIO], object]) -> HttpResponse:
    """Send what `write` puts into a stream as a file, with the extension `kind`."""
    write(stream := io.BytesIO())
    plain = "".join(letter if letter.isalnum() or letter in " -" else "_" for letter in name)[:80]
    disposition = content_disposition_header(True, f"{plain}.{kind}") or "attachment"
    return HttpResponse(
        stream.getvalue(),
        _TYPES.get(kind, "application/octet-stream"),
        headers={"Content-Disposition": disposition},
    )


def csv_download(name: str, frame: pl.DataFrame) -> HttpResponse:
    return download(name, "csv", lambda stream: write_csv(frame, stream))


def report_download(name: str, kind: str, result: Result) -> HttpResponse:
    """Send a result as its HTML report or its workbook, for the `kind` html or xlsx."""
    check_choice("download", kind, ("html", "xlsx"))
    write = write_page if kind == "html" else write_sheets
    return download(name, kind, lambda stream: write(result, stream))
