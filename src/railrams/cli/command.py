"""The options that every analysis takes, and the delivery of its result."""

import inspect
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from railrams.cli.options import Language, output_option
from railrams.cli.parameters import parameter, take_values, with_parameters
from railrams.cli.running import Stage, check_output, progress, running, writing
from railrams.language import N_
from railrams.report.render.outputs import Result as Result
from railrams.report.render.outputs import write_page, write_result_json, write_sheets
from railrams.studies.base.options import fields_of
from railrams.studies.base.shared_options import LogReading, Reading


def _output(
    out: Annotated[
        list[Path] | None,
        output_option(
            "--out",
            metavar="FILE",
            help="Write a report (.html) or a workbook (.xlsx). Repeatable.",
        ),
    ] = None,
    as_json: Annotated[
        bool, output_option("--json", help="Print one JSON object instead of the summary.")
    ] = False,
    lang: Language = "en",
) -> tuple[list[Path], bool, str]:
    return out or [], as_json, lang


def analysis_command(function: Callable[..., Result]) -> Callable[..., None]:
    """Make a command of `function`, with the options of output beside its own.

    A parameter `stage` is given a way to show progress, and `reading` the options of reading files.
    A command that can `save_profile` also has those of reading a log.
    """
    own, output = (inspect.signature(each).parameters for each in (function, _output))
    request = LogReading if "save_profile" in own else Reading
    reading = fields_of(request, "command") if "reading" in own else []

    @wraps(function)
    def command(**given: Any) -> None:
        options = set(given)
        out, as_json, language = _output(**{name: given.pop(name) for name in output})
        with running(language, options):
            for path in out:
                check_output(path, (".html", ".xlsx"), _paths_among(given))
            with progress() as stage:
                if reading:
                    given["reading"] = request(**take_values(reading, given)).reading
                result = function(**given, **({"stage": stage} if "stage" in own else {}))
                write_reports(result, out, stage)
            _show(result, out, as_json=as_json)

    kept = [each for name, each in own.items() if name not in ("reading", "stage")]
    del command.__dict__["__wrapped__"]
    return with_parameters(command, [*kept, *map(parameter, reading), *output.values()])


def _paths_among(given: dict[str, Any]) -> list[Path]:
    values = [
        item for value in given.values() for item in (value if isinstance(value, list) else [value])
    ]
    return [value for value in values if isinstance(value, Path)]


def write_reports(result: Result, paths: Sequence[Path], stage: Stage) -> None:
    for path in paths:
        is_page = path.suffix.lower() == ".html"
        stage(N_("Writing the report") if is_page else N_("Writing the workbook"))
        with writing(path) as stream:
            (write_page if is_page else write_sheets)(result, stream)


def _show(result: Result, out: Sequence[Path], *, as_json: bool) -> None:
    from railrams.cli.terminal import print_summary

    if as_json:
        write_result_json(result, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    else:
        print_summary(result.report.document(brief=True), [*out, *result.written])
