"""Check, scale, store and serve photographs."""

import threading
import uuid
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.core.files.base import ContentFile
from django.http import FileResponse, Http404
from django.utils.translation import gettext as _
from PIL import Image

from bridges.inspections import scaling
from bridges.inspections.models import Inspection, Photograph
from core.child_process import call_in_child
from core.errors import InputError
from core.files import remove_files
from core.tables import safe_file_name

MOST_MEGABYTES, _MOST_MEGAPIXELS = 30, 80
# These kinds are decoded whole, at up to 16 and 8 bytes a pixel. The limits keep that under 500 MB.
_MOST_WEBP_MEGAPIXELS, _MOST_PROGRESSIVE_MEGAPIXELS = 25, 50
# Decoding takes up to 16 bytes a pixel, so larger pictures go to a child process, one at a time.
_MOST_PIXELS_IN_PROCESS = 4_000_000
_DECODING = threading.Lock()
# A phone's JPEG with a depth map or a preview in it is an MPO.
_EXTENSIONS = {"JPEG": "jpg", "MPO": "jpg", "PNG": "png", "WEBP": "webp"}
_CONTENT_TYPES = {"jpg": "image/jpeg", "png": "image/png", "webp": "image/webp"}


@dataclass(frozen=True)
class Checked:
    """An upload that decodes, with its smaller copies."""

    upload: Any
    extension: str
    display: bytes
    thumbnail: bytes


def check(upload: Any) -> Checked:
    """Check an uploaded picture by its content, not its name.

    Raises InputError, which names the file.
    """
    facts = {"name": upload.name, "size": MOST_MEGABYTES, "pixels": _MOST_MEGAPIXELS}
    too_large = _("%(name)s is too large: the limits are %(size)d MB and %(pixels)d megapixels.")
    if upload.size > MOST_MEGABYTES * 1e6:
        raise InputError(too_large % facts)
    upload.seek(0)
    content = upload.read()
    try:
        image = scaling.open_picture(content)
        pixels = image.width * image.height
        if pixels > _MOST_MEGAPIXELS * 1e6:
            raise Image.DecompressionBombError
        _refuse_if_costly(image, upload.name)
        copies = _smaller_copies(content, pixels)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(too_large % facts) from None
    except ChildProcessError:
        text = _("The server could not scale %(name)s. Try a picture with fewer pixels.")
        raise InputError(text % facts) from None
    except (OSError, SyntaxError, ValueError):
        raise InputError(_("%(name)s is not a whole JPEG, PNG or WebP picture.") % facts) from None
    return Checked(upload, _EXTENSIONS[image.format or ""], *copies)


def _refuse_if_costly(image: Image.Image, name: str) -> None:
    """Refuse a picture of a kind that needs too much memory at its size."""
    if image.format == "WEBP":
        most = _MOST_WEBP_MEGAPIXELS
        text = _(
            "%(name)s is too large: the limit for WebP is %(pixels)d megapixels. Save it as JPEG."
        )
    elif image.info.get("progressive"):
        most = _MOST_PROGRESSIVE_MEGAPIXELS
        text = _(
            "%(name)s is too large: the limit for a progressive JPEG is %(pixels)d megapixels. "
            "Save it as a baseline JPEG."
        )
    else:
        return
    if image.width * image.height > most * 1e6:
        raise InputError(text % {"name": name, "pixels": most})


def _smaller_copies(content: bytes, pixels: int) -> tuple[bytes, bytes]:
    if pixels <= _MOST_PIXELS_IN_PROCESS:
        return scaling.smaller_copies(content)
    with _DECODING:
        return call_in_child(scaling.smaller_copies, content)


def store(inspection: Inspection, pictures: list[Checked], caption: str = "") -> list[Photograph]:
    """Store a checked photograph.

    Call this last in its transaction. If it fails, it leaves no file behind.
    """
    rows: list[Photograph] = []
    try:
        for picture in pictures:
            row = Photograph(inspection=inspection, name=picture.upload.name, caption=caption)
            rows.append(row)
            stem = f"photographs/{uuid.uuid4().hex}"
            picture.upload.seek(0)
            row.original.save(f"{stem}.{picture.extension}", picture.upload, save=False)
            row.display.save(f"{stem}-display.jpg", ContentFile(picture.display), save=False)
            row.thumbnail.save(f"{stem}-small.jpg", ContentFile(picture.thumbnail), save=False)
            row.save()
    except Exception:
        for row in rows:
            remove_files(row)
        raise
    return rows


def response(photograph: Photograph, size: str) -> FileResponse:
    """Send a photograph. The caller must have checked that the user may see it."""
    if size not in Photograph.SIZES:
        raise Http404
    file = getattr(photograph, size)
    extension = file.name.rpartition(".")[2]
    try:
        opened = file.storage.open(file.name)
    except FileNotFoundError:
        raise Http404 from None
    return FileResponse(
        opened,
        as_attachment=size == "original",
        filename=safe_file_name(PurePath(photograph.name).stem, extension),
        content_type=_CONTENT_TYPES[extension],
        headers={"Cache-Control": "private, max-age=600", "Vary": "Cookie, Authorization"},
    )
