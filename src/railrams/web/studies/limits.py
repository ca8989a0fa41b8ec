"""What keeps any one calculation from tying up the server."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore, Lock, Timer, get_ident

from django.db import connection

from railrams.language import N_
from railrams.notes import refusal

SECONDS, AT_ONCE = 60, 2
MOST_CHARACTERS, MOST_ROWS, MOST_GROUPS = 2_000_000, 20_000, 30
MOST_BYTES = 3_000_000
_turns = BoundedSemaphore(AT_ONCE)


class _Overdue(BaseException):
    """Stops a calculation. It is no `Exception`, so that nothing swallows it on the way out."""


@contextmanager
def bounded() -> Iterator[None]:
    """Let few calculations run at once, and stop any that runs long. Inside, write nothing."""
    if not _turns.acquire(timeout=2):
        raise refusal("busy", N_("Other analyses are running. Try again in a moment."))
    thread, running = ctypes.c_ulong(get_ident()), Lock()

    def interrupt() -> None:
        # A thread cannot be killed, and Windows has no alarm, so it is handed an exception.
        if running.acquire(blocking=False):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Overdue))

    timer = Timer(SECONDS, interrupt)
    try:
        timer.start()
        try:
            yield
        finally:
            if not running.acquire(blocking=False):
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, None)
    except _Overdue:
        if not connection.in_atomic_block:
            connection.close()
        template = N_(
            "This was stopped after {seconds} seconds. Narrow it, or use the command line."
        )
        raise refusal("too-slow", template, seconds=SECONDS) from None
    finally:
        timer.cancel()
        _turns.release()
