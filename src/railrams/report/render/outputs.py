"""What every report can do, and writing one as a page or a workbook."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Protocol

if TYPE_CHECKING:
    from railrams.notes import Note
    from railrams.report.render.document import Document, Sheet
    from railrams.tables import Source


class Report(Protocol):
    """A result that can be shown as a document, as worksheets and as JSON."""

    @property
    def notes(self) -> Sequence["Note"]: ...

    def document(self, brief: bool) -> "Document":
        """The content. A `brief` one is for the terminal or a workbook, and needs no charts."""

    def sheets(self) -> Sequence["Sheet"]: ...

    def json(self) -> dict[str, Any]: ...


@dataclass
class Result:
    """A report, the files behind it, and any that the command wrote by itself."""

    report: Report
    sources: Sequence["Source"] = ()
    written: Sequence[Path] = ()


def write_page(result: Result, stream: BinaryIO) -> None:
    """Write the report as one HTML file."""
    from railrams.report.render.html import render_html

    stream.write(render_html(result.report.document(brief=False)).encode(errors="replace"))


def write_sheets(result: Result, stream: BinaryIO) -> None:
    """Write the report as an Excel workbook."""
    from railrams.report.render.note_sheets import reading_sheets
    from railrams.report.render.workbook import write_workbook

    report = result.report
    sheets = [*report.sheets(), *reading_sheets(report.notes, result.sources)]
    write_workbook(report.document(brief=True), sheets, stream)


def write_result_json(result: Result, stream: BinaryIO) -> None:
    """Write the report as JSON, with its notes and sources."""
    from railrams.report.render.json_output import write_json

    closing = {"notes": result.report.notes, "sources": [asdict(each) for each in result.sources]}
    write_json(result.report.json() | closing, stream)
