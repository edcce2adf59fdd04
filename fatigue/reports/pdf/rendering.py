"""The steps of making a PDF that run in child processes, since Typst never frees its memory.

Nothing here may import Django, which each process would have to wait for.
"""

import io
import re
from typing import Any


class TypesettingError(Exception):
    """Typst refused the document, as it does when no font has one of its characters."""


def render(source: bytes, data: str, timestamp: int) -> bytes:
    """Set the JSON `data` with the template `source`, as PDF/A."""
    import typst

    try:
        return _compile(source, data, timestamp, typst.Fonts())
    except typst.TypstError as error:
        raise TypesettingError(str(error)) from None


def count_pages(source: bytes, data: str, timestamp: int) -> int:
    import pypdf

    return len(pypdf.PdfReader(io.BytesIO(render(source, data, timestamp))).pages)


def join(parts: list[bytes]) -> bytes:
    """Join PDFs with their bookmarks. The first gives the metadata that PDF/A requires."""
    import pypdf

    whole = pypdf.PdfWriter(clone_from=io.BytesIO(parts[0]), keep_initial_header=True)
    for part in parts[1:]:
        whole.append(io.BytesIO(part))
    metadata: Any = whole.root_object["/Metadata"]
    pages = b"%d" % len(whole.pages)
    metadata.set_data(re.sub(rb"(?<=<xmpTPg:NPages>)\d+", pages, metadata.get_data()))
    joined = io.BytesIO()
    whole.write(joined)
    return joined.getvalue()


def unprintable(characters: set[str]) -> set[str]:
    """Find the characters that neither Typst's fonts nor the server's have."""
    import typst

    fonts, missing = typst.Fonts(), set()
    for character in characters:
        try:
            _compile(b"#sys.inputs.data", character, 0, fonts)
        except typst.TypstError:
            missing.add(character)
    return missing


def _compile(source: bytes, data: str, timestamp: int, fonts: Any) -> bytes:
    import typst

    return typst.compile(
        source,
        font_paths=fonts,
        sys_inputs={"data": data},
        pdf_standards=["a-2b"],
        pdf_tags=False,
        timestamp=timestamp,
    )
