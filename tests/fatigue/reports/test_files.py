import csv
import io
import json
import zipfile
from datetime import date, timedelta

import fastexcel
import pytest

from bridges.inspections.models import Finding, Inspection
from fatigue import jobs
from fatigue.models import Approval, Assessment
from fatigue.reports import exports
from fatigue.reports.pdf import summary
from tests.fatigue.reports.support import change, fetch, load, newest, pages, words
from tests.helpers.factories import make_bridge, make_detail, make_line, make_member, make_user

pytestmark = pytest.mark.usefixtures("clock")

NAMES = ["=1+1", "<b>", "#x", '#panic("no") *a* $b$ @c \\ -- "d"', "<r>e</r>"]


def report(api, bridge, extension="pdf"):
    return fetch(api, f"/api/v1/bridges/{bridge.pk}/report.{extension}")


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def sheet(content, name):
    return fastexcel.read_excel(content).load_sheet(name).to_polars().to_dicts()


@pytest.mark.any_database
def test_the_pdf_has_what_an_engineer_signs_for(api, bridge, work):
    load(make_detail(bridge, name="Weld", strength_factor=1.15))
    load(make_detail(bridge, name="Rivet", curve="ds805:riveted"), start=date(2000, 1, 1))
    make_detail(bridge, name="Unknown")
    work()
    today = api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()
    pdf = report(api, bridge)
    text = words(pdf)
    for expected in (
        today["verdict"].replace("\u202f", ""),  # Poppler drops a thin space
        "Damage to date 0.380",  # 50 × 0.005 × 1.15³
        "Partial factor on strength, γMf 1.15",
        "Yearly spectrum “Assumed”",
        "There is no data for 30 years of its life",
        "Check them against the standard itself. • Detail 1: DS 805 riveted members",
        "The reliability index β is",
        today["headline"],
        f"{today['next_inspection']['due']}",
        f"Spanlife {today['software_version']}",
        "Signature",
    ):
        assert expected in text
    assert all("NOT APPROVED" in page for page in pages(pdf))


def test_a_crack_is_in_the_verdict_and_the_inputs(api, detail, work):
    load(detail)
    seen = Inspection.objects.create(bridge=detail.bridge, date=date(2019, 5, 6), method="visual")
    Finding.objects.create(inspection=seen, detail=detail, kind="crack", length=12)
    work()
    text = words(report(api, detail.bridge))
    assert "Inspect yearly" in text
    assert "has an open crack" in text
    assert "150 years" not in text.partition("Warnings")[0]  # the life, had it not cracked
    summed_up = words(fetch(api, f"/api/v1/lines/{detail.bridge.line_id}/report.pdf"))
    assert "Cracked" in summed_up
    assert "Length (mm) 12" in text
    growth = api.get(f"/api/v1/assessments/{newest(detail.bridge)}/report/").json()["details"][0]
    assert text.count(growth["cracks"]["cracks"][0]["sentence"]) == 1


@pytest.mark.usefixtures("_without_beta")
def test_a_short_life_is_not_routine_in_any_file(api, detail, work):
    change(detail, load_factor=1.25)
    load(detail, 0.0095)  # 50 × 0.0095 × 1.25³ = 0.928, with 3.9 years left
    work()
    first_page = pages(report(api, detail.bridge))[0]
    assert "Careful inspection" in first_page
    assert "93%" in first_page
    line = f"/api/v1/lines/{detail.bridge.line_id}/report"
    assert "Careful inspection 1" in words(fetch(api, f"{line}.pdf"))
    (row,) = sheet(fetch(api, f"{line}.xlsx"), "Bridges")
    assert row["inspection_class"] == "careful_inspection"
    assert "runs out in" in row["headline"]


