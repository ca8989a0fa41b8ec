"""Results as one strict JSON object."""

import json
from collections.abc import Mapping
from datetime import date
from math import isfinite
from typing import Any, BinaryIO

import polars as pl

from railrams import __version__
from railrams.notes import Note

_BATCH = 20_000


def write_json(result: Mapping[str, Any], stream: BinaryIO) -> None:
    """Write UTF-8. A frame becomes a list of objects, and goes out in batches to spare memory."""
    for n, (key, value) in enumerate({"version": __version__, **result}.items()):
        stream.write((b",\n" if n else b"{\n") + json.dumps(key).encode() + b": ")
        if isinstance(value, pl.DataFrame):
            _write_frame(value, stream)
        else:
            text = json.dumps(_plain(value), ensure_ascii=False, allow_nan=False)
            stream.write(text.encode(errors="replace"))
    stream.write(b"\n}\n")


def _write_frame(frame: pl.DataFrame, stream: BinaryIO) -> None:
    stream.write(b"[")
    if frame.height:
        frame = frame.with_columns(pl.col(pl.Datetime).dt.to_string("%Y-%m-%dT%H:%M:%S"))
        for n, batch in enumerate(frame.iter_slices(_BATCH)):
            stream.write(
                b",\n" * (n > 0) + batch.write_ndjson().rstrip().replace("\n", ",\n").encode()
            )
    stream.write(b"]")


def _plain(value: Any) -> Any:
    match value:
        case Note():
            return {
                "code": value.code,
                "level": value.level,
                "message": value.describe(),
                "places": [place._asdict() for place in value.places],
            }
        case Mapping():
            return {key: _plain(item) for key, item in value.items()}
        case tuple() if hasattr(value, "_asdict"):
            return _plain(value._asdict())
        case list() | tuple():
            return [_plain(item) for item in value]
        case float() if not isfinite(value):
            return None
        case date():
            return value.isoformat()
    return value


def fields(result: object, names: str) -> dict[str, Any]:
    """Pick attributes of a result, whose `names` are parted by spaces, into a dictionary."""
    return {name: getattr(result, name) for name in names.split()}
