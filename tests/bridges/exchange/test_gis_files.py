"""GIS files and coordinates. Expected values are those written in each file, or closed forms."""

import gzip
import io
import json
import math
from contextlib import suppress
from datetime import date

import pyproj
import pytest
import shapefile
from hypothesis import given, settings
from hypothesis import strategies as st

from bridges.exchange.features import middle
from core.errors import InputError
from core.tables import Question, xlsx_bytes
from tests.helpers.inventories import load, read, sample, stored, zipped

pytestmark = pytest.mark.django_db

EARTH_RADIUS = 6_378_137


def mercator(longitude, latitude):
    """The spherical Mercator of EPSG:3857 (Snyder 1987, eq. 7-1 and 7-2)."""
    north = math.log(math.tan(math.pi / 4 + math.radians(latitude) / 2))
    return EARTH_RADIUS * math.radians(longitude), EARTH_RADIUS * north


def geojson(geometry, **more):
    feature = {"geometry": geometry, "properties": {"code": "A", "opened": 1950}}
    return json.dumps({"features": [feature], **more})


def point(*coordinates):
    return {"type": "Point", "coordinates": coordinates}


def shapefile_parts(line, encoding="utf-8"):
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        writer.field("BRIDGE_NO", "N", 12, 3)
        writer.field("NOME", "C")
        writer.field("DATE_BUILT", "D")
        writer.line([line])
        writer.record(4711, "São João", date(1961, 6, 30))
    return {f"layer/Pontes.{suffix.upper()}": part.getvalue() for suffix, part in parts.items()}


@pytest.mark.parametrize("name", ["nbi.zip", "shapefile.zip", "bridges.kml", "snbi.json"])
def test_one_bridge_in_each_format(name):
    assert load(sample(name)).problems == []
    ((code, opened, *position),) = stored("code", "opened", "latitude", "longitude")
    assert (code.removeprefix("39-"), opened) == ("A01", date(1961, 1, 1))
    assert position == pytest.approx([40.1, -83.1])


def test_x_and_y_columns():
    load(sample("arcgis_xy.csv"))
    assert stored("code", "latitude", "longitude", "opened") == [
        ("A01", 40.1, -83.1, date(1961, 6, 30)),
        ("A02", 40.2, -83.2, date(1975, 1, 1)),
    ]


def test_a_column_of_well_known_text():
    load('code,the_geom\nA,POINT (-83.1 40.1)\nB,"LINESTRING (1 2, 3 6)"\nC,Polygon')
    assert stored("latitude", "longitude") == [(40.1, -83.1), (4, 2), (None, None)]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_projected_shapefile_is_converted_by_its_own_system(encoding):
    x, y = mercator(-46.6, -23.5)
    files = shapefile_parts([(x - 50, y), (x + 50, y)], encoding)
    files["layer/Pontes.prj"] = pyproj.CRS.from_epsg(3857).to_wkt("WKT1_ESRI")
    load(zipped(files | {"__MACOSX/layer/._Pontes.shp": "x", "about.txt": "Bridges"}))
    assert stored("code", "name", "opened") == [("4711", "São João", date(1961, 6, 30))]
    assert stored("longitude", "latitude")[0] == pytest.approx((-46.6, -23.5), abs=1e-7)


def test_projected_coordinates_without_a_system_are_asked_about():
    with pytest.raises(Question, match="coordinates are projected") as asked:
        load(sample("projected_no_crs.geojson"))
    assert asked.value.option == "crs"
    # By definition, the false origin of UTM zone 23 south is on the equator at 45° W.
    load(geojson(point(500_000, 10_000_000)), crs="epsg:31983")
    assert stored("longitude", "latitude")[0] == pytest.approx((-45, 0), abs=1e-7)


