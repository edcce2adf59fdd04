"""Write and read the zip file of a backup.

Its last entry is a manifest with the SHA-256 of every other entry.
"""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from core.errors import InputError

TABLES, FILES = "tables/", "files/"

_MANIFEST = "manifest.json"
_FORMAT = 1
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, NotImplementedError)


class BackupWriter:
    def __init__(self, target: IO[bytes]) -> None:
        self._zip = zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
        self._checksums: dict[str, str] = {}

    def __enter__(self) -> "BackupWriter":
        return self

    def __exit__(self, *exception: object) -> None:
        self._zip.close()

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self._zip.open(name, "w", force_zip64=True) as entry:
            for chunk in chunks:
                digest.update(chunk)
                entry.write(chunk)
        self._checksums[name] = digest.hexdigest()

    def describe(self, **facts: Any) -> None:
        manifest = {"format": _FORMAT, **facts, "sha256": self._checksums}
        self._zip.writestr(_MANIFEST, json.dumps(manifest, indent=1))


class Reader:
    def __init__(self, opened: zipfile.ZipFile) -> None:
        self.open = opened.open
        self.manifest: dict[str, Any] = json.loads(opened.read(_MANIFEST))
        if self.manifest["format"] != _FORMAT:
            raise InputError("The backup is from a later release of Spanlife. Upgrade first.")
        self.checksums: dict[str, str] = self.manifest["sha256"]

    def names(self, folder: str) -> list[str]:
        return [name.removeprefix(folder) for name in self.checksums if name.startswith(folder)]

    def verify(self) -> None:
        for name, expected in self.checksums.items():
            with self.open(name) as entry:
                if checksum(entry) != expected:
                    raise ValueError(f"{name} does not match its checksum")


@contextmanager
def verified(path: Path) -> Iterator[Reader]:
    """Open the backup, and check every byte of it first."""
    with _blaming(path):
        opened = zipfile.ZipFile(path)
    with opened:
        with _blaming(path):
            reader = Reader(opened)
            reader.verify()
        yield reader


def checksum(file: Any) -> str:
    return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}") from None
    except (*_DAMAGE, TypeError, RuntimeError) as error:
        raise InputError(f"{path} is damaged, or is not a Spanlife backup: {error}") from None
