"""Read the placemarks of a KML file."""

import html
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from django.utils.translation import gettext as _

from bridges.exchange.features import Feature, Layer, layer_of
from core.errors import InputError
from core.tables.grid import Exact, fold
from core.text import decode

MAX_BYTES = 200 * 1024**2

_START = re.compile(rb"\s*<.*?(?<=<|:)kml[\s>]", re.DOTALL)
_DECLARED_ENCODING = re.compile(rb"<\?xml[^>]*encoding=.(iso-8859-\d+|windows-\d+)", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?([eE][-+]?\d+)?")
_ROW, _CELL = re.compile(r"<tr\b", re.IGNORECASE), re.compile(r"<t[dh]\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*>")


def is_kml(head: bytes) -> bool:
    return bool(_START.match(head.translate(None, b"\0\xef\xbb\xbf\xfe\xff")))


def layer(content: bytes, chosen_encoding: str) -> Layer:
    if len(content) > MAX_BYTES:
        raise InputError(_("A KML file may be at most %d MB.") % (MAX_BYTES >> 20))
    declared = _DECLARED_ENCODING.match(content)
    text, encoding = decode(content, chosen_encoding or (declared[1].decode() if declared else ""))
    if encoding.doubtful:
        raise InputError(_("The text is not Unicode. Save it as UTF-8."))
    features = [_feature(placemark) for placemark in _parse(text.strip()).iter("Placemark")]
    if not features:
        raise InputError(_("The KML file has no placemarks. Links to other files are not read."))
    return layer_of(features, notes=[encoding.note] if encoding.note else [])


def _parse(text: str) -> Element:
    """Parse without namespaces, since some GIS programs use prefixes that they do not declare."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler = lambda tag, values: builder.start(tag.rpartition(":")[2], values)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = _refuse_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(
            _("This is not valid KML: see line %(line)d, character %(column)d.")
            % {"line": error.lineno, "column": error.offset + 1}
        ) from None
    return builder.close()


def _refuse_entity(*_declaration: Any) -> None:
    raise InputError(_("The KML file declares XML entities, which are not read."))


def _feature(placemark: Element) -> Feature:
    description = placemark.findtext("description") or ""
    properties = dict(_table_in(description))
    for data in placemark.iter("Data"):
        properties[data.get("name", "")] = data.findtext("value") or ""
    for data in placemark.iter("SimpleData"):
        properties[data.get("name", "")] = data.text or ""
    if description and not properties:
        properties["description"] = _plain(description)
    if (name := placemark.findtext("name")) and "name" not in map(fold, properties):
        properties["name"] = name
    points = [point for each in placemark.iter("coordinates") for point in _points(each.text or "")]
    return Feature(properties, points, placemark.get("id"))


def _table_in(description: str) -> Iterator[tuple[str, str]]:
    """Read the HTML table of names and values in which ArcGIS exports a feature's attributes."""
    for row in _ROW.split(description)[1:]:
        cells = [_plain(cell) for cell in _CELL.split(row)[1:]]
        if len(cells) == 2 and cells[0]:
            yield cells[0], "" if cells[1] == "<Null>" else cells[1]


def _plain(markup: str) -> str:
    return " ".join(html.unescape(_TAG.sub(" ", markup)).split())


def _points(coordinates: str) -> list[list[str]]:
    tuples = ",".join(part.strip() for part in coordinates.split(",")).split()
    return [[Exact(v) if _NUMBER.fullmatch(v) else v for v in each.split(",")] for each in tuples]
