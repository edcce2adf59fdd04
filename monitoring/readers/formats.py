"""Tells a file's format from its contents. A new format is one module, listed here."""

from dataclasses import replace

from core.errors import InputError
from monitoring.readers import (
    catman_binary,
    catman_text,
    csijson,
    delimited,
    hdf5,
    lvm,
    matlab,
    mixed_arrays,
    other_formats,
    parquet,
    tdms,
    toa5,
    tob1,
    workbook,
)
from monitoring.readers.base import LoggerFile
from monitoring.readers.options import ReadOptions
from monitoring.readers.source import ByteSource
from monitoring.readers.text import TextFile, is_text

_BINARY = (tdms, tob1, csijson, matlab, hdf5, parquet, workbook, catman_binary)
_TEXTUAL = (toa5, catman_text, lvm, mixed_arrays)


def read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    file = _read(source, options)
    file.layout = replace(file.layout, notes=(*source.notes, *file.layout.notes))
    return file


def _read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    head = source.head(4096)
    other_formats.refuse(source.name, head)
    for module in _BINARY:
        if module.recognises(head):
            return module.read(source, options)
    if not is_text(head, options.encoding or ""):
        raise InputError(other_formats.unknown_format())
    text = TextFile(source, options.encoding)
    for module in _TEXTUAL:
        if module.recognises(text):
            return module.read(source.name, text, options)
    return delimited.read(source.name, text, options)
