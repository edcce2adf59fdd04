"""Single sign-on, against a provider on loopback."""

from dataclasses import replace
from datetime import timedelta

import pytest
from allauth.socialaccount.models import SocialAccount
from django.test import Client
from django.utils import timezone

from core import accounts
from core.errors import InputError
from core.models import User
from core.signin import jobs, links
from fatigue.planning.models import CalendarFeed
from spanlife import signin_settings
from spanlife.cli import main
from tests.helpers.factories import make_line, make_user

pytestmark = pytest.mark.django_db

PASSWORD = "girder-rivet-truss"


@pytest.fixture
def sign_in(client, provider):
    make_line(code="N"), make_line(code="S"), make_line(code="OTHER")

    def through_the_provider(start="/login/oidc/", **claims):
        provider.claims |= claims
        return client.get(provider.authorize(client.get(start).url))

    return through_the_provider


def member():
    return User.objects.get(username="member")


def is_signed_in(client):
    return client.get("/account/").status_code == 200


def link(client, provider):
    return client.get(provider.authorize(client.get("/account/link/").context["address"]))


@pytest.mark.parametrize(
    ("groups", "role", "codes"),
    [
        (["north", "canteen"], "engineer", ["N"]),
        (["north", "south"], "engineer", ["N", "S"]),
        ("south", "engineer", ["S"]),
        (["cn=audit,dc=example"], "viewer", ["N", "OTHER", "S"]),
        (["cn=audit,dc=example", "north"], "engineer", ["N"]),
        (["north", "it"], "admin", ["N", "OTHER", "S"]),
    ],
)
def test_groups_give_the_role_and_the_lines(sign_in, client, groups, role, codes):
    assert sign_in("/login/oidc/?next=/jobs/", groups=groups).url == "/jobs/"
    lines = client.get("/api/v1/lines/").json()["results"]
    assert (member().role, sorted(line["code"] for line in lines)) == (role, codes)
    assert not member().has_usable_password()


def test_a_group_whose_lines_do_not_exist_gives_no_line(provider, client):
    make_line(code="OTHER")
    client.get(provider.authorize(client.get("/login/oidc/").url))
    assert client.get("/api/v1/lines/").json()["results"] == []


def test_groups_may_lie_deeper_in_the_claims(sign_in, settings):
    settings.SPANLIFE_OIDC = replace(settings.SPANLIFE_OIDC, groups_claim="realm_access.roles")
    sign_in(realm_access={"roles": ["it"]})
    assert member().role == "admin"


@pytest.mark.parametrize("groups", [[], ["canteen"], None, {"it": 1}, "it-support"])
def test_a_stranger_gets_no_account(sign_in, client, groups):
    assert "in no group" in sign_in(groups=groups).text
    assert not User.objects.exists()
    assert not is_signed_in(client)


def test_the_next_sign_in_lowers_the_rights(sign_in):
    sign_in(groups=["it"])
    sign_in(groups=["south"], preferred_username="renamed")
    assert User.objects.count() == 1
    assert (member().role, member().is_superuser) == ("engineer", False)
    assert [line.code for line in member().lines.all()] == ["S"]


def test_removal_stops_sessions_tokens_and_feeds_until_the_user_returns(sign_in, client, api_for):
    sign_in(groups=["it"])
    api, elsewhere = api_for(member()), Client()
    elsewhere.force_login(member())
    feed = api.post("/api/v1/calendar-feeds/", {}).json()["url"]
    assert CalendarFeed.objects.get().user == member()

    def statuses():
        return api.get("/api/v1/lines/").status_code, Client().get(feed).status_code

    assert statuses() == (200, 200)
    assert sign_in(groups=[]).status_code == 403
    assert statuses() == (401, 404)
    assert not is_signed_in(elsewhere)
    assert (member().role, member().limited_to_lines, member().lines.count()) == ("viewer", True, 0)
    sign_in(groups=["north"])
    assert is_signed_in(client)
    assert statuses() == (200, 200)


def test_the_provider_does_not_undo_an_administrators_deactivation(sign_in, client):
    sign_in()
    User.objects.update(is_active=False)
    sign_in(groups=[])
    assert "inactive" in sign_in(groups=["it"]).text
    assert not member().is_active


def test_a_user_who_stays_away_is_suspended_if_the_installation_says_so(sign_in, settings):
    sign_in()
    local = make_user()
    SocialAccount.objects.update(last_login=timezone.now() - timedelta(days=40))
    for days, active in [(0, True), (50, True), (30, False)]:
        settings.SPANLIFE_OIDC = replace(settings.SPANLIFE_OIDC, idle_days=days)
        jobs.periodic()
        assert member().is_active == active
    assert User.objects.get(pk=local.pk).is_active
    sign_in()
    jobs.periodic()
    assert member().is_active


def test_the_session_lasts_twelve_hours(sign_in, client):
    sign_in()
    assert 11 * 3600 < client.session.get_expiry_age() <= 12 * 3600


def test_a_matching_name_does_not_open_a_local_account(sign_in, client):
    make_user("admin", username="Member")
    assert "already has a user named" in sign_in().text
    assert not is_signed_in(client)
    assert not SocialAccount.objects.exists()


@pytest.mark.parametrize(("verified", "stored"), [(True, "it@example.org"), (False, "")])
def test_a_matching_address_does_not_open_a_local_account(sign_in, client, verified, stored):
    make_user("admin", email="it@example.org")
    sign_in(email="it@example.org", email_verified=verified)
    assert client.get("/account/").context["user"] == member()
    assert (member().role, member().email) == ("engineer", stored)


