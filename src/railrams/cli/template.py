"""railrams template"""

from pathlib import Path
from typing import Annotated

import typer

from railrams.cli import options as shared
from railrams.cli.running import check_output, running, writing
from railrams.language import N_, _
from railrams.notes import refusal


def template(
    path: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="Where to write it.")],
    lang: shared.Language = "en",
) -> None:
    """Write an empty workbook with every table, and a guide to its columns."""
    from railrams.report.template import write_template

    with running(lang):
        check_output(path, (".xlsx",))
        if path.exists():
            template = N_("{path} exists and may hold your records. Choose another name.")
            raise refusal("bad-output", template, path=str(path))
        with writing(path) as stream:
            write_template(stream)
        typer.echo(_("Wrote {path}", path=str(path)))
