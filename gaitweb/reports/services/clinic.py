"""Setting the clinic's name and logo."""

import warnings
from io import BytesIO
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from PIL import Image, ImageOps

from gaitweb.accounts.models import User
from gaitweb.accounts.services import audit
from gaitweb.reports.models import ONLY_CLINIC, Clinic

MOST_MEGABYTES, MOST_MEGAPIXELS = 2, 16
KEPT_PIXELS = (900, 300)  # ample for its 4 cm on paper


def update(user: User, name: str, logo: File | None = None, remove_logo: bool = False) -> None:
    changes: dict[str, Any] = {"name": name}
    if logo or remove_logo:
        changes["logo"] = _as_png(logo) if logo else b""
    with transaction.atomic():
        clinic, _ = Clinic.objects.select_for_update().get_or_create(pk=ONLY_CLINIC)
        audit.save_changes(user, clinic, changes)


def _as_png(file: File) -> bytes:
    """Its pixels alone, so that nothing else in the file is kept or served."""
    if file.size > MOST_MEGABYTES * 2**20:
        raise _refusal(f"This file is over {MOST_MEGABYTES} MB. Save the logo smaller.")
    too_large = _refusal(f"This picture has over {MOST_MEGAPIXELS} million pixels. Shrink it.")
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            opened = Image.open(file, formats=("PNG", "JPEG"))
        if opened.width * opened.height > MOST_MEGAPIXELS * 10**6:
            raise too_large
        picture = ImageOps.exif_transpose(opened)
        if picture.mode.startswith("I"):  # 16-bit grey, which converting would clip to white
            picture = picture.point(lambda level: level / 256)
        picture = picture.convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError):  # as Pillow reports a damaged file
        raise _refusal("This is not a whole PNG or JPEG picture. Save the logo as one.") from None
    picture.thumbnail(KEPT_PIXELS)
    picture.info.clear()
    picture.save(png := BytesIO(), "PNG")
    return png.getvalue()


def _refusal(message: str) -> ValidationError:
    return ValidationError({"logo": message})
