"""Runs railrams on a depot's files."""

import json
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

from proving_ground.depots.files import LAST_DAY
from proving_ground.depots.kind import Kind
from railrams import Settings, analyze, read_tables
from railrams.report.fleet.analysis_report import AnalysisReport
from railrams.report.render.json_output import write_json

Json = dict[str, Any]
Adviser = Callable[[Path, Kind], list[Json]]


def advise(folder: Path, kind: Kind) -> list[Json]:
    """The `parts` of `railrams analyze --json`."""
    # With `until`, the forecast's year is the simulated one even if the last days were quiet.
    settings = Settings(until=LAST_DAY, min_reliability=kind.min_reliability)
    report = AnalysisReport(analyze(read_tables(folder), settings))
    stream = BytesIO()
    write_json({"parts": [report.part_json(part) for part in report.analysis.parts]}, stream)
    return json.loads(stream.getvalue())["parts"]
