"""One settings file, driven by the environment. docs/deployment.md lists the variables."""

import os
from datetime import timedelta
from typing import Any

from gaitweb import environment
from gaitweb.environment import PACKAGE, whole_number

DATA_FOLDER = environment.data_folder()
SECRET_KEY = environment.secret_key(DATA_FOLDER)
DEBUG = False

INSTALLED_APPS = [
    "gaitweb.web",
    "gaitweb.jobs",
    "gaitweb.accounts",
    "gaitweb.galleries",
    "gaitweb.recordings",
    "gaitweb.identification",
    "gaitweb.imports",
    "gaitweb.recorder",
    "gaitweb.reports",
    "gaitweb.attention",
    "gaitweb.operations",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "csp",
    "django_filters",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "gaitweb.web.middleware.log_requests",
    "csp.middleware.CSPMiddleware",
    "gaitweb.web.middleware.keep_private",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "gaitweb.web.middleware.RefusalMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "gaitweb.accounts.middleware.SecondFactorMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "gaitweb.urls"
WSGI_APPLICATION = "gaitweb.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
LANGUAGE_CODE = "en-gb"
TIME_ZONE = environment.time_zone()

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [PACKAGE / "templates", PACKAGE.parent / "templates"],  # wheel, checkout
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.static", "gaitweb.web.templatetags.display"],
        },
    }
]
FORM_RENDERER = "gaitweb.web.forms.Renderer"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"  # they name subjects
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # no collectstatic step

# Database and files

DATABASES = {"default": environment.database(DATA_FOLDER)}

STORAGES: dict[str, Any] = {
    "default": environment.file_storage(DATA_FOLDER),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
FILE_UPLOAD_PERMISSIONS = 0o600
DATA_UPLOAD_MAX_NUMBER_FILES = 200
UPLOADS_PER_MINUTE = whole_number("GAITWEB_UPLOADS_PER_MINUTE", 3000)  # for each user

# Jobs

CELERY_BROKER_URL = os.environ.get("CELERY_BROKER_URL") or "filesystem://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if CELERY_BROKER_URL.startswith("filesystem:"):
    CELERY_BROKER_TRANSPORT = "gaitweb.jobs.transport:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "folder": str(DATA_FOLDER / "queue"),
        "polling_interval": 0.05,
    }
else:
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "socket_connect_timeout": 1,
        "socket_timeout": 5,
        "global_keyprefix": f"{DATABASES['default']['NAME']}:",  # installations can share a Redis
    }
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_DB_REUSE_MAX = 1000  # otherwise each job connects afresh
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PROC_ALIVE_TIMEOUT = 60  # the default is too short for a busy machine
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 1_000_000  # kB; replaced between jobs, never during one

# Security

PUBLIC_URL = os.environ.get("GAITWEB_URL", "").rstrip("/")
BASE_URL = PUBLIC_URL or "http://127.0.0.1:8000"  # for links printed outside a request
PHONES_URL = ""  # where phones find the recorder, once `serve --phones` has set it
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(environment.host_of(PUBLIC_URL))
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$", "^readyz$", "^metrics$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
MONITOR_TOKEN = os.environ.get("GAITWEB_MONITOR_TOKEN", "")  # opens /readyz and /metrics
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
CSRF_FAILURE_VIEW = "gaitweb.web.errors.stale_form"

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_AGE = 60 * whole_number("GAITWEB_IDLE_MINUTES", 30)
SESSION_SAVE_EVERY_REQUEST = True
OIDC_ISSUER = os.environ.get("GAITWEB_OIDC_ISSUER", "")
OIDC_CLIENT_ID = os.environ.get("GAITWEB_OIDC_CLIENT_ID", "")
OIDC_CLIENT_SECRET = os.environ.get("GAITWEB_OIDC_CLIENT_SECRET", "")
OIDC_NAME = os.environ.get("GAITWEB_OIDC_NAME") or "your hospital account"
# None unless named: a proxy that passes the header on unchanged lets callers forge it.
TRUSTED_PROXIES = environment.networks("GAITWEB_TRUSTED_PROXIES", "")
AXES_CLIENT_IP_CALLABLE = "gaitweb.accounts.callers.address_of"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True  # the audit trail has it

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["gaitweb.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "gaitweb.api.search.FoldedSearch",
    ],
    "DEFAULT_PAGINATION_CLASS": "gaitweb.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "gaitweb.api.schema.Schema",
    "EXCEPTION_HANDLER": "gaitweb.api.errors.handle",
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "gaitweb.api.negotiation.OneFormat",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "gaitweb API",
    "DESCRIPTION": "Upload walks, poll for results, and manage galleries and their subjects.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_NAME_OVERRIDES": {
        "PlacementEnum": "gaitweb.recordings.models.PLACEMENTS",
        "PhonePlacementEnum": "gaitweb.recorder.models.ONE_PHONE",
        "HomePlacementEnum": "gaitweb.recorder.models.HANDS_FREE",
        "TestEnum": "gaitweb.recordings.models.WalkTest",
        "HomeTestEnum": "gaitweb.recorder.models.SAFE_ALONE",
        "MethodEnum": "gaitweb.recordings.models.METHODS",
        "StatusEnum": "gaitweb.jobs.models.Status",
    },
}

LOG_LEVEL = environment.one_of("GAITWEB_LOG_LEVEL", ("DEBUG", "INFO", "WARNING", "ERROR"), "INFO")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"private": {"()": "gaitweb.logs.PrivateFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "private"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "gaitweb": {"level": LOG_LEVEL},
        # These print paths and typed names. Our own request line replaces them.
        "django.request": {"level": "CRITICAL"},
        "django.security": {"level": "CRITICAL"},
        "axes": {"level": "CRITICAL"},
    },
}
