"""railrams template"""

from pathlib import Path
from typing import Annotated

import typer

from railrams.cli import options as shared
from railrams.cli.running import running, write_new


def template(
    path: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="Where to write it.")],
    lang: shared.Language = "en",
) -> None:
    """Write an empty workbook with every table, and a guide to its columns."""
    from railrams.report.fleet.blank_workbook import write_template

    with running(lang):
        write_new(path, ".xlsx", write_template)
