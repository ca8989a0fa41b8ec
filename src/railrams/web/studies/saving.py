"""Keeping an analysis as it was: its inputs, its page, its figures and its workbook."""

import json
from io import BytesIO
from typing import Any

from django.template.loader import render_to_string

from railrams import __version__
from railrams.report.render.document import Document, Rendered, Section
from railrams.report.render.outputs import Result, write_result_json, write_sheets
from railrams.workspace.models import SavedAnalysis


def new_record(
    kind: str, inputs: dict[str, Any], result: Result, document: Document
) -> SavedAnalysis:
    """Make the record of an analysis, which still needs its title and author."""
    write_sheets(result, workbook := BytesIO())
    write_result_json(result, results := BytesIO())
    sections = [
        [each.title, each.anchor, render_to_string("blocks_alone.html", {"items": each.blocks})]
        for each in document.sections
    ]
    kept = {
        "title": document.title,
        "subtitle": document.subtitle,
        "banner": document.banner,
        "sections": sections,
    }
    kept["figures"] = json.loads(results.getvalue())
    return SavedAnalysis(
        kind=kind, program=__version__, inputs=inputs, result=kept, content=workbook.getvalue()
    )


def saved_document(saved: SavedAnalysis) -> Document:
    """Give a saved analysis's report as it was laid out then."""
    kept = saved.result
    sections = [
        Section(title, [Rendered(html)], anchor) for title, anchor, html in kept["sections"]
    ]
    return Document(kept["title"], kept["subtitle"], sections, kept["banner"])
