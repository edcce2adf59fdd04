"""Store uploaded files in the data folder."""

import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class DiskStorage(FileSystemStorage):
    """A storage that writes a file completely before it gives the file its name.

    A full disk leaves no partial file.
    """

    def _save(self, name: str, content: File[Any]) -> str:
        folder = Path(self.path(name)).parent
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".part-") as scratch:
            draft = _Draft(Path(scratch) / "file")
            if hasattr(content, "temporary_file_path") and not _is_open(content):
                shutil.move(content.temporary_file_path(), draft.path)
            else:
                with draft.path.open("wb") as copy:
                    copy.writelines(content.chunks())
            with draft.path.open("rb+") as written:
                os.fsync(written.fileno())
            return super()._save(name, draft)  # type: ignore[misc]


def _is_open(content: File[Any]) -> bool:
    """Tell whether a file is open. Windows cannot move an open file, so it is then copied."""
    try:
        content.fileno()
    except (AttributeError, OSError, ValueError):
        return False
    return True


class _Draft:
    """A file with a temporary path, which Django moves where it would copy any other file."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def temporary_file_path(self) -> str:
        return str(self.path)
