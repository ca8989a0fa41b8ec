"""Django's settings for the store. They come from the environment, as `folder` leaves it."""

import os
from pathlib import Path
from typing import Any

import dj_database_url

FOLDER = Path(os.environ.get("RAILRAMS_WORKSPACE", "railrams-workspace"))
_URL = os.environ.get("RAILRAMS_DATABASE_URL")
_SQLITE = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": FOLDER / "workspace.sqlite3",
    "CONN_MAX_AGE": None,
    "OPTIONS": {
        "transaction_mode": "IMMEDIATE",
        # Long enough for a writer to wait out the largest import.
        "timeout": 120,
        "init_command": (
            "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-65536;"
        ),
    },
}
DATABASES: dict[str, Any] = {
    "default": dj_database_url.parse(_URL, conn_max_age=600, conn_health_checks=True)
    if _URL
    else _SQLITE
}
if _URL:
    DATABASES["default"].setdefault("OPTIONS", {}).update(application_name="railrams")
    DATABASES["default"]["OPTIONS"].setdefault("connect_timeout", 10)
# Only the progress of jobs is cached. SQLite cannot take it while a job holds its one write lock.
CACHES = {
    "default": {"BACKEND": "django.core.cache.backends.db.DatabaseCache", "LOCATION": "progress"}
    if _URL
    else {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": FOLDER.absolute() / "progress",
    }
}
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "auditlog",
    "django_tasks",
    "django_tasks_db",
    "railrams.workspace",
]
AUTH_USER_MODEL = "workspace.User"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
AUDITLOG_STORE_JSON_CHANGES = AUDITLOG_USE_FK_STRING_REPRESENTATION = True
USE_TZ, TIME_ZONE = True, "UTC"
LANGUAGE_CODE, LANGUAGES = "en", [("en", "English"), ("ko", "한국어")]
# Beyond this many events the figures are worked out in another process, and pages do not wait.
LARGE_LOG = 30_000
# A job that gives no sign of life for this many seconds was cut off.
JOB_SILENCE = 20
# Whether a change sets that work going before any page asks for it.
REFRESH_AHEAD = True
