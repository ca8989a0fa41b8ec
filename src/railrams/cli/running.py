"""What every command does around its work: language, progress, refusals and output files."""

import os
import sys
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import BinaryIO

import typer

from railrams.cli.flags import as_flags
from railrams.language import N_, _, use_language
from railrams.notes import InputError, refusal
from railrams.setting_names import naming_settings

Stage = Callable[[str], None]
_QUIET_SECONDS = 3


@contextmanager
def running(language: str, options: Container[str] | None = None) -> Iterator[None]:
    """Use `language`, and turn a refusal into its causes on standard error and exit status 2.

    Notes name settings by their flags, and offer only those among `options` as a remedy.
    """
    with use_language(language), naming_settings(as_flags(options)):
        try:
            yield
        except InputError as error:
            from railrams.cli.terminal import print_refusal

            print_refusal(error.notes)
            raise typer.Exit(2) from None


@contextmanager
def progress() -> Iterator[Stage]:
    """Show progress: a spinner on a terminal, or in a log a line for each stage of long work."""
    if not sys.stderr.isatty():
        began = monotonic()

        printed = set[str]()

        def log(stage: str) -> None:
            if monotonic() - began > _QUIET_SECONDS and stage not in printed:
                printed.add(stage)
                print(f"{_(stage)}...", file=sys.stderr, flush=True)

        yield log
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}"), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("", total=None)
        yield lambda stage: display.update(task, description=_(stage), refresh=True)


def check_folder_of(path: Path) -> None:
    if not path.parent.is_dir():
        raise refusal("bad-output", N_("The folder {path} does not exist."), path=str(path.parent))


def check_output(path: Path, suffixes: Sequence[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse an output path before the work is done: a wrong ending, or a file that is input."""
    if path.suffix.lower() not in suffixes:
        raise refusal(
            "bad-output",
            N_("{path} must end in one of: {suffixes}."),
            path=str(path),
            suffixes=suffixes,
        )
    check_folder_of(path)
    if not path.exists() or path.suffix.lower() == ".html":
        return
    from railrams.tables.formats.files import find_files

    if any(path.samefile(file.path) for file in find_files(inputs, [], [])):
        raise refusal(
            "bad-output",
            N_("{path} is one of the files being read. Choose another name."),
            path=str(path),
        )


@contextmanager
def writing(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """Write beside `path` and move into place, so that a failure leaves the old file whole."""
    draft = path.with_name(f".railrams-{os.getpid()}.part")
    try:
        draft.touch(0o600 if private else 0o666)
        with draft.open("wb") as stream:
            yield stream
        draft.replace(path)
    except OSError as error:
        template = N_("{path} cannot be written: {cause}. If it is open in Excel, close it.")
        raise refusal(
            "bad-output", template, path=str(path), cause=error.strerror or str(error)
        ) from None
    finally:
        draft.unlink(missing_ok=True)


def refuse_existing(path: Path) -> None:
    if path.exists():
        template = N_("{path} exists and may hold your records. Choose another name.")
        raise refusal("bad-output", template, path=str(path))


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        template = N_("{source} cannot be opened: {cause}.")
        raise refusal("bad-output", template, source=str(folder), cause=error.strerror) from None


def write_new(path: Path, suffix: str, write: Callable[[BinaryIO], object]) -> None:
    """Write a blank form, but never over one that may have been filled in."""
    check_output(path, (suffix,))
    refuse_existing(path)
    with writing(path) as stream:
        write(stream)
    typer.echo(_("Wrote {path}", path=str(path)))
