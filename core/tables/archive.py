"""Find the table in a zip or gzip file."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO

from core.errors import InputError
from core.i18n import gettext as _
from core.tables.grid import shorten
from core.tables.results import Question

MAX_UNPACKED_BYTES = 256 * 1024**2

_ZIP, _GZIP = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b"
_OF_WORKBOOKS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}
_TABLES = ("", ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm")
_LAYERS = (".shp", ".kml", ".json", ".geojson")
_COMPANIONS = ("readme", "read_me", "leiame", "leia-me", "liesmich", "licen", "metadata")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)
_LISTED = 12


class Archive:
    """A zip that is not a workbook."""

    def __init__(self, zipped: zipfile.ZipFile) -> None:
        self._zip = zipped
        self.size = sum(each.file_size for each in zipped.infolist())
        self._names = [
            each.filename
            for each in zipped.infolist()
            if not each.is_dir() and not _is_hidden(PurePosixPath(each.filename))
        ]

    def choose(self, wanted: str) -> str:
        """Give the name of the one data file, or of the `wanted` one among several."""
        paths = map(PurePosixPath, self._names)
        data = [path for path in paths if path.suffix.lower() in (*_TABLES, *_LAYERS)]
        data = [path for path in data if not path.name.lower().startswith(_COMPANIONS)] or data
        if not data:
            raise InputError(
                _("The zip holds no table. Its files are: %s.") % (_listed(self._names) or "–")
            )
        named = [path for path in data if wanted in (str(path), path.name, path.stem)]
        # A text file beside a GIS layer only describes it.
        likely = [path for path in data if path.suffix.lower() not in ("", ".txt")]
        has_layer = any(path.suffix.lower() in _LAYERS for path in data)
        if len(found := named or (likely if has_layer else data)) == 1:
            return next(name for name in self._names if PurePosixPath(name) == found[0])
        names = [str(path) for path in data]
        advice = _("Set the option “sheet” to one of: %s.") % _listed(names)
        raise Question(
            _("More than one file in the zip may hold the table."), advice, "sheet", names
        )

    def read(self, name: str) -> bytes:
        _check_size(self._zip.getinfo(name).file_size)
        try:
            with self._zip.open(name) as member:
                return member.read(MAX_UNPACKED_BYTES)
        except _DAMAGE:
            raise _damaged() from None

    def beside(self, name: str, suffix: str) -> bytes:
        """Read the file that has the same name but this suffix. It is empty if there is none."""
        wanted = name.rpartition(".")[0].lower() + suffix
        return next((self.read(each) for each in self._names if each.lower() == wanted), b"")


def unpacked_size(file: IO[bytes]) -> int:
    """Give the bytes that a zip or gzip says it holds, or else the size of the file itself."""
    if archive := archive_of(file):
        return archive.size
    is_gzip = _start(file).startswith(_GZIP)
    file.seek(0, io.SEEK_END)
    size = file.tell()
    if is_gzip:
        file.seek(max(0, size - 4))
        size = max(size, int.from_bytes(file.read(4), "little"))
    file.seek(0)
    return size


def archive_of(file: IO[bytes]) -> Archive | None:
    """Open a zip. Give None for a workbook, a damaged zip, or any other kind of file."""
    if not _start(file).startswith(_ZIP):
        return None
    try:
        zipped = zipfile.ZipFile(file)
    except _DAMAGE:
        return None
    return None if _OF_WORKBOOKS & set(zipped.namelist()) else Archive(zipped)


def unpacked(file: IO[bytes], sheet: str) -> tuple[IO[bytes], str]:
    """Give the data file in a zip or gzip, or else the file itself.

    The option `sheet` may name a file of the zip. It is given back, or emptied if it did.
    """
    if _start(file).startswith(_GZIP):
        try:
            content = gzip.GzipFile(fileobj=file, mode="rb").read(MAX_UNPACKED_BYTES + 1)
        except _DAMAGE:
            raise _damaged() from None
        _check_size(len(content))
        return io.BytesIO(content), sheet
    if archive := archive_of(file):
        path = PurePosixPath(name := archive.choose(sheet))
        return io.BytesIO(archive.read(name)), "" if sheet in (
            name,
            path.name,
            path.stem,
        ) else sheet
    file.seek(0)
    return file, sheet


def _start(file: IO[bytes]) -> bytes:
    file.seek(0)
    start = file.read(4)
    file.seek(0)
    return start


def _is_hidden(path: PurePosixPath) -> bool:
    return path.name.startswith(".") or "__MACOSX" in path.parts


def _check_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            _("The packed file is larger than %d MB. Unpack it first.") % (MAX_UNPACKED_BYTES >> 20)
        )


def _damaged() -> InputError:
    return InputError(_("The archive is damaged or has a password. Unpack it first."))


def _listed(names: list[str]) -> str:
    return ", ".join([*map(shorten, names[:_LISTED]), *["…"] * (len(names) > _LISTED)])
