"""railrams demo"""

import os
import socket
import webbrowser
from datetime import date
from pathlib import Path
from threading import Thread
from typing import Annotated

import typer

from railrams.cli import options
from railrams.cli.command import Result, write_reports
from railrams.cli.running import Stage, make_folder, progress, running, writing
from railrams.cli.workspace.commands import opened
from railrams.language import N_, _
from railrams.notes import refusal
from railrams.workspace.storage import folder as store

_MARKER = "SIMULATED.md"


def demo(
    folder: Annotated[
        Path, typer.Option(help="Where to put the sample's tables and workspace.")
    ] = Path("railrams-demo"),
    seed: Annotated[
        int, typer.Option(min=0, help="Another seed gives another history, in a new folder.")
    ] = 1,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="By default 8000, or any that is free.")
    ] = None,
    report: Annotated[
        bool, typer.Option("--report", help="Write the report as files, and start no web app.")
    ] = False,
    show: Annotated[bool, typer.Option("--open/--no-open", help="Open it in a browser.")] = True,
    lang: options.Language = "en",
) -> None:
    """Open the web app on a simulated fleet."""
    with running(lang):
        _claim(folder)
        if report:
            _report(folder, seed, show=show)
        else:
            _serve(folder, seed, port, lang, show=show)


def _claim(folder: Path) -> None:
    """Mark `folder` as the demo's, or refuse it: real records may have the sample's names."""
    make_folder(folder)
    if any(folder.iterdir()) and not (folder / _MARKER).exists():
        raise refusal(
            "bad-output", N_("{path} holds other files. Give a new --folder."), path=str(folder)
        )
    with writing(folder / _MARKER) as stream:
        stream.write(b"Simulated data. `railrams demo` writes over these tables.\n")


def write_sample(folder: Path, seed: int, stage: Stage, ending: date | None = None) -> list[Path]:
    from railrams.report.render.csv_export import write_csv
    from railrams.sample import simulate

    stage(N_("Simulating the fleet"))
    files = []
    for name, frame in simulate(seed, ending).items():
        files.append(folder / f"{name}.csv")
        with writing(files[-1]) as stream:
            write_csv(frame, stream)
    return files


def _report(folder: Path, seed: int, *, show: bool) -> None:
    from railrams import fleet, tables
    from railrams.cli.terminal import print_summary
    from railrams.fleet.field_diagrams import train_diagram
    from railrams.report.fleet.analysis_report import AnalysisReport
    from railrams.sample import SPEED

    paths = [folder / "report.html", folder / "report.xlsx"]
    with progress() as stage:
        read = tables.read_tables(write_sample(folder, seed, stage))
        analysis = fleet.analyze(read, fleet.Settings(speed=SPEED), stage)
        report = AnalysisReport(analysis, simulated=True, train=train_diagram(read, analysis))
        write_reports(Result(report, analysis.sources), paths, stage)
    print_summary(report.document(brief=True), paths)
    if show:
        webbrowser.open(paths[0].resolve().as_uri())


def _usual_port() -> int:
    with socket.socket() as probe:
        try:
            probe.bind(("127.0.0.1", 8000))
        except OSError:
            return 0
    return 8000


def _serve(folder: Path, seed: int, port: int | None, language: str, *, show: bool) -> None:
    # Simulated records must never reach a real workspace's database.
    os.environ.pop("RAILRAMS_DATABASE_URL", None)
    os.environ.pop("RAILRAMS_URL", None)
    with opened(folder / "workspace", create=True):
        from railrams.web import server
        from railrams.web.pages.accounts import sign_in_link
        from railrams.workspace import demo

        if not store.exists():
            with progress() as stage:
                store.make_ready()
                demo.fill(
                    write_sample(folder, seed, stage, date.today()), store.local_time_zone(), stage
                )
        store.open_existing()
        user, password = demo.demo_user(language)

        def ready(bound: int) -> None:
            address = f"http://127.0.0.1:{bound}"
            typer.echo(
                _(
                    "Open this link, which signs you in once: {link}",
                    link=address + sign_in_link(user),
                )
            )
            typer.echo(
                _("User: {name}\nPassword: {password}", name=user.username, password=password)
            )
            typer.echo(_("Serving on {address}. Stop with Ctrl+C.", address=address + "/"))
            if show:
                Thread(
                    target=webbrowser.open, args=[address + sign_in_link(user)], daemon=True
                ).start()

        server.serve(
            "127.0.0.1", _usual_port() if port is None else port, None, tls=False, ready=ready
        )
