"""What holds around every request: the workspace, the language and the time zone."""

import logging
from collections.abc import Callable
from urllib.parse import unquote

from django.db import InterfaceError, OperationalError, connection
from django.http import HttpResponse
from django.utils import timezone, translation
from django.utils.cache import add_never_cache_headers

from railrams.language import use_language
from railrams.notes import InputError
from railrams.setting_names import naming_settings
from railrams.web.access import Request
from railrams.web.forms.setting_labels import in_workspace
from railrams.web.pages import errors
from railrams.workspace.models import Workspace

_log = logging.getLogger(__name__)


class InWorkspace:
    def __init__(self, respond: Callable[[Request], HttpResponse]) -> None:
        self.respond = respond

    def __call__(self, request: Request) -> HttpResponse:
        language = translation.get_language()
        try:
            request.site = Workspace.get()
            language = getattr(request.user, "language", None) or language
        except (OperationalError, InterfaceError) as error:
            with use_language(language):
                return self._unavailable(request, error)
        with (
            use_language(language),
            naming_settings(in_workspace),
            translation.override(language),
            timezone.override(request.site.time_zone),
        ):
            # PostgreSQL takes no NUL, and nobody types one.
            if "\0" in unquote(request.get_full_path()):
                return errors.bad_request(request)
            response = self.respond(request)
        add_never_cache_headers(response)
        return response

    def process_exception(self, request: Request, error: Exception) -> HttpResponse | None:
        if isinstance(error, InputError):
            return errors.refused(request, error)
        if isinstance(error, OperationalError | InterfaceError):
            return self._unavailable(request, error)
        return None

    def _unavailable(self, request: Request, error: Exception) -> HttpResponse:
        _log.error("The database cannot be used: %s", error)
        connection.close()
        return errors.unavailable(request)
