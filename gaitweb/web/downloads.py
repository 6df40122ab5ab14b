from io import BytesIO
from typing import Any

from django.http import FileResponse


def download(
    content: Any, name: str, content_type: str = "application/octet-stream"
) -> FileResponse:
    """Bytes or an open file, as an attachment. `name` may be a user's text."""
    stream = BytesIO(content) if isinstance(content, bytes) else content
    name = "".join("_" if c in "/\\" or not c.isprintable() else c for c in name)
    return FileResponse(stream, as_attachment=True, filename=name, content_type=content_type)
