import gettext
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from django import forms
from django.urls import reverse
from django.utils import translation

from core.forms import Form
from core.jobs import kinds, queueing
from core.names import local_name, local_note
from core.numbers import format_message
from mechanics import curves, dynamic_factors
from monitoring.upload.intake import _signature
from tests.helpers import factories
from traffic import catalogue

ROOT = Path(__file__).parents[2]
PO = Path("spanlife/locale/pt_BR/LC_MESSAGES/django.po")
PORTUGUESE = {"Accept-Language": "pt-BR,pt;q=0.9"}
needs_gettext = pytest.mark.skipif(not shutil.which("msgfmt"), reason="GNU gettext is missing")


@pytest.fixture(autouse=True)
def _back_to_english():
    """A request leaves its language active in the thread."""
    yield
    translation.deactivate()


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def compiled(path):
    with path.open("rb") as file:
        return gettext.GNUTranslations(file)._catalog


@needs_gettext
def test_the_compiled_catalogue_is_that_of_the_source(tmp_path):
    run("msgfmt", "--check", "-o", tmp_path / "fresh.mo", ROOT / PO)
    assert compiled(tmp_path / "fresh.mo") == compiled(ROOT / PO.with_suffix(".mo"))


@needs_gettext
def test_every_message_of_the_code_is_translated(tmp_path):
    for folder in ROOT.iterdir():
        if folder.name == "templates" or (
            (folder / "__init__.py").exists() and folder.name not in ("tests", "benchmarks")
        ):
            shutil.copytree(folder, tmp_path / folder.name, ignore=shutil.ignore_patterns("__py*"))
    extract = (
        "from django.conf import settings; from django.core.management import call_command;"
        "settings.configure(LOCALE_PATHS=['spanlife/locale']); import django; django.setup();"
        "call_command('makemessages', '-l', 'pt_BR', '--no-obsolete')"
    )
    run(sys.executable, "-c", extract, cwd=tmp_path)
    for fault in ("--untranslated", "--only-fuzzy"):
        assert run("msgattrib", fault, tmp_path / PO) == "", "See docs/development/translation.md"


def test_the_main_pages_follow_the_browser(site, detail, work):
    work()
    bridge = detail.member.bridge
    for url, words in {
        "/": "Malha",
        bridge.get_absolute_url(): "Elementos e detalhes",
        detail.get_absolute_url(): "De onde vêm os ciclos de tensão",
        reverse("plan"): "Plano de inspeções",
        reverse("curve-list"): "EN 1993-1-9 categoria 71",
        reverse("train-list"): "Trem de fadiga EN 5 (carga)",
    }.items():
        assert words in site.get(url, headers=PORTUGUESE).text
        assert words not in site.get(url).text


def test_a_choice_before_signing_in_outranks_the_browser(client, db):
    assert 'value="en-gb"' in client.get("/login/", headers=PORTUGUESE).text
    choice = client.post(reverse("set-language"), {"language": "en-gb", "next": "/login/"})
    assert choice.url == "/login/"
    assert "Forgot your password?" in client.get("/login/", headers=PORTUGUESE).text


def test_the_installation_gives_the_language_last(client, db, settings):
    settings.LANGUAGE_CODE = "pt-br"
    assert "Esqueceu a senha?" in client.get("/login/", headers={"Accept-Language": "ja"}).text


def test_the_api_gives_the_same_data(api, detail, work):
    work()
    url = f"/api/v1/details/{detail.pk}/"
    assert api.get(url, headers=PORTUGUESE).json() == api.get(url).json()


@pytest.mark.parametrize(("language", "verdict"), [("en-gb", "Damage"), ("pt-br", "Dano")])
def test_a_job_stores_the_language_of_the_installation(language, verdict, settings, db, work):
    settings.LANGUAGE_CODE = language
    with pytest.MonkeyPatch.context() as patch:
        job = queueing.enqueue("fatigue.assess")
        kind = kinds.find(job.kind)
        speaking = replace(kind, function=lambda run: translation.gettext("Damage"))
        patch.setattr(kinds, "find", lambda name: speaking)
        with translation.override("pt-br" if language == "en-gb" else "en-gb"):
            work()
    job.refresh_from_db()
    assert job.result == verdict


def test_remembered_reading_choices_are_found_in_any_language(tmp_path):
    path = tmp_path / "hour.csv"
    path.write_text("time (s),gauge (MPa)\n0,1\n1,5\n2,2\n")
    english = _signature(path, path.name)
    with translation.override("pt-br"):
        assert _signature(path, path.name) == english
    assert len(english) == 64


def test_built_in_names_are_translated():
    entries = [*curves.catalogue(), *dynamic_factors.catalogue()]
    notes = {each.note for each in entries if each.note}
    stock = [catalogue.trains, catalogue.mixes, catalogue.vehicles]
    english = {each.name for group in stock for each in group().values()}
    with translation.override("pt-br"):
        assert {each.name for each in entries if local_name(each) == each.name} == {"NBR 7187"}
        assert [note for note in notes if local_note(note) == note] == []
        # A user's curve stays as it is, even under the name of a built-in one.
        assert local_name(("curve:7", "AREMA riveted members")) == "AREMA riveted members"
        variant = curves.bs5400("D", deviations=1)
        assert local_name(variant) == variant.name
        same = english & {each.name for group in stock for each in group().values()}
    assert all(
        name.startswith(("HSLM", "LM71", "Cooper", "NBR")) or len(name) == 4 for name in same
    )


def test_only_the_numbers_of_a_message_get_a_comma():
    with translation.override("pt-br"):
        assert (
            format_message("%(node)s: %(at).2f m, 5 %%.", {"node": "L1.2", "at": 4.2})
            == "L1.2: 4,20 m, 5 %."
        )


class Numbers(Form):
    span = forms.FloatField(initial=12.125, required=False)
    lorries = forms.IntegerField(required=False)


@pytest.mark.parametrize(
    ("typed", "read"), [("1,5", 1.5), ("1.5", 1.5), ("1,234", 1.234), ("0.008", 0.008), ("-2", -2)]
)
def test_a_form_takes_a_decimal_comma(typed, read):
    with translation.override("pt-br"):
        form = Numbers({"span": typed})
        assert form.is_valid()
    assert form.cleaned_data["span"] == read


@pytest.mark.parametrize("field", ["span", "lorries"])
@pytest.mark.parametrize("typed", ["1.234", "500.000", "1.234,5", "2.000.000"])
def test_a_thousands_point_is_never_read_as_a_decimal_one(field, typed):
    with translation.override("pt-br"):
        assert list(Numbers({field: typed}).errors) == [field]


def test_a_lists_filter_reads_numbers_as_forms_do_and_the_api_in_one_way(site, api):
    def read(typed):
        page = site.get("/", {"life_below": typed}, HTTP_ACCEPT_LANGUAGE="pt-br")
        return page.context["filter"].form.cleaned_data.get("life_below")

    factories.make_bridge()
    assert (read("1,5"), read("1.234")) == (1.5, None)
    answer = api.get("/api/v1/bridges/", {"life_below": "1.234"}, HTTP_ACCEPT_LANGUAGE="pt-br")
    assert answer.status_code == 200


def test_a_form_shows_what_it_takes():
    with translation.override("pt-br"):
        assert 'type="text" name="span" value="12,125"' in str(Numbers()["span"])
    assert 'type="number" name="span" value="12.125"' in str(Numbers()["span"])
