"""Expected values are those written in each test's own file."""

import io
import json
from datetime import date

import pytest

from bridges.exchange.exporting import FORMATS, export_response
from bridges.exchange.importing import import_inventory
from bridges.exchange.reading import read_inventory
from bridges.models import Bridge, Detail, Line, Member
from core.errors import InputError
from core.models import Job
from core.tables import Options, xlsx_bytes
from tests.helpers.factories import make_bridge, make_detail, make_line, make_member, make_user

pytestmark = pytest.mark.django_db


def load(content, user=None, **choices):
    if isinstance(content, bytes):
        content = io.BytesIO(content)
        content.name = "inventory"
    return import_inventory(read_inventory(content, Options()), user, **choices)


def faults(report):
    return [(problem.line, problem.column) for problem in report.problems]


@pytest.mark.parametrize(
    "text",
    [
        "ID,Bridge,Year built,Lat,Lng,Length (ft),Material,Route\n"
        "007,Doce,1957,-19.530,-42.62,100,Steel,EFVM",
        "Código;Nome;Inauguração;Latitude;Longitude;Comprimento (m);Material;Linha\n"
        "007;Doce;01/01/1957;19°31'48\"S;42°37'12\"W;30,48;aço;EFVM",
        "Bauwerksnummer\tBezeichnung\tBaujahr\tBreitengrad\tLängengrad\tLänge\tBaustoff\tStrecke\n"
        "007\tDoce\t1957\t-19,53\t-42,62\t30,48\tStahl\tEFVM",
    ],
)
def test_usual_headings(text):
    assert load(text).written
    bridge = Bridge.objects.get()
    assert (bridge.code, bridge.name, bridge.opened) == ("007", "Doce", date(1957, 1, 1))
    assert (bridge.material, bridge.line.code) == ("steel", "EFVM")
    figures = (bridge.latitude, bridge.longitude, bridge.length)
    assert figures == pytest.approx((-19.53, -42.62, 30.48))


BAD = """code,opened,latitude,longitude,member,detail,curve,line
A,1950,,,Girder,Flange,en1993:71,North
B,soon
C,1950,95,10
D,1950,50
E,1920-02-31
A,1960
F,1950,,,Girder,Flange,en1993:72x,South
A,,,,,Web,en1993:71
A,,,,Girder,Web
"""
BAD_CELLS = [
    *((3, "opened"), (4, "latitude"), (5, "longitude"), (6, "opened"), (7, "opened")),
    *((8, "curve"), (9, "member"), (10, "curve")),
]


def test_a_bad_row_stops_everything_and_all_are_listed():
    report = load(BAD)
    assert faults(report) == BAD_CELLS
    assert [report.as_json()[key] for key in ("created", "updated", "rejected")] == [0, 0, 8]
    assert not Bridge.objects.exists()
    assert not Line.objects.exists()


def test_a_skipped_row_leaves_nothing_behind():
    assert faults(load(BAD, skip_bad_rows=True)) == BAD_CELLS
    assert [model.objects.count() for model in (Line, Bridge, Member, Detail)] == [1, 1, 1, 1]
    assert Bridge.objects.get().opened == date(1950, 1, 1)


def test_a_skipped_row_does_not_change_a_stored_bridge():
    make_bridge(code="A", length=5)
    load("code,length,spans,member,detail\nA,9,,Girder,Web\nA,,2,,", skip_bad_rows=True)
    assert list(Bridge.objects.values_list("length", "spans")) == [(5, 2)]


