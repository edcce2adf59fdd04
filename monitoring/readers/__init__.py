"""Reads logger files as they come. Needs neither Django's settings nor a database."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from monitoring.readers.base import Block, Channel, Histogram, Layout, LoggerFile
from monitoring.readers.options import AmbiguityError, ReadOptions
from monitoring.readers.repeated_hour import is_second_pass
from monitoring.readers.source import naming, sources

__all__ = [
    "AmbiguityError",
    "Block",
    "Channel",
    "Histogram",
    "Layout",
    "LoggerFile",
    "ReadOptions",
    "open_files",
]

_FILES_OF_AN_HOUR = 12


def open_files(
    path: Path | str, options: ReadOptions | None = None, name: str | None = None
) -> Iterator[LoggerFile]:
    """Open a logger file, or each file of a zip archive in order of name.

    Parameters
    ----------
    path : Path or str
        The file or the archive.
    options : ReadOptions, optional
        How to read it. Whatever is not set is found from the file.
    name : str, optional
        What error messages call the file. The default is the name in `path`.

    Returns
    -------
    iterator of LoggerFile
        One for each file.

    Raises
    ------
    InputError
        If a file cannot be read. It is an AmbiguityError if an option must be set first.
    """
    from monitoring.readers import formats  # Polars is slow to import

    options = options or ReadOptions()
    previous: list[LoggerFile] = []
    for source in sources(Path(path), name or Path(path).name):
        with naming(source.name):
            file = formats.read(source, options)
        if is_second_pass(file, previous):
            with naming(source.name):
                file = formats.read(source, replace(options, repeated_hour="second"))
        elif "/" in (file.layout.options.time_zone or ""):
            previous = [*previous[-_FILES_OF_AN_HOUR:], file]
        yield file
