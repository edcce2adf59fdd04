"""Tells a file's format from its contents. A new format is one module, listed here."""

from dataclasses import replace

from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import (
    catman_binary,
    catman_text,
    delimited,
    lvm,
    parquet,
    tdms,
    toa5,
    workbook,
)
from monitoring.readers.base import LoggerFile
from monitoring.readers.options import ReadOptions
from monitoring.readers.source import ByteSource
from monitoring.readers.text import TextFile

_BINARY = (tdms, parquet, workbook, catman_binary)
_TEXTUAL = (toa5, catman_text, lvm)


def read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    file = _read(source, options)
    file.layout = replace(file.layout, notes=(*source.notes, *file.layout.notes))
    return file


def _read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    head = source.head(512)
    for module in _BINARY:
        if module.recognises(head):
            return module.read(source, options)
    _refuse_known_others(head)
    text = TextFile(source, options.encoding)
    for module in _TEXTUAL:
        if module.recognises(text):
            return module.read(source.name, text, options)
    return delimited.read(source.name, text, options)


def _refuse_known_others(head: bytes) -> None:
    if head.startswith(b'"TOB'):
        raise InputError(_("This is a Campbell binary table. Convert it to TOA5 with CardConvert."))
    if head.startswith(b"TDSh"):
        raise InputError(_("This is the index of a TDMS file. Use the .tdms file itself."))
    if head.startswith((b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ", b"BZh9")) or head[257:262] == b"ustar":
        raise InputError(_("This kind of archive is not read. Use zip or gzip."))
    if head.startswith((b"%PDF", b"\x89HDF", b"MATLAB", b"\x89PNG", b"\xff\xd8\xff")):
        raise InputError(
            _("This is not delimited text, TOA5, catman, TDMS, LVM, a spreadsheet or Parquet.")
        )
