"""Background jobs: a worker thread for each server, and signs of life that all servers can see."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from threading import Event, Thread
from time import sleep
from uuid import uuid4

from django.conf import settings
from django.core.cache import cache
from django.db import Error, connection
from django.utils import timezone
from django_tasks_db.management.commands.db_worker import Worker
from django_tasks_db.models import DBTaskResult

from railrams.language import N_, Text

_BEAT, _SILENCE = 1, settings.JOB_SILENCE
_log = logging.getLogger(__name__)


def run_waiting() -> None:
    """Run every job in the queue, in this thread."""
    Worker(
        queue_names=["*"],
        excluded_queue_names=[],
        interval=0,
        batch=True,
        backend_name="default",
        startup_delay=False,
        max_tasks=None,
        worker_id=uuid4().hex,
    ).run()


def start_worker(stop: Event | None = None) -> Thread:
    """Start the thread that runs jobs as they come, until `stop` is set."""
    stopped = stop or Event()

    def work() -> None:
        while not stopped.wait(0.3):
            try:
                # Looking first spares the writers: claiming a job takes SQLite's one lock.
                if DBTaskResult.objects.filter(status="READY").exists():
                    run_waiting()
            except Error as error:
                _log.warning("The job queue cannot be reached: %s", error)
                connection.close()
                sleep(2)
        connection.close()

    thread = Thread(target=work, name="jobs", daemon=True)
    thread.start()
    return thread


@contextmanager
def reporting(job: str) -> Iterator[Callable[[Text, float | None], None]]:
    """Give a job the function by which it reports its stage and the share done.

    A thread of its own publishes that, since the job's transaction shows nothing.
    """
    latest: list[tuple[str, float | None]] = [(N_("Starting"), None)]
    finished = Event()

    def beat() -> None:
        while not finished.wait(_BEAT):
            with suppress(Error, OSError):
                cache.set(f"job-{job}", latest[0], _SILENCE)
        connection.close()

    def report(stage: Text, share: float | None) -> None:
        latest[0] = stage.template, share

    Thread(target=beat, name="progress", daemon=True).start()
    try:
        yield report
    finally:
        finished.set()


def progress_of(job: str) -> tuple[str, float | None]:
    """The untranslated stage, and the share of it that is done."""
    found: tuple[str, float | None] = N_("Starting"), None
    # Windows refuses to read the cache's file while it is being replaced.
    with suppress(OSError):
        found = cache.get(f"job-{job}", found)
    return found


def was_cut_off(job: str) -> bool:
    """Whether a job that has not recorded its result has ended, or fallen silent."""
    run = DBTaskResult.objects.filter(id=job).first()
    if run is None or run.finished_at:
        return True
    overdue = run.started_at and timezone.now() - run.started_at > timedelta(seconds=_SILENCE)
    try:
        return bool(overdue) and cache.get(f"job-{job}") is None
    except PermissionError:
        return False
