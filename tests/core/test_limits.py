"""Each limit of a request is refused in plain words."""

import io
import json
from urllib.parse import urlencode

import pytest
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile

from bridges.exchange.reading import read_inventory
from core import json_input
from core.errors import InputError
from core.tables import Options

FORM = "application/x-www-form-urlencoded"


def nested(depth):
    return "[" * depth + "]" * depth


@pytest.mark.parametrize("depth", [65, 900, 100_000])
def test_deep_json_is_refused_wherever_it_is_given(api, bridge, depth):
    def upload(address):
        file = SimpleUploadedFile("day.csv", b"1\n2\n")
        fields = {"bridge": bridge.pk, "file": file, "options": nested(depth)}
        return api.post(f"/api/v1/{address}", fields, format="multipart")

    for response in (
        upload("recordings/"),
        upload("recordings/batch/"),
        api.post("/api/v1/lines/", urlencode({"name": nested(depth)}), content_type=FORM),
        api.post("/api/v1/lines/", nested(depth), content_type="application/json"),
    ):
        assert response.status_code == 400
        assert "more than 64 levels" in response.json()["error"]["message"]
    geojson = io.BytesIO(b'{"properties": {"code": %s}}' % nested(depth).encode())
    geojson.name = "bridges.geojson"
    with pytest.raises(InputError, match="more than 64 levels"):
        read_inventory(geojson, Options())


def test_json_at_the_limit_and_text_that_only_resembles_json_pass(api):
    json_input.check_depth(json.loads(nested(64)))
    made = api.post("/api/v1/lines/", {"code": "A", "name": "[North] {1}"}, format="multipart")
    assert made.data["name"] == "[North] {1}"


def test_no_form_of_the_pages_parses_json_unchecked(site):
    def below(kind):
        return [kind, *(each for child in kind.__subclasses__() for each in below(child))]

    site.get("/")  # loads every form
    fields = [
        (form, f)
        for form in below(forms.BaseForm)
        for f in getattr(form, "base_fields", {}).values()
    ]
    assert len(fields) > 100
    parsing = {form.__module__ for form, field in fields if isinstance(field, forms.JSONField)}
    # No route of ours leads to these forms of django-allauth.
    assert parsing <= {"allauth.mfa.webauthn.forms", "allauth.socialaccount.admin"}


@pytest.mark.parametrize("address", ["/api/v1/inventory/import/", "/inventory/import/"])
def test_a_request_past_a_limit_is_told_the_limit(site, settings, address):
    settings.DATA_UPLOAD_MAX_NUMBER_FILES = 2
    for fields, words in (
        ({"text": "x" * 2_700_000}, "at most 2.5 MB"),
        ({"file": [SimpleUploadedFile("a.csv", b"1") for _ in range(3)]}, "at most 2 files"),
        ({"x": [""] * 10_010}, "at most 10000 fields"),
    ):
        response = site.post(address, fields)
        assert response.status_code == 400
        assert words in response.text


def test_a_large_json_body_is_told_the_limit(api):
    response = api.post("/api/v1/lines/", {"name": "x" * 2_700_000})
    assert "at most 2.5 MB" in response.json()["error"]["message"]


def test_a_frame_past_its_limit_is_told_the_limit(api, bridge):
    address = "/api/v1/structural-models/"
    model = api.post(address, {"bridge": bridge.pk, "name": "Girder"}).data["id"]
    text = "Node,X (m),Y (m)\n" + "".join(f"N{n},{n / 10},0\n" for n in range(3001))
    response = api.post(f"{address}{model}/import/", {"part": "nodes", "text": text})
    assert "at most 3000" in response.json()["error"]["message"]
