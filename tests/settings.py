"""The real settings, on a throw-away data folder. Nothing of a real installation is reached."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

_folder = Path(tempfile.mkdtemp(prefix="tailshaft-tests-"))
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["TAILSHAFT_DATA_DIR"] = str(_folder)

from config import environment  # noqa: E402
from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES  # noqa: E402

# Given to this process alone: commands that tests start use SQLite unless a test says otherwise.
if _url := os.environ.get("TEST_DATABASE_URL"):
    os.environ["TAILSHAFT_DATABASE_URL"] = _url
    DATABASES["default"] = environment.database(_folder)
    del os.environ["TAILSHAFT_DATABASE_URL"]
else:
    # A file, because the threads of a live server cannot share a database in memory safely.
    DATABASES["default"]["TEST"] = {"NAME": str(_folder / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
DATABASES["default"]["CONN_MAX_AGE"] = 0

SECRET_KEY = "a key for the tests alone, long and varied enough for the deployment check"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
WHITENOISE_AUTOREFRESH = True  # Saves listing the static files for every test client.
