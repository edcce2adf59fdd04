"""The files of the manual, and their addresses.

A file's name is its path below docs/, such as `tasks/enter-traffic.md`. A page has one address for
all languages, and the reader's language chooses between the English file and its translation.
"""

from functools import cache
from pathlib import Path

from django.conf import settings
from django.urls import reverse

CONTENTS = "index.md"
PORTUGUESE = "pt/"
IMAGE_TYPES = {".png": "image/png", ".svg": "image/svg+xml", ".jpg": "image/jpeg"}


@cache
def manual_files() -> dict[str, Path]:
    """List the pages and images by name. Nothing outside this list is served."""
    folder: Path = settings.SPANLIFE_MANUAL
    files = (file for file in folder.rglob("*") if file.suffix in (".md", *IMAGE_TYPES))
    return {file.relative_to(folder).as_posix(): file for file in files}


def translation_of(name: str) -> str | None:
    """Return the name of an English page's Portuguese version, if it has one."""
    return PORTUGUESE + name if PORTUGUESE + name in manual_files() else None


def address(name: str) -> str:
    """Return the address of a page or an image. A page's name may end with `#anchor`."""
    name, mark, anchor = name.partition("#")
    if name == CONTENTS:
        path = reverse("manual")
    elif name.endswith(".md"):
        path = reverse("manual-page", args=[name.removesuffix(".md")])
    else:
        path = reverse("manual-image", args=[name.removeprefix("images/")])
    return path + mark + anchor