def test_the_same_subject_of_another_issuer_is_another_person(sign_in, provider):
    sign_in()
    provider.issuer = provider.issuer.replace("127.0.0.1", "localhost")
    sign_in(preferred_username="newcomer")
    assert User.objects.count() == 2


def test_unusable_names_are_left_out(sign_in, client):
    sign_in(preferred_username="two words", given_name="x" * 200, family_name=7, email="a b")
    assert list(User.objects.values_list("username", "first_name", "email")) == [("17", "", "")]


@pytest.mark.parametrize(
    ("in_token", "in_userinfo"),
    [
        ({"aud": "another-client"}, {}),
        ({"iss": "https://other.example"}, {}),
        ({"exp": 1}, {}),
        ({}, {"sub": "18"}),
    ],
)
def test_an_answer_that_is_not_for_us_is_refused(sign_in, provider, in_token, in_userinfo):
    provider.in_token, provider.in_userinfo = in_token, in_userinfo
    assert sign_in().status_code == 403
    assert not User.objects.exists()


def test_an_answer_works_only_in_the_browser_that_asked(client, provider):
    assert Client().get(provider.authorize(client.get("/login/oidc/").url)).status_code == 403
    assert not User.objects.exists()


def test_a_sign_in_does_not_lead_to_another_site(sign_in):
    assert sign_in("/login/oidc/?next=https://other.example/").url == "/"


def test_passwords_work_while_the_provider_is_down(client, provider):
    provider.is_down = True
    assert "cannot be reached" in client.get("/login/oidc/").text
    make_user(username="local", password=PASSWORD)
    client.post("/login/", {"username": "local", "password": PASSWORD})
    assert is_signed_in(client)


def test_a_linked_account_is_kept_and_its_password_stops(client, provider, sign_in, mailoutbox):
    user = make_user("admin", username="member", password=PASSWORD, email="it@example.org")
    credentials = {"username": "member", "password": PASSWORD}
    client.post("/login/", credentials)
    elsewhere = Client()
    elsewhere.force_login(user)
    assert link(client, provider).url == "/account/"
    assert (is_signed_in(client), is_signed_in(elsewhere)) == (True, False)
    assert client.session.get_expiry_age() <= 12 * 3600
    client.logout()
    assert "signs in with Example ID" in client.post("/login/", credentials).text
    client.post("/reset/", {"email": "it@example.org"})
    assert not mailoutbox
    sign_in()
    assert (member().pk, member().role, is_signed_in(client)) == (user.pk, "engineer", True)


def test_linking_needs_a_recent_password_a_mapped_group_and_a_free_identity(
    client, provider, sign_in
):
    sign_in()
    local = make_user(username="local", password=PASSWORD)
    client.force_login(local)
    assert client.get("/account/link/").url.startswith("/account/confirm/")
    client.post("/account/confirm/", {"password": PASSWORD})
    assert "linked already" in link(client, provider).text
    provider.claims |= {"sub": "18", "groups": []}
    assert "in no group" in link(client, provider).text
    assert is_signed_in(client)
    assert not links.is_linked(local)


def test_a_linked_user_gets_a_password_only_once_unlinked(sign_in, api_for, client, capsys):
    sign_in()
    api, address = api_for(make_user("admin")), f"/api/v1/users/{member().pk}/"
    assert api.get(address).json()["single_sign_on"] is True
    assert "Unlink" in api.patch(address, {"password": PASSWORD}).text
    assert main(["password", "member"]) == 1
    assert "--unlink" in capsys.readouterr().err
    assert client.post(f"/users/{member().pk}/unlink/").status_code == 403
    assert api.post(f"{address}unlink/").json()["single_sign_on"] is False
    assert api.patch(address, {"password": PASSWORD}).status_code == 200


def test_the_command_line_lets_an_administrator_in_without_the_provider(sign_in, client, capsys):
    sign_in(groups=["it"], preferred_username="admin")
    assert accounts.make_first_administrator()[0].username == "admin2"
    assert main(["password", "admin", "--unlink"]) == 0
    password = capsys.readouterr().out.splitlines()[-1]
    assert Client().post("/login/", {"username": "admin", "password": password}).status_code == 302


@pytest.mark.parametrize(("rule", "is_free"), [("required", False), ("passwords", True)])
def test_the_rule_for_codes_may_leave_out_linked_users(sign_in, client, settings, rule, is_free):
    settings.SPANLIFE_TOTP = rule
    sign_in()
    assert is_signed_in(client) == is_free


def test_without_a_provider_nothing_is_offered(client):
    assert "Sign in with" not in client.get("/login/").text
    for path in ("/login/oidc/", "/login/oidc/callback/", "/accounts/signup/", "/accounts/login/"):
        assert client.get(path).status_code == 404


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ISSUER", ""),
        ("ISSUER", "http://id.example.org"),
        ("CLIENT_ID", ""),
        ("CLIENT_SECRET", ""),
        ("GROUPS", ""),
        ("GROUPS", "north"),
        ("GROUPS", "north=chief"),
        ("GROUPS", "north=engineer:"),
        ("SESSION_HOURS", "0"),
    ],
)
def test_a_wrong_variable_is_named(provider, monkeypatch, name, value):
    monkeypatch.setenv(f"SPANLIFE_OIDC_{name}", value)
    with pytest.raises(InputError, match=f"SPANLIFE_OIDC_{name}"):
        signin_settings.single_sign_on() and signin_settings.allauth()
