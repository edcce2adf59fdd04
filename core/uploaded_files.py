"""Keep a request's files on disk without holding them open.

Django holds a descriptor for each uploaded file until the request ends. A process may have as few
as 256, and one request may bring 1,000 files.
"""

import io
import os
import tempfile
import weakref
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler


class _FileOpenedOnDemand(io.RawIOBase):
    """A temporary file that is open only during each read or write, and is deleted on closing."""

    def __init__(self) -> None:
        descriptor, name = tempfile.mkstemp(".upload", dir=settings.FILE_UPLOAD_TEMP_DIR)
        os.close(descriptor)
        self.path, self._position = Path(name), 0
        # The storage may have moved the file away by then.
        self._delete = weakref.finalize(self, self.path.unlink, missing_ok=True)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence == os.SEEK_CUR:
            offset += self._position
        elif whence == os.SEEK_END:
            offset += self.path.stat().st_size
        if offset < 0:
            raise OSError("The position is before the start of the file.")
        self._position = offset
        return offset

    def readinto(self, buffer: Any) -> int:
        with self.path.open("rb", buffering=0) as file:
            file.seek(self._position)
            count = file.readinto(buffer)
        self._position += count
        return count

    def append(self, data: bytes) -> None:
        with self.path.open("ab") as file:
            file.write(data)

    def close(self) -> None:
        super().close()
        self._delete()


class DiskUpload(UploadedFile):
    """An uploaded file that has a path, so that a storage can move it instead of copying it."""

    def __init__(self, *description: Any) -> None:
        self._on_disk = _FileOpenedOnDemand()
        super().__init__(io.BufferedReader(self._on_disk), *description)

    def append(self, data: bytes) -> None:
        self._on_disk.append(data)

    def temporary_file_path(self) -> str:
        return str(self._on_disk.path)


class DiskUploadHandler(FileUploadHandler):
    """Store uploads as `DiskUpload`, in place of Django's `TemporaryFileUploadHandler`."""

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        super().new_file(*args, **kwargs)
        self.file = DiskUpload(
            self.file_name, self.content_type, 0, self.charset, self.content_type_extra
        )

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        self.file.append(raw_data)

    def file_complete(self, file_size: int) -> DiskUpload:
        self.file.size = file_size
        return self.file

    def upload_interrupted(self) -> None:
        if hasattr(self, "file"):
            self.file.close()
