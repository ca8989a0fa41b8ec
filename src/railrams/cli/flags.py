"""How the command line names the settings that a note mentions: by their flags."""

from collections.abc import Container

from railrams.setting_names import Namer

# A repeatable flag is in the singular.
_SINGULAR = {
    "columns": "column",
    "tables": "table",
    "words": "word",
    "excluded": "exclude",
    "examinations": "examination",
}


def as_flags(offered: Container[str] | None = None) -> Namer:
    """Name settings by their flags. `offered` are the command's parameters, if they are known."""

    def namer(name: str, value: str) -> str | None:
        name = _SINGULAR.get(name, name)
        if offered is not None and name not in offered:
            return None
        flag = name.replace("_", "-")
        return f"--no-{flag}" if value == "no" else f"--{flag} {value}".rstrip()

    return namer
