"""Detect the encoding of a user's text file from its bytes."""

import codecs
import re
from dataclasses import dataclass

from core.errors import InputError
from core.i18n import gettext as _

HEAD_BYTES = 64 * 1024

# The UTF-32 marks come first because one of them begins with a UTF-16 mark.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What spreadsheets save as "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)", likeliest first.
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS 850", "mac_roman": "Mac Roman"}
_USUAL_LETTERS = "àáâãäåæçèéêëíîïñóôõöøùúûü"
_USUAL_CHARACTERS = frozenset(_USUAL_LETTERS + _USUAL_LETTERS.upper() + "ßµ°ºª²³±·×€–—‘’“”\xa0")
_ASCII = bytes(range(128))
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
_STRAY_BYTES = "spanlife-stray-bytes"


@dataclass(frozen=True)
class Encoding:
    """A codec's name, and a note for the user if the bytes do not prove it.

    It is `doubtful` where the text seems to be in another script than the code page's.
    """

    name: str
    note: str = ""
    doubtful: bool = False

    def decoder(self) -> codecs.IncrementalDecoder:
        """Make a decoder that reads the file block by block, and drops the byte-order mark.

        A file whose first bytes are plain ASCII may turn out to be in a code page, so bytes
        that are not UTF-8 are read as Windows-1252.
        """
        errors = _STRAY_BYTES if self.name.startswith("utf-8") else "replace"
        return codecs.getincrementaldecoder(self.name)(errors)


def _read_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _read_stray_bytes)


def detect_encoding(head: bytes, chosen: str = "") -> Encoding:
    """Detect the encoding of a file that begins with `head`, which may end inside a character.

    A byte-order mark decides; then the user's `chosen` encoding; then the bytes themselves.
    Raises InputError if they are not text or `chosen` is no encoding.
    """
    for mark, name in _MARKS:
        if head.startswith(mark):
            return Encoding(name)
    if chosen:
        return Encoding(_codec_name(chosen))
    if wide := _unmarked_utf16(head[:4096]):
        return Encoding(wide)
    if b"\0" in head[:4096] and _BINARY.search(head[:4096]):
        raise InputError(_("This is not a text file."))
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return _mostly_utf8(head) or _code_page(head)
    return Encoding("utf-8")


def decode(data: bytes, chosen: str = "") -> tuple[str, Encoding]:
    """Decode a whole file, and return its text with the encoding that was used."""
    encoding = detect_encoding(data, chosen)
    return encoding.decoder().decode(data, final=True), encoding


def _codec_name(chosen: str) -> str:
    try:
        b"text".decode(chosen, "replace")
    except (LookupError, ValueError):
        raise InputError(
            _("“%(name)s” is not a known encoding. Examples: utf-8, utf-16, cp1250.")
            % {"name": chosen}
        ) from None
    name = codecs.lookup(chosen).name
    # Without a mark, Python's incremental decoders need to be told the byte order.
    return f"{name}-le" if name in ("utf-16", "utf-32") else name


def _unmarked_utf16(head: bytes) -> str:
    """Detect UTF-16 that has no byte-order mark.

    Digits and separators have a zero high byte, so every second byte of a table is zero.
    """
    pairs = len(head) // 2
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= 0.3 * pairs or min(even, odd) > 0.05 * pairs:
        return ""
    return "utf-16-le" if odd > even else "utf-16-be"


def _mostly_utf8(head: bytes) -> Encoding | None:
    """Detect UTF-8 into which an editor has put a few letters of another encoding."""
    text = head.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    if len(re.findall("[\xa0-\u017f\u2010-\u20ac]", text)) < stray:
        return None
    return Encoding("utf-8", _("Some letters are not UTF-8 and were read as Windows-1252."))


def _code_page(head: bytes) -> Encoding:
    accented = head.translate(None, _ASCII)[:4096]

    def usual_characters(name: str) -> int:
        return sum(letter in _USUAL_CHARACTERS for letter in accented.decode(name, "replace"))

    name = max(_CODE_PAGES, key=usual_characters)
    note = _(
        "The file does not state its encoding and was read as %(name)s. "
        "If accented letters look wrong, choose another encoding."
    )
    # Latin text has an accented letter here and there; other scripts have little else.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", head)))
    doubtful = in_runs > 0.4 * len(head.translate(None, _ASCII))
    return Encoding(name, note % {"name": _CODE_PAGES[name]}, doubtful)
