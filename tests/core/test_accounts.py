import re
from datetime import timedelta

import pytest
from django.forms.models import model_to_dict
from django.utils import timezone
from rest_framework.test import APIClient

from core import accounts
from core.models import Token, User
from tests.helpers.factories import make_user

pytestmark = pytest.mark.django_db


def lines_with(secret):
    return APIClient().get("/api/v1/lines/", HTTP_AUTHORIZATION=f"Bearer {secret}")


def test_a_token_is_stored_only_as_its_hash(engineer):
    token, secret = Token.issue(engineer, "logger")
    assert secret not in str([*model_to_dict(token).values(), token.digest, token.hint])
    assert lines_with(secret).status_code == 200
    assert lines_with(token.digest).status_code == 401


def test_an_expired_token_says_so(engineer):
    _, secret = Token.issue(engineer, "old", timezone.now() - timedelta(seconds=1))
    response = lines_with(secret)
    assert (response.status_code, response.json()["error"]["message"]) == (
        401,
        "The token has expired.",
    )


def test_a_token_made_in_the_page_works_until_it_is_revoked(site):
    page = site.post("/account/", {"name": "logger", "days": 30}).content.decode()
    secret = re.search(r"(\w+)</pre>", page)[1]
    assert lines_with(secret).status_code == 200
    site.post(f"/account/tokens/{Token.objects.get().pk}/revoke/")
    assert lines_with(secret).status_code == 401
    assert secret not in site.get("/account/").content.decode()


def test_a_deactivated_users_token_is_refused():
    _, secret = Token.issue(make_user(is_active=False), "logger")
    assert lines_with(secret).status_code == 401


def test_a_token_cannot_make_one_that_outlives_it(engineer):
    token, secret = Token.issue(engineer, "short", timezone.now() + timedelta(days=1))
    APIClient().post("/api/v1/tokens/", {"name": "long"}, HTTP_AUTHORIZATION=f"Bearer {secret}")
    assert Token.objects.get(name="long").expires == token.expires


def test_only_an_administrator_revokes_another_users_token(api, api_for):
    token, _ = Token.issue(make_user(), "theirs")
    url = f"/api/v1/tokens/{token.pk}/revoke/"
    assert api.post(url).status_code == 404
    assert api_for(make_user("admin")).post(url).json()["revoked"]


def test_users_are_managed_only_by_administrators_of_all_lines(api, api_for, line):
    new = {"username": "operator", "limited_to_lines": True, "lines": [line.pk]}
    assert api.post("/api/v1/users/", new).status_code == 403
    assert api_for(make_user("admin", [line])).post("/api/v1/users/", new).status_code == 403
    assert api_for(make_user("admin")).post("/api/v1/users/", new).status_code == 201
    made = User.objects.get(username="operator")
    assert (made.role, list(made.lines.all()), made.has_usable_password()) == (
        "viewer",
        [line],
        False,
    )


def test_lines_without_the_limit_are_refused_as_they_would_open_everything(client, line):
    client.force_login(make_user("admin"))
    form = {"username": "operator", "role": "viewer", "is_active": "on", "lines": [line.pk]}
    assert "limited_to_lines" in client.post("/users/new/", form).context["form"].errors


def test_an_administrator_cannot_lock_themselves_out(api_for):
    admin = make_user("admin")
    assert api_for(admin).patch(f"/api/v1/users/{admin.pk}/", {"role": "viewer"}).status_code == 400


def test_an_administrator_who_sets_their_own_password_stays_signed_in(client):
    admin = make_user("admin")
    client.force_login(admin)
    form = {"username": admin.username, "role": "admin", "is_active": "on"}
    client.post(f"/users/{admin.pk}/", {**form, "new_password": "girder-rivet-truss"})
    assert User.objects.get().check_password("girder-rivet-truss")
    assert client.get("/users/").status_code == 200


def test_the_first_administrator_is_made_once_and_never_from_another_user():
    make_user("viewer", username="admin")
    user, password = accounts.make_first_administrator()
    assert (user.username, user.role, user.check_password(password)) == ("admin2", "admin", True)
    assert accounts.make_first_administrator() is None
