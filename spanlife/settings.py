"""Settings. A deployment changes them by the environment: see docs/reference/settings.md."""

from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext

from core.errors import InputError
from core.version import VERSION
from spanlife import addresses, environment, signin_settings
from spanlife.datafolder import data_folder, secret_key

django_stubs_ext.monkeypatch()

_PACKAGE = Path(__file__).resolve().parent
# A wheel has the templates, static files and manual inside the package; a checkout, beside it.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
SPANLIFE_MANUAL = _ASSETS / "docs"
DATA_DIR = data_folder()

SECRET_KEY = environment.text("SPANLIFE_SECRET_KEY") or secret_key(DATA_DIR)
DEBUG = environment.flag("SPANLIFE_DEBUG")
ALLOWED_HOSTS = (
    environment.text("SPANLIFE_HOSTS", "127.0.0.1,localhost,[::1]").replace(",", " ").split()
)

# Years beyond today that the forecast covers.
SPANLIFE_HORIZON_YEARS = round(environment.number("SPANLIFE_HORIZON_YEARS", 200, 1, 1000))
SPANLIFE_TILE_URL = environment.text("SPANLIFE_TILE_URL")
SPANLIFE_TILE_CREDIT = environment.text("SPANLIFE_TILE_CREDIT")
# The address in links that leave the site, as in e-mail.
SPANLIFE_URL = environment.matching(
    "SPANLIFE_URL", "http://127.0.0.1:8000", r"https?://\S+"
).rstrip("/")
# Seconds of a worker's silence after which its job goes to another.
SPANLIFE_LOST_AFTER = environment.number("SPANLIFE_LOST_AFTER", 90, 1, 86400)
# Days after which the raw files of loggers are dropped. 0 keeps them for good.
SPANLIFE_RAW_DAYS = environment.number("SPANLIFE_RAW_DAYS", 0, 0, 36500)
# Whether an assessment must be approved by someone who has not changed its inputs.
SPANLIFE_INDEPENDENT_APPROVAL = environment.flag("SPANLIFE_INDEPENDENT_APPROVAL")
# The private networks to which webhooks may be sent.
SPANLIFE_WEBHOOK_NETWORKS = environment.networks("SPANLIFE_WEBHOOK_NETWORKS")

SPANLIFE_APPS = [
    "core",
    "core.signin",
    "bridges",
    "bridges.bin",
    "bridges.exchange",
    "bridges.inspections",
    "bridges.search",
    "bridges.structures",
    "traffic",
    "traffic.wim",
    "monitoring",
    "monitoring.loggers",
    "monitoring.weighing",
    "fatigue",
    "fatigue.actions",
    "fatigue.changes",
    "fatigue.alerts",
    "fatigue.computed",
    "fatigue.concrete",
    "fatigue.cracks",
    "fatigue.frames",
    "fatigue.maps",
    "fatigue.methods",
    "fatigue.modelling",
    "fatigue.planning",
    "fatigue.programmes",
    "fatigue.reliability",
    "fatigue.reports",
    "fatigue.scenarios",
    "fatigue.screening",
    "fatigue.trends",
    "fatigue.vibration",
    "spanlife.manual",
]
INSTALLED_APPS = [
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    *signin_settings.APPS,
    "axes",
    "django_filters",
    "django_htmx",
    "simple_history",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    *SPANLIFE_APPS,
]
MIDDLEWARE = [
    "core.health.HealthMiddleware",
    "spanlife.metrics.MetricsMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "core.signin.middleware.TwoFactorMiddleware",
    "core.requests.AddressMiddleware",
    "core.jobs.watching.middleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "spanlife.urls"
WSGI_APPLICATION = "spanlife.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "core.templatetags.spanlife",
            ],
        },
    }
]

_SQLITE = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "spanlife.sqlite3"}
DATABASES: dict[str, Any] = {"default": addresses.database() or _SQLITE}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # The site and the workers write at once: readers must not block, and writers must queue.
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL;",
        "transaction_mode": "IMMEDIATE",
        # An import of 200,000 rows is one transaction, which the other writers wait for.
        "timeout": 300,
    }
else:
    DATABASES["default"].setdefault("CONN_MAX_AGE", 60)
    DATABASES["default"]["CONN_HEALTH_CHECKS"] = True
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = addresses.redis()
QUEUE_FILE = DATA_DIR / "queue.sqlite3"
CELERY_BROKER_URL = REDIS_URL or addresses.embedded_queue(QUEUE_FILE)
if REDIS_URL:
    # A busy worker then holds back no message from an idle one.
    CELERY_TASK_ACKS_LATE = True
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "socket_connect_timeout": 5,
        "socket_timeout": 10,
        # Redis need not know what is in hand, and telling it after a restart crashes the worker.
        "ack_emulation": False,
    }

AUTH_USER_MODEL = "core.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
# By name and address together: behind a proxy, everyone shares one address.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
# The log shows the address of a failed login, but not the name: it may be a mistyped password.
AXES_SENSITIVE_PARAMETERS = ["username"]
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "login"
SPANLIFE_TOTP = signin_settings.two_factor()
SPANLIFE_OIDC = signin_settings.single_sign_on()
vars().update(signin_settings.allauth())
SPANLIFE_METRICS_TOKEN = environment.text("SPANLIFE_METRICS_TOKEN")
if 0 < len(SPANLIFE_METRICS_TOKEN) < 20:
    raise InputError("SPANLIFE_METRICS_TOKEN must have at least 20 characters.")

