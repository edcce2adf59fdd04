"""Tell an inventory file's format from its bytes, and open it as grids of text."""

from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import IO

from django.utils.translation import gettext as _

from bridges.exchange import geojson, kml, shapefiles, snbi
from bridges.exchange.features import Layer
from core.errors import InputError
from core.tables import Options
from core.tables.archive import archive_of, unpacked
from core.tables.grid import Grid
from core.tables.reader import grids_of

LAYER_FORMATS = ("geojson", "kml", "shapefile")

_HEAD_BYTES = 4096
_GEOPACKAGE = b"SQLite format 3"


@dataclass(frozen=True)
class InventoryFile:
    """`format` is "table", "json" or one of `LAYER_FORMATS`. `crs` is the file's own system."""

    format: str
    grids: list[Grid]
    crs: str = ""


def open_source(file: IO[bytes], options: Options) -> InventoryFile:
    if archive := archive_of(file):
        member = archive.choose(options.sheet)
        if PurePosixPath(member).suffix.lower() == ".shp":
            return _of_layer("shapefile", shapefiles.layer(archive, member, options.encoding))
    file, sheet = unpacked(file, options.sheet)
    head = file.read(_HEAD_BYTES)
    file.seek(0)
    if shapefiles.is_bare_shp(head):
        raise InputError(
            _("This is one part of a shapefile. Put its .shp, .dbf and .prj files in one zip.")
        )
    if head.startswith(_GEOPACKAGE):
        raise InputError(_("A GeoPackage is not read. Export its layer as GeoJSON or a shapefile."))
    if kml.is_kml(head):
        return _of_layer("kml", kml.layer(file.read(kml.MAX_BYTES + 1), options.encoding))
    if not geojson.is_json(head[:1024]):
        return InventoryFile("table", grids_of(file, replace(options, sheet=sheet)))
    document, notes = geojson.load(file.read(geojson.MAX_BYTES + 1), options.encoding)
    if bridges := snbi.bridges_in(document):
        return InventoryFile("json", [replace(snbi.grid_of(bridges), notes=tuple(notes))])
    return _of_layer("geojson", geojson.layer(document, notes))


def _of_layer(file_format: str, layer: Layer) -> InventoryFile:
    return InventoryFile(file_format, [layer.grid], layer.crs)
