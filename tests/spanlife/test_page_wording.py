"""What pages say, and to whom, where a slip would mislead."""

import ast
from datetime import date

import pytest
from django.urls import reverse
from django.utils import translation

from fatigue.concrete.models import Corrosion
from fatigue.models import GivenSpectrum
from tests.helpers.factories import make_detail, make_user
from tests.helpers.support import ROOT

PORTUGUESE = {"Accept-Language": "pt-br"}


@pytest.fixture(autouse=True)
def _keep_the_language():
    with translation.override("en-gb"):
        yield


def text(client, name, *args, **options):
    return client.get(reverse(name, args=args), **options).content.decode()


def test_a_deletion_names_the_kind_of_row_unless_its_name_does(site, bridge):
    weld, named = make_detail(bridge, name="Weld"), make_detail(bridge, name="Detail 7")
    assert "Delete the detail “Weld”?" in text(site, "detail-delete", weld.pk)
    assert "Delete Detail 7?" in text(site, "detail-delete", named.pk)


def test_only_those_who_may_upload_are_offered_bridges_to_upload_to(site, bridge):
    link = reverse("bridge-upload", args=[bridge.pk])
    assert link in text(site, "upload")
    site.force_login(make_user("viewer"))
    assert link not in text(site, "upload")


@pytest.mark.parametrize("owner", ["line", "bridge"])
def test_the_default_interval_is_told_in_the_users_language(site, request, owner):
    pk = request.getfixturevalue(owner).pk
    assert "72 months" in text(site, f"{owner}-interval", pk)
    assert "72 meses" in text(site, f"{owner}-interval", pk, headers=PORTUGUESE)


def test_a_concrete_warning_shows_once_in_another_language(site, bridge, work):
    bar = make_detail(bridge, curve="en1992:bar", yield_strength=500)
    GivenSpectrum.objects.create(
        detail=bar, name="Given", bins=[{"range": 80, "cycles": 1e5, "mean": 40}]
    )
    Corrosion.objects.create(detail=bar, basis="measured", loss=5, measured_on=date(2020, 1, 1))
    work()
    assert text(site, "detail-concrete", bar.pk).count("Corrosion has taken") == 1
    page = text(site, "detail-concrete", bar.pk, headers=PORTUGUESE)
    assert page.count("A corrosão consumiu") == 1
    assert "Corrosion has taken" not in page


def test_no_message_of_a_template_tag_hides_from_extraction_in_an_f_string():
    files = sorted(ROOT.glob("*/templatetags/*.py"))
    hidden = [
        f"{file.name}:{call.lineno}"
        for file in files
        for string in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(string, ast.JoinedStr)
        for call in ast.walk(string)
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "_"
    ]
    assert files
    assert not hidden
