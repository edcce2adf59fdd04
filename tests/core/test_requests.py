import errno

import pytest
from django.db import OperationalError
from django.test import Client

from core.api.errors import handle


@pytest.mark.parametrize("value", [r'"\u0000"', r'"\ud800"', "1e999", "[" * 5000], ids=range(4))
def test_json_that_cannot_be_stored_is_refused(api, value):
    body = f'{{"code": "A", "name": {value}}}'
    response = api.post("/api/v1/lines/", body, content_type="application/json")
    assert (response.status_code, response.data["error"]["code"]) == (400, "parse_error")


def test_text_that_only_looks_like_an_escape_is_kept(api):
    name = r"C:\u0000"
    assert api.post("/api/v1/lines/", {"code": "A", "name": name}).data["name"] == name


@pytest.mark.parametrize(
    ("error", "status"),
    [(OperationalError(), 503), (OSError(errno.ENOSPC, ""), 507), (OSError(errno.EIO, ""), 500)],
)
def test_faults_that_pass_have_their_own_status(db, error, status):
    assert handle(error, {}).status_code == status


def test_a_refused_request_gets_one_of_our_pages(site):
    for response in (site.get("/?q=%00"), site.get("/", HTTP_HOST="unlisted.example")):
        assert response.status_code == 400
        assert "SPANLIFE_HOSTS" in response.text


def test_a_form_without_its_token_gets_one_of_our_pages(db):
    response = Client(enforce_csrf_checks=True).post("/login/")
    assert response.status_code == 403
    assert "The form has expired" in response.text


@pytest.mark.any_database
def test_the_schema_is_served_as_yaml_and_as_json(api):
    document = api.get("/api/v1/schema/", HTTP_ACCEPT="application/json").json()
    assert "/api/v1/schema/" in document["paths"]
    assert api.get("/api/v1/schema/").content.startswith(b"openapi: 3")