def test_importing_again_updates_and_blanks_nothing(engineer, line):
    changed = make_bridge(code="A", line=line, length=12, notes="Mine", opened=date(1957, 3, 14))
    same = make_bridge(code="B", name="Same")
    Job.objects.all().delete()
    revisions = dict(Bridge.objects.values_list("code", "revision"))
    report = load("code,name,length,opened\nA,Renamed,,1957\nB,Same,,", engineer)
    assert vars(report.tally(Bridge)) == {"created": 0, "updated": 2, "unchanged": 1}
    changed.refresh_from_db()
    assert (changed.name, changed.length, changed.notes) == ("Renamed", 12, "Mine")
    assert (changed.line, changed.opened) == (line, date(1957, 3, 14))
    assert changed.revision != revisions["A"]
    assert Bridge.objects.get(code="B").revision == revisions["B"]
    assert list(Job.objects.values_list("bridge", flat=True)) == [changed.pk]
    record = changed.history.first()
    assert (record.history_type, record.history_user, record.name) == ("~", engineer, "Renamed")
    assert same.history.count() == 1


def test_a_bare_name_in_a_table_of_details_is_the_details():
    bridge = make_bridge(code="A", name="Kept")
    make_detail(member=make_member(bridge, name="Girder"), name="Web")
    revision = Bridge.objects.get().revision
    load("bridge,member,name,curve,material,fy (ksi)\nA,Girder,Web,en1993:80,A36,36")
    detail = Detail.objects.get()
    assert (detail.bridge.name, detail.curve, detail.material) == ("Kept", "en1993:80", "A36")
    assert detail.yield_strength == pytest.approx(248.2, abs=0.05)
    assert detail.bridge.revision != revision


def test_a_workbook_with_a_sheet_for_each_level():
    sheets = {
        "Details": (["bridge", "member", "name", "curve"], [["A", "Girder", "Web", "en1993:71"]]),
        "Members": (["bridge", "name", "notes"], [["A", "Girder", "Riveted"], ["Z", "Lost", ""]]),
        "Bridges": (["code", "name", "opened"], [["A", "Alder", 1931]]),
    }
    report = load(xlsx_bytes(sheets), skip_bad_rows=True)
    assert [problem.place for problem in report.problems] == ["Members, line 3"]
    detail = Detail.objects.get()
    assert (detail.name, detail.member.notes, detail.bridge.name) == ("Web", "Riveted", "Alder")


def test_an_owners_own_wording_is_read_or_noted():
    report = load("code,Year,material,type\nA,1950,Weathering steel,Pratt truss\nB,1950,FRP,Odd")
    kinds = Bridge.objects.values_list("material", "structure_type")
    assert list(kinds) == [("steel", "truss"), ("", "")]
    assert "“Year” as opened" in report.notes[0]
    assert "left out: FRP" in report.notes[1]


def test_a_code_that_lost_its_zeros_is_pointed_out():
    make_bridge(code="007")
    assert "7 (007)" in load("code,opened\n7,1950", dry_run=True).notes[-1]


def test_a_limited_user_stays_within_their_lines():
    own, other = make_line(code="OWN"), make_line(code="OTHER", name="Secret line")
    make_bridge(code="THEIRS", name="Secret bridge", line=other)
    make_bridge(code="LOOSE")
    make_bridge(code="MINE", line=own)
    text = (
        "code,name,opened,line\nTHEIRS,X,1950,OWN\nLOOSE,X,1950,OWN\nMINE,X,1950,OTHER\n"
        "N1,X,1950,OTHER\nN2,X,1950,UNKNOWN\nN3,X,1950,\ntheirs,X,1950,own"
    )
    report = load(text, make_user(lines=[own]), skip_bad_rows=True)
    assert faults(report) == [(2, "code"), (3, "code"), *((n, "line") for n in range(4, 8))]
    assert list(Bridge.objects.filter(name="X").values_list("code", "line")) == [("theirs", own.pk)]
    assert Line.objects.count() == 2
    assert not any(word in json.dumps(report.as_json()) for word in ("Secret", "THEIRS"))


def test_the_default_line_takes_only_bridges_without_one(line):
    load("code,opened,line\nA,1950,\nB,1950,South", line=line)
    assert [bridge.line.code for bridge in Bridge.objects.all()] == [line.code, "South"]


