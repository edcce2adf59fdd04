import argparse
import json
import subprocess
import sys

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from bridges.models import Bridge
from spanlife import startup
from spanlife.commands import import_bridges
from tests.helpers.browser import press, visit
from tests.helpers.deployment import Deployment
from tests.helpers.factories import make_bridge, make_user
from tests.helpers.support import ROOT

GOOD = "code,name,opened\nA,<b>Alder</b>,1931\n"
MIXED = GOOD + "B,Birch,never\n"
API = "/api/v1/inventory/"


def upload(text):
    return SimpleUploadedFile("bridges.csv", text.encode())


@pytest.fixture
def send(site, work):
    """Sends the form, runs its job, and gives the page with the result."""

    def send(fields):
        address = site.post(reverse("inventory-import"), fields).url
        assert "<progress" in site.get(address).text
        work(may_fail=True)
        return site.get(address)

    return send


def test_the_page_imports_only_what_it_previewed(send):
    preview = send({"file": upload(MIXED)})
    assert "&lt;b&gt;Alder" in preview.text
    assert "“never” is not a date" in preview.text
    kept = {"kept_file": preview.context["form"]["kept_file"].value()}
    seen = preview.context["preview"]["fingerprint"]
    send({**kept, "import": seen})
    changed = send({**kept, "import_good_rows": seen, "column_name": "-"})
    assert "no longer the one you saw" in changed.text
    assert not Bridge.objects.exists()
    assert send({**kept, "import_good_rows": seen}).url == "/"
    assert Bridge.objects.get().name == "<b>Alder</b>"


def test_pasted_text_comes_back_with_the_changes_that_it_makes(send, line):
    make_bridge(code="A", name="Ash")
    text = "code,name,opened,material,length (m)\nA,Alder,1931-02-03,steel,12.5\n"
    preview = send({"text": text, "line": line.pk})
    assert preview.context["form"]["text"].value() == text
    shown = {change["new"] for change in preview.context["preview"]["changes"]}
    assert shown >= {"Alder", "1931-02-03", "Steel", "12.5"}
    assert "There is no table in it" in send({"file": upload("\n")}).text


def test_a_kept_file_and_its_job_belong_to_their_user(site, send):
    preview = send({"file": upload(GOOD)})
    token = preview.context["form"]["kept_file"].value()
    site.force_login(make_user())
    assert "no longer kept" in site.post(reverse("inventory-import"), {"kept_file": token}).text
    assert site.get(preview.wsgi_request.get_full_path()).status_code == 404


def test_viewers_cannot_import(client, api_for):
    viewer = make_user("viewer")
    client.force_login(viewer)
    assert client.post(reverse("inventory-import"), {"text": GOOD}).status_code == 403
    assert api_for(viewer).post(API + "import/", {"text": GOOD}).status_code == 403


def test_the_api(api):
    refused = api.post(API + "import/", {"file": upload(MIXED)}, format="multipart")
    assert (refused.status_code, list(refused.json()["error"]["fields"])) == (400, ["Line 3"])
    dry = api.post(API + "import/", {"text": MIXED, "dry_run": True}).json()
    assert (dry["created"], dry["rejected"], dry["written"]) == (1, 1, False)
    assert not Bridge.objects.exists()
    fields = {"file": upload(MIXED.replace("code", "Key")), "mapping": '{"code": "Key"}'}
    done = api.post(API + "import/", {**fields, "skip_bad_rows": True}, format="multipart").json()
    assert (done["created"], done["errors"][0]["line"], done["written"]) == (1, 3, True)
    assert Bridge.objects.get().code == "A"


@pytest.mark.parametrize(
    "fields", [{}, {"text": "a,b\n1,2"}, {"text": GOOD, "mapping": [1]}, {"text": GOOD, "line": 99}]
)
def test_a_bad_request(api, fields):
    assert api.post(API + "import/", fields).status_code == 400


@pytest.mark.parametrize("url", ["/inventory/export.csv", API + "export.csv"])
def test_an_export_keeps_to_the_filter_and_the_users_lines(client, line, url):
    make_bridge(code="WANTED", line=line, material="steel")
    make_bridge(code="TIMBER", line=line, material="timber")
    make_bridge(code="OTHERS", material="steel")
    client.force_login(make_user("viewer", lines=[line]))
    response = client.get(url, {"material": "steel"}, headers={"Accept": "text/csv"})
    assert [row.split(",")[0] for row in response.text.splitlines()[1:]] == ["WANTED"]
    assert client.get(url.replace("csv", "pdf")).status_code == 400
    assert client.get(url, {"material": "cheese"}).status_code == 400


@pytest.mark.deployment
def test_the_command_on_a_fresh_data_folder(tmp_path):
    (tmp_path / "bridges.csv").write_text(MIXED)

    def run(*options):
        command = [sys.executable, "-m", "spanlife", "import-bridges", tmp_path / "bridges.csv"]
        done = subprocess.run(
            [*command, "--json", *options],
            env=Deployment(tmp_path).env,
            cwd=ROOT,
            capture_output=True,
        )
        assert b"bridges.csv: Line 3" in done.stderr
        counts = json.loads(done.stdout)
        return done.returncode, counts["created"], counts["updated"], counts["rejected"]

    assert run() == (1, 0, 0, 1)
    assert run("--skip-bad-rows") == (0, 1, 0, 1)


def test_the_command_takes_the_system_and_what_the_bridges_carry(db, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(startup, "start", lambda: None)
    path = tmp_path / "roads.csv"
    # The false easting of UTM zone 23 lies on its central meridian, 45° west.
    path.write_text("code,x,y\nA,500000,9000000")
    parser = argparse.ArgumentParser()
    import_bridges.add_arguments(parser)
    options = [str(path), "--json", "--crs", "EPSG:31983", "--carries", "road"]
    assert import_bridges.run(parser.parse_args(options)) == 0
    assert json.loads(capsys.readouterr().out)["created"] == 1
    bridge = Bridge.objects.get()
    assert (bridge.carries, bridge.longitude) == ("road", pytest.approx(-45))


def test_answering_questions_in_the_browser(page):
    content = b"Key;Title;opened;length (chains)\nA;Alder;03/04/1931;120\n"
    visit(page, reverse("inventory-import"))
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "bridges.csv", "mimeType": "text/csv", "buffer": content}
    )
    for label, answer in (("Code", "Key"), ("Length: unit", "ft"), ("Date order", "mdy")):
        press(page.get_by_role("button", name="Preview"))
        page.get_by_label(label, exact=True).select_option(answer)
    press(page.get_by_role("button", name="Preview"))
    expect(page.get_by_text("Columns not read: Title.")).to_be_visible()
    # The reload after the new bridge's assessment would take the message away.
    page.route("**/pending/", lambda route: route.fulfill(status=204))
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Bridges: 1 new")).to_be_visible()
    bridge = Bridge.objects.get()
    assert (str(bridge.opened), bridge.length) == ("1931-03-04", pytest.approx(36.576))
