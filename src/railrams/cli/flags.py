"""How the command line names the settings that a note mentions: by their flags."""

from collections.abc import Container

from railrams.setting_names import Namer

# The settings whose parameter has another name: a repeatable flag is in the singular.
PARAMETERS = {
    "columns": "column",
    "tables": "table",
    "words": "word",
    "keywords": "keyword",
    "kinds": "kind_of",
    "assets": "asset",
    "excluded": "exclude",
    "examinations": "examination",
}


def as_flags(offered: Container[str] | None = None) -> Namer:
    """Name settings by their flags. `offered` are the command's parameters, if they are known."""

    def namer(name: str, value: str) -> str | None:
        name = PARAMETERS.get(name, name)
        if offered is not None and name not in offered:
            return None
        if name == "files":
            return "FILE"
        flag = name.replace("_", "-")
        return f"--no-{flag}" if value == "no" else f"--{flag} {value}".rstrip()

    return namer
