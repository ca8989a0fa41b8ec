"""Reliability and maintenance decisions for railways, from a depot's own files."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from railrams.fleet import Analysis, Settings, analyze
    from railrams.life import Fit, Lifetimes, Weibull, fit
    from railrams.notes import InputError, Note
    from railrams.policy import Replacement, age_replacement, minimal_repair
    from railrams.tables import ReadOptions, Tables, read_tables

__version__ = "0.1.0"

__all__ = [
    "Analysis",
    "Fit",
    "InputError",
    "Lifetimes",
    "Note",
    "ReadOptions",
    "Replacement",
    "Settings",
    "Tables",
    "Weibull",
    "age_replacement",
    "analyze",
    "fit",
    "minimal_repair",
    "read_tables",
]


def __getattr__(name: str) -> Any:
    # Lightest package first, and only on use: `import railrams` must stay instant.
    if name in __all__:
        for package in ("notes", "life", "policy", "tables", "fleet"):
            module = import_module(f"railrams.{package}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'railrams' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
