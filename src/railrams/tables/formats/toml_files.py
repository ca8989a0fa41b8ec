"""The small settings files that users write by hand."""

import tomllib
from dataclasses import fields
from pathlib import Path
from typing import Any

from railrams.language import N_
from railrams.notes import InputError, check_choice
from railrams.system import FmeaScales
from railrams.tables import size_limits
from railrams.tables.formats.encodings import decode
from railrams.tables.formats.grid import cannot_open


def read_toml(path: Path) -> tuple[dict[str, Any], bytes]:
    """Read a TOML file of up to 1 MB, and return its content and its bytes."""
    try:
        size_limits.check(path.name, path.stat().st_size / 1e6, 1, N_("MB"))
        data = path.read_bytes()
        text = decode(data, path.name, None, [])[0].removeprefix("\ufeff")
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n")), data
    except (OSError, tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(cannot_open(path.name, str(error))) from None


def read_scales(path: Path | None) -> FmeaScales:
    """Read the FMEA scales from a TOML file.

    What the file leaves out keeps its default.
    """
    stated = read_toml(path)[0] if path else {}
    for name in stated:
        check_choice("scales", name, [field.name for field in fields(FmeaScales)])
    return FmeaScales(**stated)
