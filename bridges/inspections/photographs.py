"""Checking, scaling, storing and serving photographs."""

import io
import uuid
import warnings
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.core.files.base import ContentFile
from django.http import FileResponse, Http404
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from bridges.inspections.models import Inspection, Photograph
from core.errors import InputError
from core.files import remove_files
from core.tables import safe_file_name

MOST_MEGABYTES, _MOST_MEGAPIXELS = 30, 80
_DISPLAY, _THUMBNAIL = 1800, 480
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
    """Raises InputError, which names the file. The content decides, not the name."""
    facts = {"name": upload.name, "size": MOST_MEGABYTES, "pixels": _MOST_MEGAPIXELS}
    too_large = _("%(name)s is too large: the limits are %(size)d MB and %(pixels)d megapixels.")
    if upload.size > MOST_MEGABYTES * 1e6:
        raise InputError(too_large % facts)
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(upload, formats=("JPEG", "PNG", "WEBP"))
            if image.width * image.height > _MOST_MEGAPIXELS * 1e6:
                raise Image.DecompressionBombError
            extension, scaled = _EXTENSIONS[image.format or ""], _scaled(image)
    except Image.DecompressionBombError:
        raise InputError(too_large % facts) from None
    except (OSError, SyntaxError, ValueError):
        raise InputError(_("%(name)s is not a whole JPEG, PNG or WebP picture.") % facts) from None
    display = _jpeg(scaled)
    scaled.thumbnail((_THUMBNAIL, _THUMBNAIL))
    return Checked(upload, extension, display, _jpeg(scaled))


def store(inspection: Inspection, pictures: list[Checked], caption: str = "") -> list[Photograph]:
    """Call it last in its transaction. If it fails, it leaves no file behind."""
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
    """The caller has checked that the user may see it."""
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


def _scaled(image: Image.Image) -> Image.Image:
    """Upright, in 8-bit colour and on white."""
    image.draft(None, (_DISPLAY, _DISPLAY))
    if image.mode.startswith("I"):  # 16 bits, as in a radiograph, which would clip to white
        brightest: Any = image.convert("I").getextrema()[1] or 1
        image = image.convert("I").point(lambda value: value * (255 / brightest)).convert("L")
    elif image.mode in ("1", "P"):
        image = image.convert("RGBA")
    image.thumbnail((_DISPLAY, _DISPLAY))
    upright = ImageOps.exif_transpose(image).convert("RGBA")
    flat = Image.new("RGB", upright.size, "white")
    flat.paste(upright, mask=upright)
    return flat


def _jpeg(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "JPEG", quality=85)
    return buffer.getvalue()
