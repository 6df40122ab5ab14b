"""The real settings, on a throw-away data folder."""

import atexit
import os
import shutil
import tempfile

os.environ["GAITWEB_DATA"] = tempfile.mkdtemp(prefix="gaitweb-tests-")
atexit.register(shutil.rmtree, os.environ["GAITWEB_DATA"], ignore_errors=True)

from gaitweb.settings import *  # noqa: E402, F403

ALLOWED_HOSTS = ["testserver", "localhost", "127.0.0.1"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # Argon2 is slow on purpose