@pytest.mark.any_database
@pytest.mark.usefixtures("_without_beta")
def test_names_come_out_as_typed(api, site, work):
    line = make_line(name=NAMES[0], code=NAMES[1])
    bridges = [make_bridge(line=line, name=name, code=name) for name in NAMES]
    for bridge in bridges:
        make_detail(member=make_member(bridge, name=bridge.name), name=bridge.name)
    load(bridges[3].members.get().details.get(), name=NAMES[3])
    work()
    files = {e: fetch(api, f"/api/v1/lines/{line.pk}/report.{e}") for e in exports.FORMATS}
    assert {row["name"] for row in json.loads(files["json"])["results"]} == set(NAMES)
    assert {f["properties"]["name"] for f in json.loads(files["geojson"])["features"]} == set(NAMES)
    assert {row["detail"] for row in sheet(files["xlsx"], "Details")} == set(NAMES)
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(files["xlsx"])).read("xl/worksheets/sheet1.xml")
    assert {row["detail"] for row in rows(files["csv"])} == {"'=1+1", *NAMES[1:]}
    listed = words(files["pdf"])
    for bridge in bridges:
        assert bridge.name in listed
        assert f"Detail 1. {bridge.name}: {bridge.name}" in words(report(api, bridge))
    for address in (f"/lines/{line.pk}/reports/", f"/bridges/{bridges[1].pk}/reports/"):
        assert b"<b>" not in fetch(site, address)


@pytest.mark.any_database
@pytest.mark.parametrize(
    ("name", "printed"),
    [("Ponte \U000f0001", "Ponte [U+F0001]"), ("Ponte \u202e12\x07", "Ponte [U+202E]12[U+0007]")],
)
def test_a_character_that_cannot_be_printed_is_spelt_out(api, work, name, printed):
    bridge, plain = make_bridge(name=name), make_bridge(name="São João, Мост, Γέφυρα")
    work()
    text = words(report(api, bridge))
    assert printed in text
    assert "Some characters cannot be printed" in text
    text = words(report(api, plain))
    assert plain.name in text
    assert "cannot be printed" not in text


def test_an_approved_report_stays_the_same(api, detail, work, clock):
    load(detail)
    work()
    bridge, address = detail.bridge, f"/api/v1/assessments/{newest(detail.bridge)}/"
    done = api.post(f"{address}approve/", {"comment": "Checked <b>by hand</b>"}).json()
    assert done["approval"]["comment"] == "Checked <b>by hand</b>"
    signed, data = report(api, bridge), api.get(f"{address}report/").json()
    assert "Checked <b>by hand</b>" in words(signed)
    assert "NOT APPROVED" not in words(signed)
    assert data["beta"] is not None

    clock.now += timedelta(days=2)
    jobs.periodic()
    work()
    assert newest(bridge) != done["id"]
    assert fetch(api, f"{address}report.pdf") == signed

    for number in range(4):
        change(bridge, name=f"Renamed {number}", line=make_line())
        change(detail, name="Other", load_factor=1.5)
        work()
    assert api.get(f"{address}report/").json() == data | {"stale": True, "line": bridge.line_id}
    later = pages(fetch(api, f"{address}report.pdf"))
    assert all("OUT OF DATE" in page for page in later)
    assert later[-1].replace(" OUT OF DATE", "") == pages(signed)[-1]
    assert "Renamed" not in "".join(later)
    assert rows(fetch(api, f"{address}report.csv"))[0]["approved_by"] == done["approval"]["name"]


@pytest.mark.usefixtures("_without_beta")
def test_approval_is_refused(api, api_for, site, detail, work):
    work()
    first = f"assessments/{newest(detail.bridge)}/approve/"
    assert api_for(make_user("viewer")).post(f"/api/v1/{first}").status_code == 403
    assert api_for(make_user(lines=[])).post(f"/api/v1/{first}").status_code == 404
    load(detail)
    stale = api.post(f"/api/v1/{first}")
    assert stale.status_code == 409
    assert "data have changed" in stale.json()["error"]["message"]
    assert b"data have changed" in site.post(f"/{first}").content
    assert not Approval.objects.exists()
    work()
    second = f"/api/v1/assessments/{newest(detail.bridge)}/approve/"
    assert [api.post(second).status_code, api.post(second).status_code] == [200, 409]
    listed = api.get("/api/v1/assessments/?approved=true").json()["results"]
    assert [each["id"] for each in listed] == [newest(detail.bridge)]


