"""The application, for `tailshaft serve` or any other WSGI server."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
application = get_wsgi_application()

from certification.accounts.mail_worker import start_mail_worker  # noqa: E402 (needs Django loaded)
from certification.background import start_background_work  # noqa: E402

start_mail_worker()
start_background_work()
