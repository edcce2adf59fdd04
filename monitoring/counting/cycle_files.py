"""Store the cycles of a recording's pieces in one file, beside the recording's own file.

They are many times the size of all else that is known of a recording, and are read only to sum a
month. Each count writes a new file, so a stored file never changes.
"""

import struct
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np
from django.core.files.base import ContentFile

from mechanics import histogram
from mechanics.arrays import Floats
from mechanics.cycles import Cycles
from monitoring.models import Piece, Recording

_STORAGE = Recording._meta.get_field("cycle_file").storage
# A piece is this, then its residue as doubles, then its histogram.
_POINTS = struct.Struct("<Q")


class LostError(Exception):
    """The file of this name is missing from the storage, or is damaged."""


class CycleFileWriter:
    def __init__(self) -> None:
        self._content = bytearray()

    def add(self, piece: Piece, cycles: Cycles, residue: Floats) -> None:
        """Write a piece's cycles, and note their position in the piece."""
        piece.offset = len(self._content)
        self._content += _POINTS.pack(len(residue)) + residue.astype("<f8").tobytes()
        self._content += histogram.to_bytes(cycles)
        piece.size = len(self._content) - piece.offset

    @contextmanager
    def saved(self, recording: Recording) -> Iterator[str]:
        """Save the file and give its name, or "" if there are no pieces.

        An exception removes the file.
        """
        if not self._content:
            yield ""
            return
        wanted = f"cycles/{recording.bridge_id}/{uuid.uuid4().hex}"
        name = _STORAGE.save(wanted, ContentFile(self._content))
        try:
            yield name
        except Exception:
            remove(name)
            raise


def read(name: str, pieces: Iterable[Piece]) -> list[tuple[Cycles, Floats]]:
    """Read the closed cycles and the residue of each piece. Raises LostError."""
    found = []
    try:
        with _STORAGE.open(name) as file:
            for piece in pieces:
                file.seek(piece.offset)
                content = file.read(piece.size)
                (points,) = _POINTS.unpack_from(content)
                residue = np.frombuffer(content, "<f8", points, _POINTS.size)
                cycles = histogram.from_bytes(content[_POINTS.size + residue.nbytes :])
                found.append((cycles, residue.copy()))
    except (FileNotFoundError, ValueError, OverflowError, struct.error) as error:
        raise LostError(name) from error
    return found


def remove(name: str | None) -> None:
    if name:
        _STORAGE.delete(name)
