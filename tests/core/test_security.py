import re
import subprocess
import sys

import pytest
from django.core.cache import cache
from rest_framework.throttling import UserRateThrottle

from core import health
from tests.helpers.deployment import Deployment
from tests.helpers.factories import make_user
from tests.helpers.support import ROOT

pytestmark = pytest.mark.django_db

PASSWORD = "girder-rivet-truss"


def sign_in(client, name, password):
    return client.post("/login/", {"username": name, "password": password}).status_code


def test_five_wrong_passwords_lock_out_that_name_and_no_other(client):
    make_user(username="target", password=PASSWORD)
    make_user(username="colleague", password=PASSWORD)
    assert [sign_in(client, "target", "wrong") for _ in range(5)] == [200] * 4 + [429]
    assert sign_in(client, "target", PASSWORD) == 429
    assert sign_in(client, "colleague", PASSWORD) == 302


def test_a_password_is_reset_by_a_link_that_works_once(client, mailoutbox):
    make_user(username="forgetful", email="someone@example.org", password="old")
    client.post("/reset/", {"email": "someone@example.org"})
    link = re.search(r"/reset/\S+", mailoutbox[0].body)[0]
    client.post(client.get(link).url, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    assert b"has been used" in client.get(link, follow=True).content
    assert sign_in(client, "forgetful", PASSWORD) == 302


def test_a_password_is_changed_only_with_the_old_one(client):
    user = make_user(password="old")
    client.force_login(user)
    new = {"new_password1": PASSWORD, "new_password2": PASSWORD}
    assert client.post("/account/password/", {**new, "old_password": "x"}).status_code == 200
    assert client.post("/account/password/", {**new, "old_password": "old"}).status_code == 302


def test_the_api_limits_each_users_rate(api, api_for, monkeypatch):
    monkeypatch.setitem(UserRateThrottle.THROTTLE_RATES, "user", "2/minute")
    cache.clear()
    last = [api.get("/api/v1/lines/") for _ in range(3)][-1]
    assert (last.status_code, last.json()["error"]["code"]) == (429, "throttled")
    assert int(last.headers["Retry-After"]) <= 60
    assert api_for(make_user()).get("/api/v1/lines/").status_code == 200


def test_pages_run_only_our_own_scripts(site):
    policy = site.get("/").headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "script-src" not in policy


def test_probes_need_no_login_and_name_the_service_that_is_down(client, monkeypatch):
    assert client.get("/ready/", HTTP_HOST="web").status_code == 200
    monkeypatch.setitem(health._CHECKS, "broker", lambda: 1 / 0)
    response = client.get("/ready/")
    assert response.status_code == 503
    assert response.json() == {"database": True, "broker": False, "storage": True}
    assert client.get("/health/").status_code == 200


@pytest.mark.any_database
def test_the_deployment_check_is_clean_with_https(tmp_path):
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level=WARNING"]
    env = Deployment(tmp_path, SPANLIFE_HTTPS="1").env
    done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
