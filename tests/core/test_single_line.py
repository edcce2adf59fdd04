"""Codes and names take no line breaks, and those that are stored with one still read back."""

import pytest
from django.core.files.base import ContentFile

from bridges.exchange.exporting import export_response
from bridges.exchange.importing import import_inventory
from bridges.exchange.reading import read_inventory
from bridges.models import Bridge, Detail, Line, Member
from bridges.structures import tables
from core.tables import Options, read_table
from tests.helpers import factories

BREAKS = ["\n", "\r\n", "\r", "\x0b", "\u2028"]


def imported(content):
    return import_inventory(read_inventory(ContentFile(content, "inventory"), Options()))


@pytest.mark.parametrize("odd", BREAKS)
@pytest.mark.parametrize("field", ["code", "name"])
def test_the_page_and_the_api_refuse_a_line_break(site, api, field, odd):
    given = {"code": "L", "name": "Line", "notes": "One\nTwo", field: f"A{odd}B"}
    assert list(api.post("/api/v1/lines/", given).json()["error"]["fields"]) == [field]
    assert list(site.post("/lines/new/", given).context["form"].errors) == [field]
    assert not Line.objects.exists()
    assert api.post("/api/v1/lines/", given | {field: "AB"}).json()["notes"] == "One\nTwo"


@pytest.mark.parametrize("column", ["code", "name", "line", "member", "detail"])
def test_an_import_names_the_cell_with_a_line_break(db, column):
    row = {"code": "B", "name": "Bridge", "opened": "1990", "line": "L", "member": "M"}
    row |= {"detail": "D", "curve": "en1993:71", column: '"A\nB"'}
    report = imported(f"{','.join(row)}\n{','.join(row.values())}\n".encode())
    assert [(p.column, "one line" in p.message) for p in report.problems] == [(column, True)]
    assert not Bridge.objects.exists()


def test_the_lines_of_a_node_s_name_are_joined():
    table = read_table(b'name,x (m),y (m)\n"Left\nsupport",0,0\n', tables.columns("nodes"))
    assert table["name"] == ["Left support"]


@pytest.mark.parametrize("extension", ["csv", "xlsx", "geojson"])
def test_stored_rows_read_back_as_they_are(db, extension):
    for number, odd in enumerate([*BREAKS, "\xa0"]):
        text = f"A{odd}{number}"
        line = factories.make_line(code=text, name=text)
        bridge = factories.make_bridge(code=text, name=text, line=line, notes="One\r\nTwo")
        factories.make_detail(member=factories.make_member(bridge, name=text), name=text)
    kinds = (Line, Bridge, Member, Detail)
    before = [list(kind.objects.values()) for kind in kinds]
    report = imported(export_response(Bridge.objects.all(), extension).getvalue())
    assert (report.problems, report.written) == ([], True)
    assert [list(kind.objects.values()) for kind in kinds] == before


def test_a_stored_row_can_be_sent_back_to_the_api(api):
    url = f"/api/v1/lines/{factories.make_line(code='A' + chr(10) + 'B').pk}/"
    assert api.put(url, api.get(url).json() | {"name": "New"}).status_code == 200
