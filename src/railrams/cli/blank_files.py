"""railrams template, starter and terms: files for a user to fill in."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from railrams.cli.options import Language
from railrams.cli.running import make_folder, refuse_existing, running, write_new


def template(
    path: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="Where to write it.")],
    lang: Language = "en",
) -> None:
    """Write an empty workbook with every table, and a guide to its columns."""
    from railrams.report.fleet.blank_workbook import write_template

    with running(lang):
        write_new(path, ".xlsx", write_template)


def starter(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the tables.")],
    lang: Language = "en",
) -> None:
    """Write a 14-subsystem train, its rule sets and failure codes, to make your own."""
    from railrams.report.render.csv_export import write_csv
    from railrams.sample.starter_set import starter_tables

    with running(lang):
        frames = {folder / f"{name}.csv": frame for name, frame in starter_tables().items()}
        make_folder(folder)
        for path in frames:
            refuse_existing(path)
        for path, frame in frames.items():
            write_new(path, ".csv", partial(write_csv, frame))


def terms(
    path: Annotated[Path, typer.Argument(metavar="FILE.toml", help="Where to write it.")],
    lang: Language = "en",
) -> None:
    """Write a blank form for the terms of a demonstration test."""
    from railrams.tables.inputs.terms import blank_terms

    with running(lang):
        write_new(path, ".toml", lambda stream: stream.write(blank_terms().encode()))
