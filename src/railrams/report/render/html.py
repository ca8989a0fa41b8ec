"""A document as one HTML file that needs no network."""

from functools import cache
from importlib.resources import files
from typing import Any

import polars as pl
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from railrams import __version__
from railrams.language import _, current_language
from railrams.report.render.document import Document, Sheet
from railrams.report.render.note_sheets import NOTE_LEVELS
from railrams.report.render.plotly_script import plotly_folder

# The rows of each record set that go into the page. The workbook has them all.
_MOST_RECORDS = 50_000


def render_html(document: Document) -> str:
    environment = Environment(
        loader=PackageLoader("railrams.report.render", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment.get_template("report.html").render(
        _=_,
        document=document,
        kind=lambda block: type(block).__name__,
        language=current_language(),
        note_levels=NOTE_LEVELS,
        place_of=str,
        version=__version__,
        records={name: _records(sheet) for name, sheet in document.records.items()},
        style=_asset("report.css"),
        script=_asset("report.js"),
        plotly=_plotly(),
    )


def _asset(name: str) -> Markup:
    return Markup((files("railrams.report.render") / "assets" / name).read_text(encoding="utf-8"))


@cache
def _plotly() -> Markup:
    return Markup((plotly_folder() / "plotly.min.js").read_text(encoding="utf-8"))


def _records(sheet: Sheet) -> dict[str, Any]:
    """Encode a sheet's columns as codes into their distinct values, which keeps the page small."""
    frame = sheet.frame.head(_MOST_RECORDS).with_columns(
        pl.col(pl.Datetime).dt.to_string("%Y-%m-%d %H:%M").str.strip_suffix(" 00:00"),
        pl.when(pl.col(pl.Float64).abs() >= 100)
        .then(pl.col(pl.Float64).round())
        .otherwise(pl.col(pl.Float64).round_sig_figs(3)),
    )
    columns = [
        {
            "key": key,
            "header": header,
            "values": frame[key].drop_nulls().unique().sort().to_list(),
            "codes": frame[key].rank("dense").fill_null(0).to_list(),
            "hidden": key == "top_asset" and frame[key].equals(frame["asset"]),
        }
        for key, header in sheet.headers.items()
        if frame[key].count()
    ]
    cut = _(
        "Only the first {shown} of {count} records are in this page.",
        shown=frame.height,
        count=sheet.frame.height,
    )
    return {
        "name": sheet.name,
        "columns": columns,
        "cut": cut if frame.height < sheet.frame.height else "",
    }
