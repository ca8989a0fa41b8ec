"""Paths to grids: find the files, and open each by what it holds."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from glob import glob
from pathlib import Path
from typing import NamedTuple

from railrams.language import N_
from railrams.notes import InputError, Note, info, problem, refusal
from railrams.tables import size_limits
from railrams.tables.formats.delimited import read_delimited
from railrams.tables.formats.grid import Grid, cannot_open
from railrams.tables.formats.parquet import read_parquet
from railrams.tables.formats.workbooks import is_result_workbook, read_workbook

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")


class File(NamedTuple):
    """A file to read, with the name (`source`) that notes and results give it."""

    path: Path
    source: str
    named: bool  # by the user, as opposed to found in a folder


def find_files(paths: Iterable[Path], notes: list[Note], errors: list[Note]) -> list[File]:
    """List the files that paths, folders and wildcards lead to, each once and in order."""
    found: dict[Path, tuple[Path, bool]] = {}
    for given in paths:
        # The Windows shell leaves wildcards to the program.
        matches = [given] if given.exists() else sorted(map(Path, glob(str(given))))  # noqa: PTH207
        if not matches:
            errors.append(problem("no-such-file", N_("{path} does not exist."), path=str(given)))
        for path in matches:
            if path.is_dir():
                for inner in _in_folder(path, notes, errors):
                    found.setdefault(inner.resolve(), (inner, False))
            else:
                found[path.resolve()] = path, True
    names = Counter(path.name for path, _named in found.values())
    return [
        File(path, _printable(path.name if names[path.name] == 1 else str(path)), named)
        for path, named in sorted(found.values())
    ]


def storable_name(given: str) -> str:
    """An upload's name, as one that any file system takes."""
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", _printable(given))[-60:].strip(". ") or "file"
    return (
        f"_{name}"
        if re.match(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", name, re.IGNORECASE)
        else name
    )


def read_grids(file: File, encoding: str | None, notes: list[Note]) -> list[Grid]:
    """Read a file to a grid for each sheet. Its first bytes decide the format, not its ending."""
    path, source = file.path, file.source
    try:
        if not path.is_file():
            raise refusal("unreadable-file", N_("{source} is not an ordinary file."), source=source)
        size_limits.check(source, path.stat().st_size / 1e6, size_limits.FILE_MEGABYTES, N_("MB"))
        with path.open("rb") as stream:
            magic = stream.read(4)
        if magic in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
            return read_workbook(path, source, notes)
        if magic == b"PAR1":
            return [read_parquet(path, source)]
        return [read_delimited(path, source, encoding, notes)]
    except OSError as error:
        raise InputError(cannot_open(source, error.strerror or str(error))) from None


def _in_folder(folder: Path, notes: list[Note], errors: list[Note]) -> list[Path]:
    try:
        # Excel's lock files start with ~$.
        entries = [path for path in folder.iterdir() if not path.name.startswith((".", "~$"))]
    except OSError as error:
        errors.append(cannot_open(str(folder), error.strerror))
        return []
    if inner := sorted(_printable(path.name) for path in entries if path.is_dir()):
        template = N_("Folders inside {folder} were not read: {names}. Name them to include them.")
        notes.append(info("folders-not-read", template, folder=str(folder), names=inner))
    tables = [
        path
        for path in entries
        if path.suffix.lower() in SUFFIXES and path.is_file() and not _is_result(path)
    ]
    if not tables and not inner:
        template = N_("{folder} holds no file ending in {suffixes}.")
        errors.append(problem("empty-folder", template, folder=str(folder), suffixes=SUFFIXES))
    return tables


def _is_result(path: Path) -> bool:
    """Whether railrams wrote the file as a result, which must not come back as input."""
    try:
        with path.open("rb") as stream:
            return b",fitted,ended,ended_by," in stream.readline(200) or is_result_workbook(path)
    except OSError:
        return False


def _printable(name: str) -> str:
    return unicodedata.normalize(
        "NFC", name.encode("utf-8", "surrogateescape").decode(errors="replace")
    )
