"""The groups of the API's reference, and the examples that open it."""

import re
import shlex
from string import Template

import pytest
from django.test import Client
from drf_spectacular.generators import SchemaGenerator

from core.models import Token
from fatigue.models import GivenSpectrum
from spanlife.api_reference import GROUPS, INTRODUCTION
from tests.helpers.factories import make_user
from tests.helpers.routes import body

pytestmark = [pytest.mark.django_db, pytest.mark.any_database]


def test_every_endpoint_is_in_one_group_and_the_operators_calls_come_first():
    schema = SchemaGenerator().get_schema(public=True)
    grouped = {tag["name"]: [] for tag in schema["tags"]}
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            (tag,) = operation["tags"]
            assert tag in grouped, f"Add {path} to a group in spanlife/api_reference.py."
            grouped[tag].append(f"{method} {path.removeprefix('/api/v1/')}")

    assert next(iter(grouped.values())) == [
        "get lines/",
        "get lines/{id}/reports/",
        "get bridges/{id}/report.{extension}",
    ]
    assert "get details/{id}/methods/" in grouped["Code checks"]
    assert "post lines/" in grouped["Inventory"]
    assert INTRODUCTION in schema["info"]["description"]
    for start in (start for group in GROUPS for start in group.path_starts.split()):
        assert any(path.startswith(f"/api/v1/{start}") for path in schema["paths"]), start


def test_the_examples_work_for_a_viewer_of_one_line(line, bridge, detail, work):
    GivenSpectrum.objects.create(detail=detail, name="Given", bins=[{"range": 80, "cycles": 1e4}])
    work()
    values = {"SITE": "", "TOKEN": Token.issue(make_user("viewer", [line]), "operator")[1]}
    examples = re.findall(r"^curl .*", INTRODUCTION, re.M)

    def run(example):
        _curl, _option, header, url, *_ = shlex.split(Template(example).substitute(values))
        response = Client().get(url, headers=dict([header.split(": ")]))
        assert response.status_code == 200
        return response

    find_line, fetch_reports, download = examples
    values["LINE"] = run(find_line).json()["results"][0]["id"]
    (report,) = run(fetch_reports).json()["results"]
    assert report["bridge"] == bridge.pk
    assert report["stale"] is False
    assert report["inspection_class"]
    assert report["headline"]
    values["BRIDGE"] = report["bridge"]
    assert body(run(download)).startswith(b"%PDF")


def test_the_links_of_the_introduction_open(site):
    links = re.findall(r"\]\(([^)#]+)#?([^)]*)\)", INTRODUCTION)
    assert links
    for path, anchor in links:
        page = site.get(path)
        assert page.status_code == 200
        assert not anchor or f'id="{anchor}"' in page.text
