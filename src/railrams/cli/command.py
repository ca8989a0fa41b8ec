"""The options that every analysis takes, and the delivery of its result."""

import inspect
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from railrams.cli.analyses.model_options import UnitOptions
from railrams.cli.analyses.plan_options import PlanOptions
from railrams.cli.options import Language, output_option, pairs, reading_option
from railrams.cli.running import Stage, check_output, progress, running, writing
from railrams.language import N_
from railrams.report.render.outputs import Result as Result
from railrams.report.render.outputs import write_page, write_result_json, write_sheets

if TYPE_CHECKING:
    from railrams.tables import ReadOptions


def _reading(
    column: Annotated[
        list[str] | None,
        reading_option("--column", metavar="NAME=HEADER", help="Read a column from this header."),
    ] = None,
    only: Annotated[
        list[str] | None,
        reading_option("--only", metavar="HEADER=GLOB", help="Keep the rows that match."),
    ] = None,
    table: Annotated[
        list[str] | None,
        reading_option(
            "--table",
            metavar="NAME=TABLE",
            help="Say which table a file or sheet holds, or skip it.",
        ),
    ] = None,
    word: Annotated[
        list[str] | None,
        reading_option(
            "--word", metavar="WORD=MEANING", help="Declare a word of your own, such as BD=failure."
        ),
    ] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, reading_option(help="Settle dates such as 01/02/2024.")
    ] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None, reading_option(help="Settle numbers such as 1,234.")
    ] = None,
    encoding: Annotated[
        str | None, reading_option(help="The encoding of files that are not Unicode.")
    ] = None,
    strict: Annotated[
        bool, reading_option("--strict", help="Refuse if any row or cell cannot be used.")
    ] = False,
) -> "ReadOptions":
    from railrams.tables import ReadOptions

    return ReadOptions(
        columns=dict(pairs("--column", column)),
        only=pairs("--only", only),
        tables=dict(pairs("--table", table)),
        words=dict(pairs("--word", word)),
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        strict=strict,
    )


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
    """Make a command of `function`, adding the shared options to its own.

    A parameter `stage` shows progress. `reading`, `units` and `wanted` are groups of options.
    """
    own = inspect.signature(function).parameters
    builders: dict[str, Callable[..., Any]] = {
        "wanted": PlanOptions,
        "units": UnitOptions,
        "reading": _reading,
    }
    builders = {name: build for name, build in builders.items() if name in own}
    groups = {
        name: inspect.signature(build).parameters
        for name, build in {**builders, "output": _output}.items()
    }

    @wraps(function)
    def command(**given: Any) -> None:
        options = set(given)
        grouped = {
            group: {name: given.pop(name) for name in names} for group, names in groups.items()
        }
        out, as_json, language = _output(**grouped["output"])
        with running(language, options):
            for path in out:
                check_output(
                    path, (".html", ".xlsx"), _paths_among(given | grouped.get("wanted", {}))
                )
            with progress() as stage:
                given |= {name: build(**grouped[name]) for name, build in builders.items()}
                result = function(**given, **({"stage": stage} if "stage" in own else {}))
                write_reports(result, out, stage)
            _show(result, out, as_json=as_json)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for group in (own, *groups.values())
        for name, parameter in group.items()
        if name not in (*builders, "stage")
    ]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__dict__["__signature__"] = inspect.Signature(parameters)
    del command.__dict__["__wrapped__"]
    return command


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
