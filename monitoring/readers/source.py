"""The bytes of a file, whether it lies on disk or inside gzip or zip."""

import gzip
import os
import re
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from lzma import LZMAError
from pathlib import Path
from typing import IO, cast

from core import disk
from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import limits

_MAX_NESTING = 3
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_SYSTEM_FILES = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|Thumbs\.db$|desktop\.ini$)")
_COMPANIONS = re.compile(
    r"(^|/)(read_?me|licen[cs]e)[^/]*$"
    r"|\.(tdms_index|tst|events?|pdf|docx?|md|png|jpe?g|xml|json|ini|html?|cr\w{1,4})$",
    re.IGNORECASE,
)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Puts the file's name before any fault found inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise
    except (EOFError, zlib.error, LZMAError, zipfile.BadZipFile, gzip.BadGzipFile) as error:
        cause = _("The archive is damaged or cut short (%s).") % error
        raise InputError(f"{name}: {cause}") from error
    except OSError as error:
        if disk.is_full(error):  # while unpacking, which is no fault of the file
            raise
        cause = _("The file cannot be read (%s).") % (error.strerror or error)
        raise InputError(f"{name}: {cause}") from error


class ByteSource:
    """Bytes that can be read from their start any number of times."""

    def __init__(self, name: str, size: int) -> None:
        self.name = name
        self.size = size
        self.notes: tuple[str, ...] = ()
        self._copy: Path | None = None

    def open(self) -> IO[bytes]:
        raise NotImplementedError

    def chunks(
        self, size: int, first: int | None = None
    ) -> Generator[tuple[bytes, float], None, None]:
        """Pieces of `size` bytes after one of `first`, each with the share read so far."""
        done = 0
        with self.open() as stream:
            while data := stream.read(size if done else first or size):
                done += len(data)
                yield data, min(done / max(self.size, 1), 1.0)

    def head(self, size: int) -> bytes:
        with closing(self.chunks(size)) as chunks:
            return next(chunks, (b"", 1.0))[0]

    def path(self) -> Path:
        """A file on disk for formats that need to seek. It lasts as long as this object."""
        if self._copy is None:
            handle, name = tempfile.mkstemp(prefix="spanlife-")
            weakref.finalize(self, Path(name).unlink, missing_ok=True)
            with os.fdopen(handle, "wb") as copy:
                copy.writelines(data for data, _share in self.chunks(limits.MIB))
            self._copy = Path(name)
        return self._copy


class _OnDisk(ByteSource):
    def __init__(self, path: Path, name: str) -> None:
        super().__init__(name, path.stat().st_size)
        self._copy = path

    def open(self) -> IO[bytes]:
        return self.path().open("rb")


class _Member(ByteSource):
    """A file in a zip archive. The zip module never reads past its declared size."""

    def __init__(
        self, parent: ByteSource, archive: zipfile.ZipFile, entry: zipfile.ZipInfo
    ) -> None:
        super().__init__(f"{parent.name}/{entry.filename}", entry.file_size)
        self._parent, self._archive, self._entry = parent, archive, entry

    def open(self) -> IO[bytes]:
        if self._entry.flag_bits & 1:
            raise InputError(_("The archive is protected by a password."))
        try:
            return self._archive.open(self._entry)
        except NotImplementedError:
            raise InputError(_("The archive's packing method is unknown. Use Deflate.")) from None


class _Gzipped(ByteSource):
    def __init__(self, packed: ByteSource, file_size: int) -> None:
        super().__init__(packed.name, packed.size)
        self.notes = packed.notes
        self._packed, self._file_size = packed, file_size

    def chunks(
        self, size: int, first: int | None = None
    ) -> Generator[tuple[bytes, float], None, None]:
        done = 0
        with self._packed.open() as packed, gzip.GzipFile(fileobj=packed) as stream:
            while data := stream.read(size if done else first or size):
                done += len(data)
                limits.check_unpacked(done, min(packed.tell(), self._file_size))
                yield data, min(packed.tell() / self.size, 1.0)

    def open(self) -> IO[bytes]:
        return cast(IO[bytes], self.path().open("rb"))


def _is_companion(member: ByteSource) -> bool:
    """Whether a file in an archive only describes the others. CSIJSON files hold data."""
    name = member.name.lower()
    if name.endswith(".json") and is_csijson(member.head(4096)):
        return False
    return _COMPANIONS.search(name) is not None


def is_csijson(head: bytes) -> bool:
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n[")
    return text.startswith(b"{") and re.search(rb'"(?:head"\s*:\s*\{|vals"\s*:)', text) is not None


def sources(path: Path, name: str) -> Iterator[ByteSource]:
    """The file itself, or what it holds if it is an archive."""
    with naming(name):
        source = _OnDisk(path, name)
        limits.check_file(source.size)
    return _ArchiveOpener(source.size).unpack(source, 0)


class _ArchiveOpener:
    """Opens nested archives, and applies the size limits to their total."""

    def __init__(self, file_size: int) -> None:
        self._file_size = file_size
        self._bytes = 0
        self._members = 0

    def unpack(self, source: ByteSource, depth: int) -> Iterator[ByteSource]:
        with naming(source.name):
            inner = self._contents(source)
            if inner and depth == _MAX_NESTING:
                raise InputError(_("Archives are nested more than %d deep.") % _MAX_NESTING)
        if not inner:
            yield source
        while inner:
            # Popping lets each member's temporary copy go as soon as its reader does.
            yield from self.unpack(inner.pop(0), depth + 1)

    def _contents(self, source: ByteSource) -> list[ByteSource]:
        magic = source.head(4)
        if magic.startswith(b"\x1f\x8b"):
            return [_Gzipped(source, self._file_size)]
        if magic not in (b"PK\x03\x04", b"PK\x05\x06") or source.name.lower().endswith(".dxz"):
            return []
        archive = zipfile.ZipFile(source.path())
        if _WORKBOOK_PARTS & set(archive.namelist()):
            archive.close()
            return []
        return self._members_of(source, archive)

    def _members_of(self, source: ByteSource, archive: zipfile.ZipFile) -> list[ByteSource]:
        entries = [
            entry
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename)
            if not entry.is_dir() and not _SYSTEM_FILES.search(entry.filename)
        ]
        self._members += len(entries)
        if self._members > limits.MAX_MEMBERS:
            raise InputError(_("The archive holds more than %d files.") % limits.MAX_MEMBERS)
        self._bytes += sum(entry.file_size for entry in entries)
        limits.check_unpacked(self._bytes, self._file_size)
        members: list[ByteSource] = []
        left_out = []
        for entry in entries:
            member = _Member(source, archive, entry)
            if entry.file_size and not _is_companion(member):
                members.append(member)
            else:
                left_out.append(entry.filename)
        if not members:
            raise InputError(_("The archive holds no logger file."))
        if left_out:
            note = _("Left out of the archive as empty or not logger files: %s.")
            members[0].notes = (note % ", ".join(left_out[:10]),)
        return members
