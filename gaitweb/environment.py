"""What the settings take from the environment and the data folder."""

import os
import secrets
import tempfile
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

PACKAGE = Path(__file__).resolve().parent


def whole_number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise ImproperlyConfigured(f"{name} must be a whole number above 0, not {text!r}.")
    return int(text)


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
