"""One-time codes and recovery codes, and the ways in that must not avoid them."""

import re
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.cache import cache
from django.db import connection
from django.test import Client

from core.signin import two_factor
from spanlife.cli import main
from tests.helpers.factories import make_user

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("clock")]

CREDENTIALS = {"username": "chief", "password": "girder-rivet-truss"}
CLOSED = {"/account/": 302, "/admin/core/job/": 302, "/api/v1/jobs/": 401}


def statuses(client):
    return {path: client.get(path).status_code for path in CLOSED}


def is_open(client):
    return set(statuses(client).values()) == {200}


def after_password(path="/login/"):
    client = Client()
    client.post(path, CREDENTIALS)
    return client


def enter(client, code):
    return client.post("/login/code/", {"code": code})


@pytest.fixture
def chief():
    return make_user("admin", email="it@example.org", **CREDENTIALS)


@pytest.fixture
def turn_on(code_for):
    def set_up(client):
        key = client.get("/account/two-factor/").context["form"].secret
        page = client.post("/account/two-factor/", {"code": code_for(key)}, follow=True)
        return SimpleNamespace(client=client, key=key, recovery=page.context["unused_codes"])

    return set_up


@pytest.fixture
def app(chief, turn_on):
    return turn_on(after_password())


def test_by_default_a_password_is_enough(chief):
    assert is_open(after_password())
    assert is_open(after_password("/admin/login/"))


@pytest.mark.parametrize("path", ["/login/", "/admin/login/"])
def test_the_password_alone_opens_nothing(app, code_for, path):
    client = after_password(f"{path}?next=/jobs/")
    assert statuses(client) == CLOSED
    assert enter(client, code_for(app.key)).url == "/jobs/"
    assert is_open(client)


def test_a_code_without_the_password_opens_nothing(app, code_for, client):
    assert enter(client, code_for(app.key)).url == "/login/"
    assert statuses(client) == CLOSED


def test_a_wrong_code_does_not_turn_it_on(chief):
    client = after_password()
    client.get("/account/two-factor/")
    assert client.post("/account/two-factor/", {"code": "x"}).context["form"].errors
    assert not two_factor.is_on(chief)


def test_a_reset_of_the_password_still_needs_the_code(app, client, mailoutbox):
    client.post("/reset/", {"email": "it@example.org"})
    link, new = re.search(r"/reset/\S+", mailoutbox[0].body)[0], "another-long-password"
    client.post(client.get(link).url, {"new_password1": new, "new_password2": new})
    assert client.post("/login/", {**CREDENTIALS, "password": new}).url == "/login/code/"
    assert statuses(client) == CLOSED


def test_turning_it_on_ends_the_other_sessions(chief, turn_on):
    elsewhere = after_password()
    assert is_open(turn_on(after_password()).client)
    assert statuses(elsewhere) == CLOSED


def test_a_code_works_once_also_in_another_process(app, code_for, clock):
    code = code_for(app.key)
    assert enter(after_password(), code).status_code == 302
    cache.clear()  # as another web process has it
    client = after_password()
    assert "has been used" in enter(client, f"{code[:3]} {code[3:]}").text
    clock[0] += 30
    assert enter(client, code_for(app.key)).status_code == 302


def test_five_wrong_codes_lock_out_also_after_the_right_password(app, code_for):
    waiting, answers = after_password(), []
    for _ in range(5):
        cache.clear()
        answers.append(enter(after_password(), "wrong").status_code)
    assert answers == [200] * 4 + [429]
    enter(waiting, code_for(app.key))
    assert statuses(waiting) == CLOSED


def test_recovery_codes_are_shown_once_and_each_works_once(app):
    assert len(set(app.recovery)) == 10
    assert app.recovery[0] not in app.client.get("/account/recovery-codes/").text
    assert enter(after_password(), app.recovery[0]).status_code == 302
    assert enter(after_password(), app.recovery[0]).status_code == 200
    assert "9 unused recovery codes" in app.client.get("/account/").text
    page = app.client.post("/account/recovery-codes/new/", follow=True)
    assert enter(after_password(), app.recovery[1]).status_code == 200
    assert enter(after_password(), page.context["unused_codes"][0]).status_code == 302


def test_an_older_session_gives_a_code_before_it_removes_the_app(app, chief, clock, code_for):
    clock[0] += 600
    confirm = app.client.post("/account/two-factor/remove/").url
    assert confirm.startswith("/account/confirm/code/")
    app.client.post("/account/confirm/", CREDENTIALS)
    app.client.post("/account/two-factor/remove/")
    assert two_factor.is_on(chief)
    app.client.post(confirm, {"code": code_for(app.key)})
    assert not two_factor.is_on(chief)


@pytest.mark.parametrize("rule", ["required", "passwords"])
def test_where_it_is_required_a_session_can_only_set_it_up(chief, turn_on, settings, api_for, rule):
    client = after_password()
    settings.SPANLIFE_TOTP = rule
    for path in ("/", "/account/", "/admin/core/job/", "/users/"):
        assert client.get(path).url == "/account/two-factor/"
    refused = client.post("/api/v1/tokens/", {"name": "x"})
    assert (refused.status_code, refused.json()["error"]["code"]) == (403, "two_factor_required")
    assert api_for(chief).get("/api/v1/jobs/").status_code == 200
    assert is_open(turn_on(client).client)


@pytest.mark.parametrize("way", ["page", "api", "command"])
def test_a_lost_device_is_reset(app, chief, client, api_for, way):
    administrator = make_user("admin")
    client.force_login(administrator)
    assert "Reset two-factor" in client.get(f"/users/{chief.pk}/").text
    if way == "page":
        client.post(f"/users/{chief.pk}/reset-two-factor/")
    elif way == "api":
        api, address = api_for(administrator), f"/api/v1/users/{chief.pk}/"
        assert api.get(address).json()["two_factor"] is True
        assert api.post(f"{address}reset-two-factor/").json()["two_factor"] is False
    else:
        assert main(["reset-two-factor", "chief"]) == 0
    assert statuses(app.client) == CLOSED
    assert is_open(after_password())


def test_only_administrators_reset_a_device(app, chief, site, api):
    assert site.post(f"/users/{chief.pk}/reset-two-factor/").status_code == 403
    assert api.post(f"/api/v1/users/{chief.pk}/reset-two-factor/").status_code == 403
    assert two_factor.is_on(chief)


def test_the_django_admin_does_not_show_the_keys(app):
    assert app.client.get("/admin/mfa/authenticator/").status_code == 404


def test_the_upgrade_leaves_addresses_as_they_were_typed():
    user = make_user(email="Bridges.Office@example.org")
    migration = import_module("allauth.account.migrations.0006_emailaddress_lower")
    migration.forwards(apps, SimpleNamespace(connection=connection))
    user.refresh_from_db()
    assert user.email == "Bridges.Office@example.org"
