"""The records are synthetic. A foot is 0.3048 m, a mile 1.609344 km and a US ton 0.90718474 t."""

import json
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridges.models import Bridge
from core.tables import xlsx_bytes
from tests.helpers.inventories import load, read, sample, stored

pytestmark = pytest.mark.django_db

OWN = {
    **{"BL01": 11, "BID01": "0001", "BL05": 38.9, "BL06": -77.03, "BW01": 1962, "BG02": 130.0},
    **{"BG03": 65.0, "BG05": 40, "BLR01": "HS20M", "BLR04": "LFR", "BLR05": 1.19, "BIR01": "Y"},
    "BC02": "5",
}
PARTS = {
    "SpanSets": [
        {"BSP01": "A01", "BSP02": 1, "BSP03": 9, "BSP04": "C03", "BSP05": "1", "BSP06": "S01"},
        {"BSP01": "M01", "BSP02": 2, "BSP03": 2, "BSP04": "S04", "BSP05": "2", "BSP06": "G09"},
    ],
    "Features": [
        {"BF01": "H02", "BF02": "B", "BF03": "I-295", "BH08": 6, "BH09": 90000, "BH10": 8000},
        {"BF01": "H01", "BF02": "C", "BF03": "Mill Road", "BH08": 2, "BH09": 9000, "BH10": 700},
    ],
    "Inspections": [
        {"BIE01": "2", "BIE02": "20210304", "BIE05": 48},
        {"BIE01": "2", "BIE02": "20230304", "BIE05": 24},
        {"BIE01": "6", "BIE02": "20240101", "BIE05": 60},
    ],
    "Works": [{"BW02": 1990, "BW03": "DK1"}, {"BW02": 2015, "BW03": "CP1"}],
}
EXPECTED = {
    **{"code": "11-0001", "name": "Mill Road over I-295", "opened": date(1962, 1, 1)},
    **{"carries": "road", "country": "US", "latitude": 38.9, "longitude": -77.03},
    **{"length": pytest.approx(39.624), "longest_span": pytest.approx(19.812), "spans": 3},
    **{"deck_width": pytest.approx(12.192), "design_load": "hs20_modified", "condition": 5},
    **{"rating_method": "load_factor", "rating_factor": 1.19, "fracture_critical": True},
    **{"material": "steel", "construction": "riveted", "structure_type": "girder"},
    **{"continuous": True, "floor_beams": True, "girder_count": 2, "lane_count": 2},
    **{"vehicles_per_day": 9000, "passages_per_day": 700, "reconstructed": 1990},
    **{"last_inspected": date(2023, 3, 4), "inspection_months": 24},
}


def table(rows):
    headings = list(dict.fromkeys(key for row in rows for key in row))
    return headings, [[row.get(key, "") for key in headings] for row in rows]


def flat():
    """A join of the bridge with its parts, which repeats some of them."""
    joined = [
        OWN | {key: value for part in PARTS.values() for key, value in part[n % len(part)].items()}
        for n in range(4)
    ]
    headings, rows = table(joined)
    dotted = [f"B.{name[1:-2]}.{name[-2:]} Item" for name in headings]
    return "\n".join(",".join(map(str, row)) for row in (dotted, *rows))


def workbook():
    key = {"BL01": 11, "BID01": "0001"}
    parts = {name: table([key | row for row in rows]) for name, rows in PARTS.items()}
    return xlsx_bytes({"Bridges": table([OWN]), **parts, "Elements": (list(key), [])})


@pytest.mark.parametrize("make", [lambda: json.dumps([OWN | PARTS]), flat, workbook])
def test_an_snbi_bridge(make):
    assert load(make()).problems == []
    assert Bridge.objects.values(*EXPECTED).get() == EXPECTED


@given(st.permutations([row for rows in PARTS.values() for row in rows]))
def test_the_order_of_an_snbi_bridges_parts_does_not_matter(parts):
    (row,) = read(json.dumps({"bridges": [OWN | {"Parts": parts}]})).tables[""]
    assert {name: row[name] for name in EXPECTED} == EXPECTED


def test_an_snbi_railway_bridge_takes_no_traffic_from_the_road_below():
    features = [PARTS["Features"][0], {"BF01": "R01", "BF02": "C"}]
    load(json.dumps([OWN | {"Features": features}]))
    assert stored("carries", "passages_per_day") == [("rail", None)]


def test_a_bad_snbi_record_is_left_out_whole():
    records = [OWN | PARTS | {"BG02": "long"}, OWN | {"BID01": "0002"}, {"BL01": 11}]
    report = load(json.dumps(records), skip_bad_rows=True)
    assert [(each.place, each.column) for each in report.problems] == [
        ("Record 1", "BG02"),
        ("Record 3", "BID01"),
    ]
    assert stored("code") == ["11-0002"]


def test_an_snbi_table_that_a_spreadsheet_has_rewritten():
    report = load("BL01;BID01;BIE02;BLR05\n39;A;14.03.2023;1,19\n;A;;\n39;B;04.05.2022;high")
    assert stored("code", "last_inspected", "rating_factor") == [
        ("39-A", date(2023, 3, 14), 1.19),
        ("39-B", date(2022, 5, 4), None),
    ]
    assert "left out: high" in report.notes[0]


def test_an_infobridge_export():
    load(sample("infobridge.csv"))
    assert stored("code", "carries", "passages_per_day", "structure_type", "continuous") == [
        ("39-0000A01", "road", 1200, "girder", True),
        ("39-0000A02", "road", 200, "truss", False),
    ]
    assert stored("length") == pytest.approx([60.96, 45.72])
    assert stored("latitude", "longitude") == [(40.1, -83.1), (40.2, -83.2)]


def test_an_infobridge_export_of_several_years():
    headings = (
        "Year,1 - State Code,8 - Structure Number,27 - Year Built,31 - Design Load Descriptor,"
        "43B - Main Span Design,65 - Inventory Rating Method Code,66 - Inventory Rating (US tons),"
        "59 - Superstructure Condition Rating,90 - Inspection Date,19 - Detour Length (miles)\n"
    )
    row = "{},6,'01 0002',1950,MS 18 / HS 20,Girder and Floorbeam System,'1',36,'{}',May {},10\n"
    load(
        headings + row.format(2020, 7, 2019) + row.format(2022, 5, 2021) + row.format(1995, 8, 1994)
    )
    assert stored("code", "design_load", "floor_beams", "condition", "last_inspected") == [
        ("06-01 0002", "hs20", True, 5, date(2021, 5, 1))
    ]
    # The HS20 lorry weighs 36 US tons.
    assert stored("rating_factor", "detour") == [(1.0, pytest.approx(16.09344))]


def test_an_infobridge_export_whose_code_is_mapped_keeps_the_bare_numbers():
    load(sample("infobridge.csv"), mapping={"code": "8 - Structure Number"})
    assert stored("code") == ["0000A01", "0000A02"]
