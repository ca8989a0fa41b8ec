"""The `railrams` command."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

from railrams import __version__
from railrams.cli.analyses.analyze import analyze
from railrams.cli.analyses.structure import bom, code
from railrams.cli.analyses.study_commands import study_command
from railrams.cli.blank_files import starter, template, terms
from railrams.cli.workspace.backups import backup, restore
from railrams.cli.workspace.commands import export, import_, init, raise_requests, serve
from railrams.cli.workspace.demo import demo
from railrams.cli.workspace.users import users
from railrams.studies.catalogue import STUDIES

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(analyze)
for name, study in STUDIES.items():
    app.command(name)(study_command(study))
for command in bom, code, template, starter, terms, demo:
    app.command()(command)
for command in init, serve, import_, export, raise_requests, backup, restore:
    app.command(command.__name__.rstrip("_").replace("_", "-"), rich_help_panel="Workspace")(
        command
    )
app.add_typer(users, name="user", rich_help_panel="Workspace")


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"railrams {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Reliability and maintenance decisions for railways, from a depot's own files."""


def main() -> None:
    for stream in sys.stdout, sys.stderr:
        # A console in a legacy code page must not stop the run at the first foreign letter.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Taking the libraries apart object by object adds a third of a second to each command.
    atexit.register(gc.freeze)
    app(prog_name="railrams")
