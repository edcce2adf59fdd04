"""Make the smaller copies of a photograph. It imports no Django, to start quickly in a child."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

from PIL import Image, ImageOps

_DISPLAY, _THUMBNAIL = 1800, 480
_PIXELS_IN_A_STRIP = 2_000_000


def open_picture(content: bytes) -> Image.Image:
    """Open a picture, and read only its header."""
    with warnings.catch_warnings(action="ignore"):
        return Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP"))


def smaller_copies(content: bytes) -> tuple[bytes, bytes]:
    """Return the JPEGs for the page and for the list: upright, in 8-bit colour and on white."""
    with warnings.catch_warnings(action="ignore"):
        original = open_picture(content)
        original.draft(None, (_DISPLAY, _DISPLAY))
        image = _reduced(original)
        image.info["exif"] = original.getexif().tobytes()
        image.thumbnail((_DISPLAY, _DISPLAY))
        image = ImageOps.exif_transpose(image)
    display = _jpeg(image)
    image.thumbnail((_THUMBNAIL, _THUMBNAIL))
    return display, _jpeg(image)


def _reduced(image: Image.Image) -> Image.Image:
    """Convert and shrink strip by strip, so that the whole picture is in memory only once."""
    factor = max(1, max(image.size) // _DISPLAY)
    # 16 bits, as in a radiograph, would clip to white.
    brightest = _brightest(image) if image.mode.startswith("I") else None
    width, height = (-(-side // factor) for side in image.size)
    flat = Image.new("RGB", (width, height), "white")
    for top, strip in _strips(image, factor):
        small = _in_colour(strip, brightest).reduce(factor)
        flat.paste(small, (0, top // factor), mask=small)
    return flat


def _strips(image: Image.Image, factor: int = 1) -> Iterator[tuple[int, Image.Image]]:
    """Yield each strip with its first row. Its height is a multiple of `factor`."""
    rows = factor * max(1, _PIXELS_IN_A_STRIP // (image.width * factor))
    for top in range(0, image.height, rows):
        yield top, image.crop((0, top, image.width, min(top + rows, image.height)))


def _brightest(image: Image.Image) -> float:
    extremes: list[Any] = [strip.convert("I").getextrema() for _top, strip in _strips(image)]
    return max(highest for _lowest, highest in extremes) or 1


def _in_colour(strip: Image.Image, brightest: float | None) -> Image.Image:
    if brightest:
        strip = strip.convert("I").point(lambda value: value * (255 / brightest)).convert("L")
    return strip.convert("RGBA")


def _jpeg(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "JPEG", quality=85)
    return buffer.getvalue()
