"""What the settings take from the environment and the data folder."""

import os
import secrets
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit
from zoneinfo import ZoneInfo

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

PACKAGE = Path(__file__).resolve().parent
DATABASE_OPTIONS: dict[str, dict[str, Any]] = {
    "django.db.backends.sqlite3": {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON;",
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    },
    "django.db.backends.postgresql": {
        "connect_timeout": 5,
        # These end the wait for a server that vanished without closing the connection.
        "keepalives_idle": 10,
        "tcp_user_timeout": 30_000,
    },
}


def whole_number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise ImproperlyConfigured(f"{name} must be a whole number above 0, not {text!r}.")
    return int(text)


def one_of(name: str, choices: Sequence[str], default: str) -> str:
    text = (os.environ.get(name) or default).upper()
    if text not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}, not {text!r}.")
    return text


def networks(name: str, default: str) -> list[IPv4Network | IPv6Network]:
    text = os.environ.get(name) or default
    try:
        return [ip_network(each, strict=False) for each in text.replace(",", " ").split()]
    except ValueError as error:
        raise ImproperlyConfigured(
            f"{name} must list addresses or networks, such as 10.0.0.5,172.16.0.0/12, not {text!r}."
        ) from error


def time_zone() -> str:
    name = os.environ.get("GAITWEB_TIME_ZONE") or "UTC"
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError) as error:
        raise ImproperlyConfigured(
            f"GAITWEB_TIME_ZONE must be a zone such as Europe/Paris, not {name!r}."
        ) from error


def database(folder: Path) -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL") or f"sqlite:///{quote(str(folder))}/gaitweb.sqlite3"
    with suppress(ValueError):  # its message might quote the password
        parsed = dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True)
        if (options := DATABASE_OPTIONS.get(parsed["ENGINE"])) and parsed["NAME"]:
            return {**parsed, "OPTIONS": options | parsed.get("OPTIONS", {})}
    raise ImproperlyConfigured(
        "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST/NAME, with any special "
        "characters percent-encoded. Leave it unset to use SQLite in the data folder."
    )


def file_storage(folder: Path) -> dict[str, Any]:
    if bucket := os.environ.get("GAITWEB_S3_BUCKET"):
        endpoint = os.environ.get("GAITWEB_S3_ENDPOINT") or None
        options = {"bucket_name": bucket, "endpoint_url": endpoint}
        return {"BACKEND": "gaitweb.bucket.BucketStorage", "OPTIONS": options}
    return {"BACKEND": "gaitweb.storage.DurableStorage", "OPTIONS": {"location": folder / "files"}}


def host_of(url: str) -> str:
    """GAITWEB_URL's host, as a browser sends it."""
    try:
        parts = urlsplit(url)
        host, _ = parts.hostname or "", parts.port
    except ValueError as error:
        raise ImproperlyConfigured(
            f"GAITWEB_URL must look like https://gait.example.org:8443, not {url!r}."
        ) from error
    return f"[{host}]" if ":" in host else host


def data_folder() -> Path:
    if named := os.environ.get("GAITWEB_DATA"):
        folder = Path(named).expanduser().resolve()
    elif (PACKAGE.parent / "manage.py").exists():
        folder = PACKAGE.parent / "data"
    else:
        folder = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "gaitweb"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be made ({error.strerror}). "
            "Set GAITWEB_DATA to a folder that you can write to."
        ) from error
    return folder


def secret_key(folder: Path) -> str:
    if given := os.environ.get("GAITWEB_SECRET_KEY"):
        return given
    try:
        return _kept_key(folder)
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be used ({error.strerror}). "
            "Run gaitweb as the folder's owner, or set GAITWEB_DATA."
        ) from error


def _kept_key(folder: Path) -> str:
    path = folder / "secret_key"
    if not path.exists():
        # Linked into place whole, so that processes starting together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            try:
                os.link(draft.name, path)
            except FileExistsError:
                pass
            except OSError:  # a file system without hard links
                path.write_text(Path(draft.name).read_text())
    return path.read_text().strip()
