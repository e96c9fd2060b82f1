"""Django's settings. Importing them creates nothing; docs/deployment.md lists each variable."""

from pathlib import Path

from config import environment
from config.account_settings import *  # noqa: F403
from config.account_settings import ACCOUNT_APPS, ACCOUNT_MIDDLEWARE
from config.installation import stored_secret_key

_package = Path(__file__).resolve().parent
# A wheel carries templates and static files inside this package; a checkout has them beside it.
_assets = _package if (_package / "templates").is_dir() else _package.parent
_site = environment.site_url()
_https = _site.scheme == "https"

DEBUG = environment.switch("TAILSHAFT_DEBUG", default=False)
DATA_DIR = environment.data_dir()
SITE_URL = _site.geturl()
# Blank unless an operator has named the address that people use, so a link can follow the request.
PUBLIC_URL = SITE_URL if environment.text("TAILSHAFT_URL") else ""
SECRET_KEY = environment.secret_key() or stored_secret_key()

PUBLIC_CALCULATOR = environment.switch("TAILSHAFT_PUBLIC_CALCULATOR", default=True)
PUBLIC_CHECKS_PER_MINUTE = environment.count("TAILSHAFT_PUBLIC_CHECKS_PER_MINUTE", default=300)

# Application

INSTALLED_APPS = [
    "certification",
    "calculations",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "crispy_forms",
    "crispy_bootstrap5",
    "csp",
    "ninja",  # for the script and styles of the schema's page
    *ACCOUNT_APPS,
]
MIDDLEWARE = [
    "config.middleware.health.answer_health_check",
    "config.middleware.proxy.follow_trusted_proxies",
    "config.logs.log_requests",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "config.middleware.privacy.keep_pages_private",
    "certification.api.errors.errors_as_json",
    "config.middleware.screening.ScreenRequests",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    *ACCOUNT_MIDDLEWARE,
    "certification.views.phone.submissions.accept_once",
    "config.middleware.drafts.ReportOnDrafts",
]
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
CRISPY_ALLOWED_TEMPLATE_PACKS = "bootstrap5"
CRISPY_TEMPLATE_PACK = "bootstrap5"

STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True  # Served from where they lie, so there is nothing to collect.
WHITENOISE_ALLOW_ALL_ORIGINS = False

LANGUAGE_CODE = "en-au"
TIME_ZONE = environment.time_zone()
FORMAT_MODULE_PATH = "config.formats"

# Data. Sessions and rate limits live in the database, so any process can take any request.

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
STORAGES = environment.storages(DATA_DIR)
SECOND_PLACE = environment.second_place()
BACKUP_PASSPHRASE = environment.text("TAILSHAFT_BACKUP_PASSPHRASE")
FOLD_SQLITE_LOG = "sqlite" in DATABASES["default"]["ENGINE"] and environment.has_wal_reset_fault()
CACHES = {
    "default": {
        "BACKEND": "config.cache.CountingCache",
        "LOCATION": "tailshaft_cache",
        "OPTIONS": {"MAX_ENTRIES": 20_000},
    }
}

TIMESTAMP_URL = environment.timestamp_url()

# Mail

vars().update(environment.mail_server())
MAIL_CONFIGURED = bool(environment.text("TAILSHAFT_EMAIL_URL"))
DEFAULT_FROM_EMAIL = environment.text("TAILSHAFT_EMAIL_FROM", f"tailshaft@{_site.hostname}")
EMAIL_TIMEOUT = 15

# Security

_host = _site.netloc.removesuffix(f":{_site.port}")
ALLOWED_HOSTS = [_host, "localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += environment.words("TAILSHAFT_ALLOWED_HOSTS")
CSRF_FAILURE_VIEW = "config.error_pages.out_of_date_form"
CSRF_TRUSTED_ORIGINS = [SITE_URL]
TRUSTED_PROXIES = environment.trusted_proxies(https=_https)

SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _https
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _https else 0

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "font-src": ["'self'"],
        "connect-src": ["'self'"],
        "manifest-src": ["'self'"],
        # Bootstrap draws ticks and arrows with data: images.
        "img-src": ["'self'", "data:", "blob:"],
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

# The largest layout (6 runs of 6 shafts in 8 conditions) has a few thousand fields.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
MAX_REQUEST_MB = 100

# Logs

ACCESS_LOG = environment.switch("TAILSHAFT_ACCESS_LOG", default=False)
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "without_secrets": {
            "()": "config.logs.SecretHidingFormatter",
            "fmt": "%(asctime)s %(levelname)s %(name)s: %(message)s",
            "datefmt": "%Y-%m-%d %H:%M:%S%z",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "without_secrets"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        # Without Django's own handlers, which would print or mail a request as it stands.
        "django": {"handlers": [], "level": "WARNING"},
        "tailshaft": {"level": "INFO"},
    },
}
