"""Read an Esri shapefile from the zip that holds its parts."""

import codecs
import io
import struct
from datetime import date
from typing import Any

import shapefile
from django.utils.translation import gettext as _

from bridges.exchange.features import Feature, Layer, layer_of
from core.errors import InputError
from core.tables.archive import Archive
from core.tables.grid import Exact
from core.text import HEAD_BYTES, detect_encoding

_FILE_CODE = b"\0\0\x27\x0a"
_DAMAGE = (
    *(shapefile.ShapefileException, struct.error, AssertionError),
    *(ValueError, LookupError, OverflowError, MemoryError),
)


def is_bare_shp(head: bytes) -> bool:
    return head.startswith(_FILE_CODE)


def layer(archive: Archive, member: str, chosen_encoding: str) -> Layer:
    """Read the shapefile whose .shp is `member`, with its .dbf, .prj and .cpg."""
    shp, dbf, prj, cpg = (archive.beside(member, end) for end in (".shp", ".dbf", ".prj", ".cpg"))
    if not dbf:
        raise InputError(_("The shapefile lacks its .dbf file, which holds the columns."))
    encoding = detect_encoding(_text_of(dbf), chosen_encoding or _declared_encoding(cpg))
    parts: dict[str, Any] = {"shp": io.BytesIO(shp), "dbf": io.BytesIO(dbf)}
    try:
        with shapefile.Reader(**parts, encoding=encoding.name, encodingErrors="replace") as file:
            names = [field[0] for field in file.fields[1:]]
            shapes = [[] if shape is None else shape.points for shape in file.iterShapes()]
            records = [file.record(index) for index in range(len(file))]
    except _DAMAGE:
        raise InputError(_("The shapefile is damaged. Export it again.")) from None
    if len(shapes) != len(records):
        raise InputError(_("The shapefile's .shp and .dbf files hold different numbers of rows."))
    features = [
        Feature(
            dict(zip(names, map(_value, record), strict=False)),
            [[Exact(point[0]), Exact(point[1])] for point in points],
        )
        for record, points in zip(records, shapes, strict=True)
        if record is not None  # A deleted record stays in the file.
    ]
    notes = [encoding.note] if encoding.note else []
    return layer_of(features, prj.decode("utf-8-sig", "replace").strip(), notes)


def _text_of(dbf: bytes) -> bytes:
    """Give the words of the records that hold more than ASCII, which show the encoding."""
    header_length = int.from_bytes(dbf[8:10], "little")
    words = dbf[header_length:].replace(b"\0", b" ").split()
    return b" ".join(word for word in words if not word.isascii())[:HEAD_BYTES] + b" "


def _declared_encoding(cpg: bytes) -> str:
    name = cpg.decode("ascii", "ignore").strip().removeprefix("ANSI ")
    try:
        return codecs.lookup(f"iso8859-{name[4:]}" if name.startswith("8859") else name).name
    except (LookupError, ValueError):
        return ""


def _value(value: Any) -> Any:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return Exact(int(value))
    return value if value is None or isinstance(value, bool | str) else Exact(value)