@pytest.mark.parametrize(
    "text",
    [
        geojson(
            point(*mercator(13.7, 51)), crs={"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
        ),
        json.dumps(
            {
                "spatialReference": {"wkid": 102100},
                "features": [
                    {
                        "attributes": {"code": "A", "built": -631152000000},
                        "geometry": dict(zip("xy", mercator(13.7, 51), strict=True)),
                    }
                ],
            }
        ),
    ],
)
def test_json_is_converted_by_its_own_system(text):
    load(text)
    assert stored("longitude", "latitude")[0] == pytest.approx((13.7, 51), abs=1e-7)
    assert stored("opened") == [date(1950, 1, 1)]


def test_a_table_with_projected_columns_is_imported_without_positions_until_crs_is_given():
    text = "code,Easting (m),Northing (m),lat,lon\nA,500000,10000000,,\nB,400000,9000000,-9,-46"
    assert any("are projected" in note for note in load(text).notes)
    assert stored("longitude") == [None, -46]
    load(text, crs="31983")
    assert stored("longitude") == [pytest.approx(-45), -46]


def test_a_position_far_outside_the_systems_area_is_a_bad_row():
    (problem,) = load(sample("projected_no_crs.geojson"), crs="EPSG:27700").problems
    assert "outside the area" in problem.message


@given(st.floats(-179, 179), st.floats(1, 80), st.sampled_from([-1, 1]))
def test_any_mercator_position_comes_back(longitude, latitude, sign):
    x, y = mercator(longitude, sign * latitude)
    (row,) = read(f"code,X,Y\nA,{x:.4f},{y:.4f}", crs="EPSG:3857").tables[""]
    assert (row["longitude"], row["latitude"]) == pytest.approx(
        (longitude, sign * latitude), abs=1e-6
    )


def test_a_geometry_collection_has_a_position():
    load(geojson({"type": "GeometryCollection", "geometries": [point(1, 2), point(3, 6)]}))
    assert stored("longitude", "latitude") == [(2, 4)]


@given(st.floats(-180, 180), st.floats(0, 5))
def test_the_middle_of_a_short_line_is_on_it_anywhere_on_earth(longitude, half):
    ends = [((longitude + side * half + 180) % 360 - 180, 10) for side in (-1, 1)]
    assert (middle(ends)[0] - longitude + 180) % 360 == pytest.approx(180)


def test_a_line_cut_at_the_antimeridian():
    parts = [[[179.5, -16], [180, -16]], [[-180, -16], [-179.9, -16]]]
    load(geojson({"type": "MultiLineString", "coordinates": parts}))
    assert stored("longitude") == [pytest.approx(179.8)]


def test_row_numbers_do_not_become_codes():
    for name in ("county_a.geojson", "county_b.geojson"):
        with pytest.raises(Question, match=r"row numbers.*County_Bri"):
            load(sample(name))
        load(sample(name), mapping={"code": "County_Bri"})
    assert stored("name") == stored("code") == ["A-001", "A-002", "B-101", "B-102"]
    assert stored("material") == ["reinforced_concrete", "steel", "steel", "steel"]


def test_row_numbers_in_a_table():
    with pytest.raises(Question, match="row numbers"):
        load("FID,ID,Built\n0,1,1950\n1,2,1950")
    assert any("row numbers" in note for note in load("ID,Built\n1,1950\n2,1950").notes)
    assert load("FID,ID,Built\n0,40117,1950").written


def test_a_kmz_with_attributes_in_its_description():
    kml = """<?xml version="1.0" encoding="ISO-8859-1"?><kml><Document xsi:schemaLocation="x">
    <Folder><Placemark id="ID_00000"><name>Três Rios</name><description><![CDATA[<table>
    <tr><td>Três Rios</td></tr><tr><td><table><tr><td>Código</td><td>P &amp; 1</td></tr>
    <tr bgcolor="#D4E4F3"><td>Built</td><td>&lt;Null&gt;</td></tr></table></td></tr></table>]]>
    </description><MultiGeometry><LineString><coordinates> 1, 2,0
    3,6,0 </coordinates></LineString></MultiGeometry></Placemark></Folder></Document></kml>"""
    load(zipped({"doc.kml": kml.encode("latin-1"), "files/icon.png": "x"}))
    assert stored("code", "name", "longitude", "latitude") == [("P & 1", "Três Rios", 2, 4)]


def test_packed_tables():
    load(gzip.compress(b"code,opened\nA,1950"))
    load(zipped({"README.txt": "Bridges", "b.xlsx": xlsx_bytes({"x": (["code"], [["B"]])})}))
    several = zipped({"north.csv": "code\nC", "south.csv": "code\nD"})
    with pytest.raises(Question, match=r"north\.csv, south\.csv"):
        load(several)
    load(several, sheet="south.csv")
    assert stored("code") == ["A", "B", "D"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"map.pdf": "x"}), r"no table.*map\.pdf"),
        (zipped({"a.shp": "x"}), r"lacks its \.dbf"),
        (zipped({"a.shp": "x", "a.dbf": "y"}), "damaged"),
        (b"\0\0\x27\x0a" + bytes(96), "one part of a shapefile"),
        (b"SQLite format 3\0", "GeoPackage"),
        (gzip.compress(b"code\nA")[:-9], "damaged"),
        ("<kml><Placemark></kml>", "not valid KML"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        (geojson(point(1, 2), crs={"properties": {"name": "Local grid"}}), "Local grid"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_an_unusable_file_is_named(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.filterwarnings("ignore:Declared file size")
@settings(max_examples=100)
@given(st.sampled_from(["SHP", "DBF", "kml", "snbi"]), st.integers(0, 400), st.binary(max_size=3))
def test_a_damaged_file_is_read_or_refused_clearly(part, place, noise):
    def damaged(content):
        return content[: place % len(content)] + noise + content[place % len(content) + 2 :]

    files, name = shapefile_parts([(1, 2), (3, 4)]), f"layer/Pontes.{part}"
    if name in files:
        content = zipped(files | {name: damaged(files[name])})
    else:
        content = damaged(sample("bridges.kml" if part == "kml" else "snbi.json"))
    with suppress(InputError):
        (table,) = read(content).tables.values()
        assert len(table) <= 1
