"""Reliability and maintenance decisions for railways, from a depot's own files."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from railrams.demonstration import *  # noqa: F403
    from railrams.fleet import *  # noqa: F403
    from railrams.life import *  # noqa: F403
    from railrams.notes import InputError as InputError
    from railrams.notes import Note as Note
    from railrams.policy import *  # noqa: F403
    from railrams.system import *  # noqa: F403
    from railrams.tables import *  # noqa: F403

__version__ = "0.2.0"

# Lightest first, and each only on use: `import railrams` must stay instant.
_PACKAGES = ("notes", "life", "demonstration", "policy", "system", "tables", "fleet")


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return [
            each for package in _PACKAGES for each in import_module(f"railrams.{package}").__all__
        ]
    # `from railrams import life` asks here before it looks for the subpackage.
    if not (name.startswith("_") or find_spec(f"railrams.{name}")):
        for package in _PACKAGES:
            module = import_module(f"railrams.{package}")
            if name in module.__all__:
                return getattr(module, name)
    raise AttributeError(f"module 'railrams' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__getattr__("__all__"), "__version__"]
