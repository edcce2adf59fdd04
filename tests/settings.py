"""The product's settings, with a scratch data folder and no broker."""

import atexit
import gc
import os
import shutil
import tempfile

# At Python's usual rate, looking for cycles takes over a tenth of the suite's time.
gc.set_threshold(50_000, 20, 20)

_scratch = tempfile.mkdtemp(prefix="spanlife-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
os.environ["SPANLIFE_DATA"] = _scratch

from spanlife.settings import *  # noqa: E402, F403
from spanlife.settings import DATA_DIR, DATABASES, REST_FRAMEWORK  # noqa: E402

# The tables come straight from the models, as a new installation's do.
DATABASES["default"]["TEST"] = {"MIGRATE": False}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, because browser tests reach it from several threads.
    DATABASES["default"]["TEST"]["NAME"] = str(DATA_DIR / "test.sqlite3")
    DATABASES["default"]["OPTIONS"]["init_command"] += "PRAGMA synchronous=OFF;"
CELERY_BROKER_URL = "memory://"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
REST_FRAMEWORK["DEFAULT_THROTTLE_RATES"] = {"user": None}  # type: ignore[dict-item]
WHITENOISE_AUTOREFRESH = True