@pytest.mark.usefixtures("_without_beta")
def test_an_assessment_whose_class_has_since_worsened_is_out_of_date(api, detail, work, clock):
    load(detail)
    work()
    first = newest(detail.bridge)
    clock.now += timedelta(days=2)
    jobs.periodic()
    work()
    assert not api.get(f"/api/v1/assessments/{first}/").json()["stale"]
    Assessment.objects.filter(current_for=detail.bridge).update(inspection_class="inspect_yearly")
    assert api.post(f"/api/v1/assessments/{first}/approve/").status_code == 409


def test_a_stale_report_says_so_and_gives_no_beta(api, detail, work):
    load(detail)
    change(detail.bridge, synthetic=True)
    assert api.get(f"/api/v1/bridges/{detail.bridge.pk}/report.pdf").status_code == 409
    work()
    change(detail, load_factor=2)
    found = pages(report(api, detail.bridge))
    assert all("OUT OF DATE · SYNTHETIC · NOT APPROVED" in page for page in found)
    assert "does not say when the next inspection is due" in found[0]
    assert "β is" not in "".join(found)
    assert rows(report(api, detail.bridge, "csv"))[0]["stale"] == "true"


@pytest.mark.usefixtures("_without_beta")
def test_every_format_of_a_bridge_has_the_same_damage(api, detail, work):
    load(detail)
    change(detail.bridge, latitude=-20.5, longitude=-43.25)
    work()
    files = {e: report(api, detail.bridge, e) for e in ("xlsx", "csv", "json", "geojson")}
    whole, feature = json.loads(files["json"]), json.loads(files["geojson"])["features"][0]
    found = [
        whole["damage"],
        feature["properties"]["damage"],
        float(rows(files["csv"])[0]["damage"]),
        *(sheet(files["xlsx"], name)[0]["damage"] for name in ("Bridges", "Details")),
        next(row["damage"] for row in sheet(files["xlsx"], "Years") if row["year"] == 2019),
    ]
    assert found == pytest.approx([0.25] * 6, rel=1e-6)
    assert feature["geometry"]["coordinates"] == [-43.25, -20.5]
    assert whole["details"][0]["inputs"]["detail"]["curve"] == "en1993:71"


@pytest.mark.usefixtures("_without_beta")
def test_a_list_keeps_its_filter_order_and_lines(api, api_for, site, line, work, monkeypatch):
    monkeypatch.setattr(exports, "_BRIDGES_AT_ONCE", 2)
    monkeypatch.setattr(summary, "MOST_LISTED", 2)
    for code, rate in (("A", 0.001), ("B", 0.1), ("C", 0.002)):
        load(make_detail(make_bridge(line=line, code=code, name=f"Span {code}")), rate)
    other = make_bridge(code="Z", line=make_line())
    work()
    make_bridge(line=line, code="D")

    def codes(client, query=""):
        return "".join(
            r["code"] for r in rows(fetch(client, f"/api/v1/bridges/results.csv?{query}"))
        )

    limited = api_for(make_user("viewer", lines=[line]))
    assert codes(api) == "BDZCA"
    assert codes(limited, "ordering=code") == "ABCD"
    assert codes(api, "inspection_class=safe") == "CA"
    assert api.get("/api/v1/bridges/results.csv?inspection_class=x").status_code == 400
    assert site.get("/results.csv?inspection_class=x").status_code == 400
    text = words(fetch(site, f"/results.pdf?line={line.pk}&ordering=code"))
    for expected in ("the first 2 of 4", "Span B", "Routine 2", "Results out of date: 1 of 4"):
        assert expected in text
    assert "Span A" not in text
    assert json.loads(fetch(site, "/results.geojson?q=nothing"))["features"] == []
    for hidden in (
        f"bridges/{other.pk}/report.pdf",
        f"lines/{other.line_id}/report.csv",
        f"lines/{other.line_id}/reports/",
        f"assessments/{newest(other)}/report.json",
    ):
        assert limited.get(f"/api/v1/{hidden}", HTTP_ACCEPT="*/*").status_code == 404
    asked = api.get(f"/api/v1/lines/{line.pk}/report.pdf", HTTP_ACCEPT="application/pdf")
    assert asked.getvalue().startswith(b"%PDF")
