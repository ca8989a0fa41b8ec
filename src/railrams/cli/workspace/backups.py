"""railrams backup and restore"""

import os
from pathlib import Path
from typing import Annotated

import typer

from railrams.cli import options
from railrams.cli.running import check_folder_of, refuse_existing, running, writing
from railrams.cli.workspace.commands import DEFAULT, Folder
from railrams.language import N_, _
from railrams.notes import refusal
from railrams.workspace.storage import folder as store

Archive = Annotated[Path, typer.Argument(metavar="FILE")]


def _write(file: Path) -> None:
    from railrams.workspace.storage.backups import write_backup

    with writing(file, private=True) as stream:
        write_backup(stream, file.parent)
        stream.flush()
        os.fsync(stream.fileno())


def backup(file: Archive, folder: Folder = DEFAULT, lang: options.Language = "en") -> None:
    """Copy the whole workspace, uploads included, into a zip file. The server can keep running."""
    with running(lang):
        refuse_existing(file)
        check_folder_of(file)
        store.connect(folder, "railrams.web.settings", create=False)
        with store.database_faults():
            _write(file)
        typer.echo(_("Wrote {path}", path=str(file)))


def restore(
    file: Archive,
    folder: Folder = DEFAULT,
    overwrite: Annotated[
        bool,
        typer.Option(
            "--overwrite", help="Replace a workspace that is there. A copy of it is kept."
        ),
    ] = False,
    lang: options.Language = "en",
) -> None:
    """Check a backup and make a workspace of it, on SQLite or on PostgreSQL."""
    with running(lang):
        if not file.is_file():
            raise refusal("no-file", N_("{path} is not a file."), path=str(file))
        store.connect(folder, "railrams.web.settings", create=True)
        from railrams.workspace.storage import backups

        with store.database_faults():
            if (occupied := backups.holds_anything()) and not overwrite:
                template = N_("There is a workspace here already. To replace it, give --overwrite.")
                raise refusal("workspace-exists", template)
            with backups.checked_backup(file) as database:
                kept = None
                if occupied and os.environ.get("RAILRAMS_DATABASE_URL"):
                    _write(kept := file.with_name(f"before-restore-{store.stamp()}.zip"))
                kept = backups.put_in_place(database) or kept
        if kept:
            typer.echo(_("The workspace that was there is kept in {path}", path=str(kept)))
        typer.echo(
            _(
                "The workspace is ready. Start it with: railrams serve --workspace {path}",
                path=str(folder),
            )
        )