def test_queries_do_not_grow_with_each_row(django_assert_max_num_queries):
    rows = "".join(f"B{n},1950,L{n % 3},Girder,Web,en1993:71\n" for n in range(300))
    text = "code,opened,line,member,detail,curve\n" + rows
    for content in (text, text.replace("1950", "1951").replace(":71", ":80")):
        with django_assert_max_num_queries(90):
            assert load(content).written
    assert Detail.history.count() == 600


def collection(*features, **more):
    features = [{"type": "Feature", "geometry": g, "properties": p} for g, p in features]
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def test_geojson():
    text = collection(
        ({"type": "Point", "coordinates": [13.731, 51.051, 110]}, {"ref": 7, "built": 1901}),
        ({"type": "LineString", "coordinates": [[1, 2], [3, 6]]}, {"ref": "B", "built": "1902"}),
        ({"type": "Point", "coordinates": [411000, 5656000]}, {"ref": "C", "built": 1903}),
        ({"type": "Point", "coordinates": "here"}, {"ref": "D", "built": 1903}),
    )
    report = load(text, skip_bad_rows=True)
    assert {problem.place for problem in report.problems} == {"Feature 3", "Feature 4"}
    places = Bridge.objects.values_list("code", "latitude", "longitude")
    assert list(places) == [("7", 51.051, 13.731), ("B", 4, 2)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"features": [', "not valid JSON"),
        ('{"features": [1]}', "not GeoJSON"),
        (collection(), "no table"),
    ],
)
def test_unusable_geojson(text, cause):
    with pytest.raises(InputError, match=cause):
        load(text)


def everything():
    def fields(row):
        own = [f for f in row._meta.fields if f.editable and not f.primary_key]
        return {f.name: str(getattr(row, f.name)) for f in own}

    return [[fields(row) for row in m.objects.all()] for m in (Line, Bridge, Member, Detail)]


@pytest.mark.parametrize("file_format", FORMATS)
def test_an_export_reads_back_whole(file_format):
    line = make_line(code="01", name="Süd; Ost", operator="@Rail", notes="Single track")
    bridge = make_bridge(
        **{"code": "007", "name": "=1+1", "opened": date(1857, 2, 3), "line": line, "km": 11.125},
        **{"latitude": -19.531, "longitude": -42.625, "carries": "road", "material": "iron"},
        **{"structure_type": "truss", "spans": 3, "longest_span": 41.125, "length": 1041.5},
        **{"passages_per_day": 24.5, "traffic_growth": -1.5, "growth_law": "compound"},
        **{"opened_assumed": True, "country": "BR", "design_load": "tb360", "condition": 0},
        **{"construction": "riveted", "continuous": False, "floor_beams": True, "detour": 1.125},
        **{"rating_method": "lrfr", "rating_factor": 1.125, "operating_rating_factor": 2.5},
        **{"last_inspected": date(2019, 3, 4), "inspection_months": 24, "reconstructed": 1990},
        **{"girder_count": 2, "lane_count": 1, "deck_width": 5.25, "vehicles_per_day": 1200},
        **{"synthetic": True, "notes": 'Two\nlines, <b>"bold"</b>'},
    )
    member = make_member(bridge, name="#1", installed=date(1990, 5, 6), notes="'=x")
    make_member(bridge, name="Bare")
    make_detail(member=member, name="Plain")
    make_detail(
        **{"member": member, "name": "-Web", "curve": "aashto:E'", "below_knee": "m+2"},
        **{"mean_ratio": 1.25, "load_factor": 1.1, "strength_factor": 1.35, "notes": "n/a"},
        **{"mean_stress": "goodman", "dead_load_stress": -12.345, "material": "S235"},
        **{"yield_strength": 235, "ultimate_strength": 360},
    )
    make_bridge(code="#2", name="Total")
    before, content = everything(), export_response(Bridge.objects.all(), file_format).content
    assert not any(draft.changes for group in load(content).drafts.values() for draft in group)
    Bridge.objects.all().delete()
    Line.objects.all().delete()
    assert load(content).problems == []
    assert everything() == before
