"""The JSON API. Importing each module adds its routes."""

from railrams.web.api import guides, maintenance, records, results, studies, suggestions, timelines
from railrams.web.api.base import api

__all__ = [
    "api",
    "guides",
    "maintenance",
    "records",
    "results",
    "studies",
    "suggestions",
    "timelines",
]
