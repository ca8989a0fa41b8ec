"""Serving the web app with Waitress."""

import gc
import signal
import sys
from collections.abc import Callable
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from waitress.server import create_server

from railrams.language import N_
from railrams.notes import refusal
from railrams.web.forms.imports import MOST_MEGABYTES
from railrams.workspace.results.live import refresh_soon
from railrams.workspace.storage.jobs import start_worker

_THREADS = 8


def serve(
    host: str, port: int, proxy: str | None, *, tls: bool, ready: Callable[[int], None]
) -> None:
    """Serve the web app until interrupted, calling `ready` with the port once it listens.

    `proxy` is the one address whose X-Forwarded-For is believed.
    """
    options: dict[str, Any] = {"url_scheme": "https" if tls else "http"}
    if proxy:
        options |= {"trusted_proxy": proxy, "trusted_proxy_headers": {"x-forwarded-for"}}
    application = get_wsgi_application()
    assert get_resolver().url_patterns
    try:
        server: Any = create_server(
            application,
            host=host,
            port=port,
            threads=_THREADS,
            ident="railrams",
            max_request_body_size=MOST_MEGABYTES * 10**6,
            **options,
        )
    except (OSError, ValueError) as error:
        template = N_(
            "Cannot listen on {host}, port {port:d}: {cause}. Give another {@host} or {@port}."
        )
        raise refusal("cannot-listen", template, host=host, port=port, cause=str(error)) from None
    signal.signal(signal.SIGTERM, lambda *_signal: sys.exit(0))
    # What has been loaded stays, so the collector need not stop a request to look through it.
    gc.freeze()
    start_worker()
    refresh_soon()
    ready(int(getattr(server, "effective_port", port)))
    server.run()
