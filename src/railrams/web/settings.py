"""Django's settings for the web app, on top of the workspace's."""

import os
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from railrams.report.render.plotly_script import plotly_folder
from railrams.workspace.settings import *  # noqa: F403
from railrams.workspace.settings import INSTALLED_APPS as _STORE

_HERE = Path(__file__).parent
_REPORT = _HERE.parent / "report" / "render" / "assets"
_PUBLIC = urlsplit(os.environ.get("RAILRAMS_URL", ""))
_TLS = _PUBLIC.scheme == "https"

INSTALLED_APPS = [
    *_STORE,
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_htmx",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "railrams.web.middleware.InWorkspace",
    "django.middleware.csrf.CsrfViewMiddleware",
    "railrams.web.access.Gate",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "railrams.web.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.jinja2.Jinja2",
        "DIRS": [_HERE / "templates", _REPORT],
        "OPTIONS": {"environment": "railrams.web.rendering.environment"},
    }
]
FORM_RENDERER = "django.forms.renderers.Jinja2"
STATIC_URL = "/static/"
STATICFILES_DIRS = [_HERE / "static", ("report", _REPORT), ("plotly", plotly_folder())]
WHITENOISE_USE_FINDERS, WHITENOISE_MAX_AGE = True, 86_400

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *os.environ.get("RAILRAMS_HOSTS", "").split()]
if _PUBLIC.hostname:
    ALLOWED_HOSTS.append(_PUBLIC.hostname)
    CSRF_TRUSTED_ORIGINS = [f"{_PUBLIC.scheme}://{_PUBLIC.netloc}"]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = _TLS
SECURE_HSTS_SECONDS = 31_536_000 * _TLS
SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "railrams_session", "railrams_csrf"
SESSION_COOKIE_AGE = 7 * 86_400
CSRF_COOKIE_HTTPONLY = True
CSRF_FAILURE_VIEW = "railrams.web.pages.errors.expired_form"
MESSAGE_STORAGE = "django.contrib.messages.storage.cookie.CookieStorage"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        # Plotly sets its styles inline. Scripts get no such leave.
        "style-src": ["'self'", "'unsafe-inline'"],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "object-src": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
DATA_UPLOAD_MAX_MEMORY_SIZE, DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000_000, 20_000

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
# How long the link that `railrams demo` prints can be used, once.
PASSWORD_RESET_TIMEOUT = 3600
AXES_FAILURE_LIMIT, AXES_COOLOFF_TIME = 5, timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_CALLABLE = "railrams.web.pages.errors.locked_out"
AXES_RESET_ON_SUCCESS = True
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"timed": {"format": "{asctime} {levelname} {message}", "style": "{"}},
    "handlers": {
        "console": {"class": "logging.StreamHandler", "formatter": "timed", "level": "WARNING"}
    },
    "root": {"handlers": ["console"]},
    # A 503 has been logged with its cause, or only means that the figures are not ready.
    "filters": {
        "news": {
            "()": "django.utils.log.CallbackFilter",
            "callback": lambda record: getattr(record, "status_code", None) != 503,
        }
    },
    "loggers": {
        "django.request": {"level": "ERROR", "filters": ["news"]},
        "waitress.queue": {"level": "ERROR"},
    },
}
