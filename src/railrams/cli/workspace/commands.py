"""railrams init, serve, import, export and raise-requests"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import ip_address
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from urllib.parse import urlsplit

import typer

from railrams.cli import options
from railrams.cli.command import Result, analysis_command
from railrams.cli.running import Stage, check_output, make_folder, refuse_existing, running, writing
from railrams.language import N_, _
from railrams.notes import InputError, refusal
from railrams.workspace.storage import folder as store

if TYPE_CHECKING:
    from railrams.tables import ReadOptions

DEFAULT = Path("railrams-workspace")
Folder = Annotated[
    Path,
    typer.Option(
        "--workspace", metavar="DIR", envvar="RAILRAMS_WORKSPACE", help="The workspace's folder."
    ),
]


@contextmanager
def opened(folder: Path, *, create: bool = False) -> Iterator[None]:
    """Open the workspace in `folder`. With `create`, its database may be empty."""
    store.connect(folder, "railrams.web.settings", create=create)
    with store.database_faults():
        if not create and (copy := store.open_existing()):
            typer.echo(
                _("The workspace was upgraded. It was first copied to {path}", path=str(copy)),
                err=True,
            )
        yield


def init(
    folder: Folder = DEFAULT,
    name: Annotated[str, typer.Option(help="The name shown on every page.")] = "railrams",
    admin: Annotated[str, typer.Option(metavar="NAME", help="The first administrator.")] = "admin",
    lang: options.Language = "en",
) -> None:
    """Make a workspace, and an administrator with a new password."""
    with running(lang), opened(folder, create=True):
        from railrams.workspace.records.accounts import create_workspace

        store.make_ready()
        password = create_workspace(name, admin, store.local_time_zone())
        typer.echo(
            _(
                "The workspace is ready. Start it with: railrams serve --workspace {path}",
                path=str(folder),
            )
        )
        typer.echo(_("User: {name}\nPassword: {password}", name=admin, password=password))


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def serve(
    folder: Folder = DEFAULT,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    url: Annotated[
        str | None,
        typer.Option(
            envvar="RAILRAMS_URL", help="The address that users open, such as https://rams.example."
        ),
    ] = None,
    proxy: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="The proxy in front. With an https --url, 127.0.0.1."),
    ] = None,
    lang: options.Language = "en",
) -> None:
    """Run the web app."""
    with running(lang):
        public = urlsplit(url or "")
        if url and not (
            public.scheme in ("http", "https") and public.hostname and public.path in ("", "/")
        ):
            raise refusal(
                "bad-option",
                N_("--url takes an address with no path, such as https://rams.example."),
            )
        tls = public.scheme == "https"
        os.environ |= {
            "RAILRAMS_URL": url or "",
            "RAILRAMS_HOSTS": host if url or _is_loopback(host) else "*",
        }
        if not (tls or _is_loopback(host)):
            typer.echo(
                _(
                    "Warning: passwords will cross the network unencrypted. Put a TLS proxy in "
                    "front, and give --url."
                ),
                err=True,
            )
        with opened(folder):
            from railrams.web import server

            def ready(bound: int) -> None:
                own = f"http://[{host}]:{bound}/" if ":" in host else f"http://{host}:{bound}/"
                typer.echo(
                    _(
                        "Serving on {address}. Stop with Ctrl+C.",
                        address=url or own,
                    )
                )

            server.serve(host, port, proxy or ("127.0.0.1" if tls else None), tls=tls, ready=ready)


@analysis_command
def import_(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Files, workbooks or folders.")
    ],
    reading: "ReadOptions",
    stage: Stage,
    folder: Folder = DEFAULT,
    leave_out: Annotated[
        bool,
        typer.Option("--leave-out", help="Go on without the rows and cells that cannot be used."),
    ] = False,
    pair: Annotated[
        bool,
        typer.Option("--pair", help="Take a new row for the correction of a stored event like it."),
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change, and change nothing.")
    ] = False,
    save_profile: options.SaveProfile = None,
) -> Result:
    """Add a depot's files to the workspace: all of them or nothing, and no row twice."""
    if save_profile:
        check_output(save_profile, (".toml",), [])
    with opened(folder):
        from railrams.report.fleet.import_report import ImportReport
        from railrams.tables.exports.profiles import profile_text
        from railrams.workspace.imports import steps
        from railrams.workspace.imports.outcomes import kept_outcomes
        from railrams.workspace.storage.stored_notes import unpack_notes

        if dry_run:
            plan = steps.dry_run(paths, reading, pair=pair)
            report, profile = (
                ImportReport(None, plan.counts, plan.notes, plan.outcomes),
                profile_text(plan.profile),
            )
        else:
            batch = steps.import_files(
                paths,
                reading,
                leave_out=leave_out,
                pair=pair,
                progress=lambda text, _share: stage(text.template),
            )
            notes, profile = unpack_notes(batch.notes), batch.profile
            report = ImportReport(batch.pk, batch.counts, notes, kept_outcomes(batch))
    if save_profile:
        with writing(save_profile) as stream:
            stream.write(profile.encode())
    return Result(report, written=[save_profile] if save_profile else [])


def export(
    target: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the tables.")],
    folder: Folder = DEFAULT,
    lang: options.Language = "en",
) -> None:
    """Write the history as CSV tables, which `analyze` and `import` read."""
    with running(lang), opened(folder):
        from railrams.report.render.csv_export import write_csv
        from railrams.workspace.records.exports import exported_tables
        from railrams.workspace.storage.frames import MODELS

        make_folder(target)
        for name in MODELS:
            refuse_existing(target / f"{name}.csv")
        for name, frame in exported_tables().items():
            with writing(path := target / f"{name}.csv") as stream:
                write_csv(frame, stream)
            typer.echo(_("Wrote {path}", path=str(path)))


def raise_requests(
    folder: Folder = DEFAULT,
    plan: Annotated[bool, typer.Option("--plan", help="Also schedule the open requests.")] = False,
    lang: options.Language = "en",
) -> None:
    """Raise repair requests for what is due. Suits a nightly job, and never makes duplicates."""
    with running(lang), opened(folder):
        from railrams.workspace.maintenance import due_requests
        from railrams.workspace.maintenance.plan import make_plan
        from railrams.workspace.results.snapshot import take_snapshot

        snapshot = take_snapshot()
        if snapshot.analysis is None:
            raise InputError(*snapshot.causes)
        raised = due_requests.raise_requests(snapshot)
        typer.echo(
            _(
                "New requests: {new}. No longer due: {lapsed}. To do in all: {live}.",
                **raised._asdict(),
            )
        )
        if plan:
            done = make_plan(snapshot, None)
            typer.echo(
                _(
                    "Planned {planned}, of which {late} after they are due. No room for {left}.",
                    **done._asdict(),
                )
            )
