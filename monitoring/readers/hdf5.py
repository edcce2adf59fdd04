"""HDF5, which NetCDF-4 and MATLAB's version 7.3 also use."""

import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import limits
from monitoring.readers.base import LoggerFile
from monitoring.readers.named_arrays import ArrayContents, StoredArray, open_arrays, plain_value
from monitoring.readers.options import ReadOptions
from monitoring.readers.source import ByteSource

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_MOST_TEXTS = 4096  # a longer list of texts is a column, and not a list of names
_LISTS = ("names", "labels", "units", "channels", "columns")


def recognises(head: bytes) -> bool:
    return any(head.startswith(_SIGNATURE, place) for place in (0, 512, 1024, 2048))


def read(source: ByteSource, options: ReadOptions, format_name: str = "HDF5") -> LoggerFile:
    import h5py  # few files need it

    contents, size = ArrayContents(), source.path().stat().st_size
    with _reading():
        file = h5py.File(source.path(), "r", locking=False)
    try:
        with _reading():
            objects = [("", file)]
            # This follows no link, so it cannot lead into another file.
            file.visititems(lambda name, item: objects.append((name, item)))
            objects = [(name, item) for name, item in objects if not name.startswith("#")]
            datasets = [(name, item) for name, item in objects if isinstance(item, h5py.Dataset)]
            limits.check_unpacked(sum(item.nbytes for _name, item in datasets if item.shape), size)
            for name, item in objects:
                _add_attributes(contents, PurePosixPath("/", name), item)
            for name, item in datasets:
                _add_dataset(contents, PurePosixPath("/", name), item)
        opened = open_arrays(source.name, format_name, contents, options)
    except BaseException:
        file.close()
        raise
    # The source is kept too, since its unpacked copy must outlast the open file.
    weakref.finalize(opened, _close, file, source)
    return opened


def _close(file: Any, _source: ByteSource) -> None:
    file.close()


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, RuntimeError, KeyError, ValueError, TypeError, OverflowError) as error:
        text = _("The HDF5 file is damaged, or packed with a filter that is not known (%s).")
        raise InputError(text % str(error)[:200]) from error


def _add_attributes(contents: ArrayContents, path: PurePosixPath, item: Any) -> None:
    for name in item.attrs:
        if item.attrs.get_id(name).dtype.kind in "fiuSUO" and name not in (
            "DIMENSION_LIST",
            "MATLAB_fields",
        ):
            contents.add_fact(path / str(name).replace("/", " "), plain_value(item.attrs[name]))


def _add_dataset(contents: ArrayContents, path: PurePosixPath, dataset: Any) -> None:
    own = contents.facts[path]
    if (
        not dataset.size
        or own.get("matlabempty")
        or "not a netCDF variable" in str(own.get("name"))
    ):
        return
    is_elsewhere = dataset.external or dataset.is_virtual
    chunk = np.prod(dataset.chunks or (1,), dtype=object) * dataset.dtype.itemsize
    is_object = own.get("matlabobjectdecode") or "ref" in (dataset.dtype.metadata or {})
    if is_elsewhere or is_object or chunk > limits.MAX_ARRAY_BYTES:
        contents.unread.append(path.name)
    elif own.get("matlabclass") == "char":
        letters = np.atleast_2d(dataset[()] if dataset.size <= _MOST_TEXTS else []).T
        contents.add_fact(path, plain_value(["".join(map(chr, row)) for row in letters]))
    elif dataset.dtype.names and dataset.dtype.names != ("real", "imag"):
        for name in dataset.dtype.names:
            if dataset.dtype[name].kind in "fiubSU" and dataset.shape:
                read = partial(_read, dataset.fields(name), {})
                contents.add(StoredArray(path / name.replace("/", " "), dataset.shape, read))
    elif dataset.dtype.kind not in "fiubSUO":
        contents.unread.append(path.name)
    elif dataset.size == 1 or (_is_list(path, dataset) and dataset.size <= _MOST_TEXTS):
        contents.add_fact(path, plain_value(dataset[()]))
    else:
        contents.add(StoredArray(path, dataset.shape, partial(_read, dataset, own)))


def _is_list(path: PurePosixPath, dataset: Any) -> bool:
    return dataset.dtype.kind in "SUO" and path.name.lower().endswith(_LISTS)


def _read(dataset: Any, facts: dict[str, Any], index: tuple[Any, ...]) -> NDArray[Any]:
    """The values, with the fill value, the scale and the offset of NetCDF's conventions."""
    with _reading():
        values: NDArray[Any] = dataset[index]
        if values.dtype.kind not in "fiu":
            return values
        for name in ("fillvalue", "missingvalue"):
            if facts.get(name) is not None:
                values = np.where(values == facts[name], np.nan, values)
        if "scalefactor" in facts or "addoffset" in facts:
            scale, offset = float(facts.get("scalefactor", 1)), float(facts.get("addoffset", 0))
            return values.astype(np.float64) * scale + offset
        return values