SPANLIFE_HTTPS = environment.flag("SPANLIFE_HTTPS")
if SPANLIFE_HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 86400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

_TILES = (
    ["{0.scheme}://{0.netloc}".format(urlsplit(SPANLIFE_TILE_URL))] if SPANLIFE_TILE_URL else []
)
# OpenStreetMap refuses tiles without a Referer. Other sites get our origin, never a page's path.
SECURE_REFERRER_POLICY = "strict-origin-when-cross-origin" if _TILES else "same-origin"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        # Plotly and the API docs set styles from their scripts.
        "style-src": ["'self'", "'unsafe-inline'"],
        "img-src": ["'self'", "data:", "blob:", *_TILES],
        "connect-src": ["'self'", *_TILES],
        "worker-src": ["'self'", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

vars().update(addresses.email())
DEFAULT_FROM_EMAIL = environment.text("SPANLIFE_EMAIL_FROM", "spanlife@localhost")

LANGUAGES = [("en-gb", "English"), ("pt-br", "Português")]
LANGUAGE_CODE = environment.choice("SPANLIFE_LANGUAGE", "en-gb", list(dict(LANGUAGES)))
LOCALE_PATHS = [_PACKAGE / "locale"]
LANGUAGE_COOKIE_AGE = 365 * 86400
LANGUAGE_COOKIE_SAMESITE = "Lax"
TIME_ZONE = "UTC"
USE_TZ = True

MEDIA_ROOT = DATA_DIR / "files"
_FILES: dict[str, object] = {"BACKEND": "spanlife.storage.DiskStorage"}
if _BUCKET := environment.text("SPANLIFE_S3_BUCKET"):
    if not find_spec("boto3"):
        raise InputError("SPANLIFE_S3_BUCKET needs the extra `s3`: pip install '.[s3]'")
    _FILES = {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {
            "bucket_name": _BUCKET,
            "endpoint_url": environment.text("SPANLIFE_S3_ENDPOINT") or None,
            "region_name": environment.text("SPANLIFE_S3_REGION") or None,
            "location": environment.text("SPANLIFE_S3_PREFIX").strip("/"),
            "file_overwrite": False,
            # Without a limit, a file that is read is held in memory whole.
            "max_memory_size": 8 * 2**20,
        },
    }
STORAGES = {
    "default": _FILES,
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "core.uploaded_files.DiskUploadHandler",
]
DATA_UPLOAD_MAX_NUMBER_FILES = 1000
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
STATIC_URL = "/static/"
_PLOTLY = Path(getattr(find_spec("plotly"), "origin", "")).parent / "package_data"
STATICFILES_DIRS = [_ASSETS / "static", ("plotly", _PLOTLY)]
WHITENOISE_USE_FINDERS = True

_API_RATE = environment.matching(
    "SPANLIFE_API_RATE", "3000/minute", r"[1-9][0-9]*/(s|sec|second|m|min|minute|h|hour|d|day)"
)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "core.api.access.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["core.api.access.RolePermission"],
    "DEFAULT_PARSER_CLASSES": [
        "core.api.parsers.JSONParser",
        "core.api.parsers.FormParser",
        "core.api.parsers.MultiPartParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["core.filters.FilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "core.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "core.api.schema.Schema",
    "EXCEPTION_HANDLER": "core.api.errors.handle",
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": _API_RATE},
    "URL_FORMAT_OVERRIDE": None,
    # The schema describes the API, so OPTIONS need not.
    "DEFAULT_METADATA_CLASS": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Spanlife",
    "DESCRIPTION": "Fatigue across an inventory of bridges. Stress is in MPa, time in UTC.",
    "VERSION": VERSION,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_PERMISSIONS": ["core.api.access.RolePermission"],
    "COMPONENT_SPLIT_REQUEST": True,
    # Without the default hook, enums stay inline: many resources have their own `kind`.
    "POSTPROCESSING_HOOKS": ["spanlife.api_reference.group_by_task"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {
        "validatorUrl": None,
        "docExpansion": "none",
        "filter": True,
        "defaultModelsExpandDepth": 0,
    },
}

_LOG_LEVEL = environment.choice(
    "SPANLIFE_LOG_LEVEL", "WARNING", ["DEBUG", "INFO", "WARNING", "ERROR"]
)
# These tell of every message or call, and the S3 client would show its signed headers.
_CHATTY = ["boto3", "botocore", "celery.app.trace", "celery.worker.strategy", "s3transfer"]
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {"requests": {"()": "spanlife.logs.FailedRequests"}},
    "handlers": {
        "console": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["requests"]}
    },
    "root": {"handlers": ["console"], "level": _LOG_LEVEL},
    "loggers": {
        # Django logs a refused request as a warning, and a fault of the server as an error.
        "django": {
            "handlers": [],
            "level": "WARNING" if _LOG_LEVEL in ("DEBUG", "INFO") else "ERROR",
        },
        "waitress.queue": {"level": "ERROR"},
        **{name: {"level": "WARNING"} for name in _CHATTY},
    },
}
