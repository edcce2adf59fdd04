"""MATLAB's MAT-files: version 5, which -v6 and -v7 write, and version 7.3, which is HDF5."""

import struct
import zlib
from functools import partial, update_wrapper
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from core.child_process import call_in_child
from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import hdf5, limits, timestamps
from monitoring.readers.base import LoggerFile
from monitoring.readers.named_arrays import ArrayContents, StoredArray, open_arrays, plain_value
from monitoring.readers.options import ReadOptions
from monitoring.readers.source import ByteSource

_HEADER_BYTES = 128
_COMPRESSED = 15


def recognises(head: bytes) -> bool:
    return head.startswith(b"MATLAB") and head[126:_HEADER_BYTES] in (b"IM", b"MI")


def read(source: ByteSource, options: ReadOptions) -> LoggerFile:
    if hdf5.recognises(source.head(4096)):
        return hdf5.read(source, options, "MATLAB 7.3")
    from scipy.io import loadmat  # slow to import, and few files need it

    contents = ArrayContents()
    try:
        _check_size(source.path())
        # A damaged file can crash SciPy's compiled reader, and with it the whole process.
        load = update_wrapper(partial(loadmat, appendmat=False, simplify_cells=True), loadmat)
        variables = call_in_child(load, str(source.path()))
        for name, value in variables.items():
            if not name.startswith("__"):
                _add(contents, PurePosixPath("/", name), value)
    except InputError:
        raise
    except Exception as error:  # SciPy raises many kinds for a damaged file
        raise InputError(_("The MATLAB file is damaged (%s).") % error) from error
    return open_arrays(source.name, "MATLAB", contents, options)


def _check_size(path: Path) -> None:
    """The file is loaded whole, so first add up the sizes that its variables state."""
    total = 0
    with path.open("rb") as file:
        order = "<" if file.read(_HEADER_BYTES).endswith(b"IM") else ">"
        while len(tag := file.read(8)) == 8:
            kind, size = struct.unpack(f"{order}II", tag)
            following = file.tell() + size
            if kind == _COMPRESSED:
                inner = zlib.decompressobj().decompress(file.read(min(size, 4096)), 8)
                size = struct.unpack(f"{order}II", inner)[1]
            total += size
            file.seek(following)
    if total > limits.MAX_ARRAY_BYTES:
        text = _("The MATLAB file unpacks to more than %s. Save it with the option -v7.3.")
        raise InputError(text % limits.size_text(limits.MAX_ARRAY_BYTES))


def _add(contents: ArrayContents, path: PurePosixPath, value: Any) -> None:
    """Add a variable, with all that it holds if it is a structure or a cell array."""
    if isinstance(value, dict):
        for name, inner in value.items():
            _add(contents, path / name, inner)
        return
    array = None if isinstance(value, list) else np.asarray(value)
    if array is not None and array.dtype.names:  # an object such as a datetime or a table
        name = plain_value(array["s0"]) if "s0" in array.dtype.names else None
        contents.unread.append(str(name or path.name))
    elif array is not None and array.dtype.kind in "fiub" and array.size != 1:
        contents.add(StoredArray(path, array.shape, array.__getitem__))
    elif array is not None and (fact := plain_value(array)) is not None:
        contents.add_fact(path, fact)
        if isinstance(fact, list) and timestamps.kind_of(fact[0]):
            contents.add(StoredArray(path, (len(fact),), np.array(fact).__getitem__))
    elif array is None or (array.dtype.kind == "O" and array.ndim):
        for number, inner in enumerate(value if array is None else array.ravel(), start=1):
            _add(contents, path.with_name(f"{path.name}({number})"), inner)
    elif array.size:
        contents.unread.append(path.name)
