"""Every route, as every kind of user, and with odd input."""

import io
import json
import logging
import re
import zipfile
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.forms import BaseForm
from django.test import Client, override_settings
from django.views.generic import UpdateView
from drf_spectacular.generators import SchemaGenerator
from rest_framework import relations
from rest_framework.test import APIClient

from core.models import Job
from core.scoping import Scoped, visible
from tests.helpers import factories, whole_line
from tests.helpers.forms import as_shown
from tests.helpers.mutation import DEPTH
from tests.helpers.routes import Crashes, addresses, body, is_shared, undone
from tests.helpers.whole_line import SECRET, model

pytestmark = pytest.mark.django_db

WRITES = ("POST", "PUT", "PATCH", "DELETE")
PUBLIC = {"login", "password-reset", "password-reset-confirm", "calendar", "set-language"}
PUBLIC |= {"account_login", "mfa_authenticate", "oidc-start", "openid_connect_callback"}
PUBLIC |= {"manual", "manual-page", "manual-image"}
# What any user changes for themselves.
PERSONAL = PUBLIC | {
    *("logout", "account", "password-change", "token-revoke", "token-list", "subscription"),
    *("subscriptions", "unsubscribe", "calendar-feeds", "calendar-feed-revoke"),
    *("calendarfeed-list", "calendarfeed-detail"),
    *("action-comment", "action-comments", "monthly-summary"),
    *("account_reauthenticate", "mfa_activate_totp", "mfa_generate_recovery_codes"),
}
# Only a logger's own token opens these, so every user is refused with 401.
FOR_LOGGERS = {"logger-data", "logger-data-bare"}
# These need a member in the query, and a calibrated scale.
EMPTY = ("/member/", "calibration/")
# Filled by reading, from the rows that are compared.
CACHES = {"SolvedModel", "KeptSpectrum", "Month", "DayDamage", "Feed"}


@pytest.fixture(scope="module")
def world(django_db_setup, django_db_blocker, tmp_path_factory):
    folder = tmp_path_factory.mktemp("routes")
    with django_db_blocker.unblock(), undone(), override_settings(MEDIA_ROOT=folder):
        administrator, api = factories.make_user("admin"), APIClient()
        api.force_authenticate(administrator)
        whole_line.build(administrator, api, folder)
        outsider = whole_line.make_outsider()
        whole_line.work()
        yield SimpleNamespace(
            folder=folder,
            administrator=administrator,
            outsider=outsider,
            addresses=addresses(),
            pages={},  # as the administrator sees them, kept by the first test that opens them
        )


@pytest.fixture(autouse=True)
def crashes(world, settings, _own_file_store):
    """Any request that crashes fails its test."""
    settings.MEDIA_ROOT = world.folder
    handler = Crashes()
    logging.getLogger().addHandler(handler)
    yield handler
    logging.getLogger().removeHandler(handler)
    assert not handler.places, str(handler)


@pytest.fixture
def visitor(crashes):
    def sign_in(user):
        client = Client(raise_request_exception=False)
        if user:
            client.force_login(user)

        def request(method, path, data=None):
            crashes.doing = f"{method} {path} {data!r}"
            if method in ("GET", "POST") and not (method == "POST" and path.startswith("/api/")):
                response = getattr(client, method.lower())(path, data)
            else:
                response = client.generic(method, path, json.dumps(data or {}), "application/json")
            if user and path == "/logout/":
                client.force_login(user)
            body(response)
            return response

        return request

    return sign_in


def text(response):
    content = body(response)
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    return content.decode(errors="replace") + str(response.headers)


def stored(hidden_from=None):
    found = {}
    for kind in apps.get_models():
        if issubclass(kind, Scoped) and kind.__name__ not in CACHES:
            rows = kind.objects.order_by("pk")
            if hidden_from and not is_shared(kind):
                rows = rows.exclude(pk__in=visible(kind, hidden_from))
            found[kind.__name__] = list(rows.values())
    return found | {"users": list(model("User").objects.values("role", "lines", "is_active"))}


def assert_none(faults):
    assert not faults, "\n".join(map(str, faults))


def test_the_fixture_is_sound():
    assert not list(Job.objects.filter(status="failed").values_list("kind", "error"))


@pytest.mark.any_database
def test_anonymous_visitors_get_only_the_public_routes(world, visitor):
    request, before, faults = visitor(None), stored(), []
    for address in world.addresses:
        for method in ("GET", "HEAD", "OPTIONS", *WRITES):
            response = request(method, address.path)
            refused = response.status_code == 401 or "/login/" in response.get("Location", "")
            if not (refused or address.name in PUBLIC) or SECRET in text(response):
                faults.append((method, address.path, response.status_code))
    assert_none(faults)
    assert stored() == before


def test_only_administrators_of_all_lines_open_the_django_admin(world, visitor):
    line = model("Line").objects.first()
    for user in (None, factories.make_user("engineer"), factories.make_user("admin", [line])):
        assert visitor(user)("GET", "/admin/core/job/").status_code == 302
    assert visitor(world.administrator)("GET", "/admin/core/job/").status_code == 200


def test_every_page_opens_and_shows_markup_as_text(world, visitor):
    request, faults, named = visitor(world.administrator), [], 0
    for address in world.addresses:
        response = request("GET", address.path)
        page = world.pages[address.path] = text(response)
        named += SECRET in page
        is_markup = re.search("html|svg", response.get("Content-Type", ""))
        if is_markup and "<b>zq7" in page:
            faults.append((address.path, re.search(".{,60}<b>zq7", page)[0]))
        if response.status_code == 404 and address.rows and not address.path.endswith(EMPTY):
            faults.append((address.path, 404))
    assert_none(faults)
    assert named > len(world.addresses) / 3


def only_reads(response, request, path):
    """Such a page may ignore the method, but then it has checked no posted form."""
    if response.status_code == 302:
        return response["Location"] == request("GET", path).get("Location")
    contexts = response.context if isinstance(response.context, list) else [response.context]
    forms = [value for each in contexts if each for value in each.flatten().values()]
    posted = response.wsgi_request.POST
    checked = any(issubclass(type(form), BaseForm) and form.data is posted for form in forms)
    return response.status_code == 200 and not checked and not path.startswith("/api/")


@pytest.mark.any_database
def test_a_viewer_changes_nothing(world, visitor):
    request, before, faults = visitor(factories.make_user("viewer")), stored(), []
    for address in world.addresses:
        for method in WRITES:
            response = request(method, address.path, {"name": "Changed"})
            if response.status_code < 400 and only_reads(response, request, address.path):
                break
            refusals = (401,) if address.name in FOR_LOGGERS else (403, 404, 405)
            if response.status_code not in refusals and address.name not in PERSONAL:
                faults.append((method, address.path, address.name, response.status_code))
    assert_none(faults)
    assert stored() == before


@pytest.mark.any_database
def test_another_lines_rows_and_files_do_not_exist(world, visitor):
    request, before, faults = visitor(world.outsider), stored(world.outsider), []
    for address in world.addresses:
        for method in ("GET", "OPTIONS", *WRITES) if address.rows else ("GET", "OPTIONS"):
            response = request(method, address.path)
            hidden = address.is_of_a_line and (address.is_api or method != "OPTIONS")
            refusals = (401,) if address.name in FOR_LOGGERS else (404, 405)
            if (hidden and response.status_code not in refusals) or SECRET in text(response):
                faults.append((method, address.path, response.status_code))
    assert_none(faults)
    assert stored(world.outsider) == before


def foreign_ids():
    kinds = {"model": "StructuralModel", "data_set": "DataSet", "like": "Detail", "lines": "Line"}
    for name in ("line", "bridge", "member", "detail", "recording", "sensor", "upload", "scenario"):
        kinds[name] = name.title()
    return {name: model(kind).objects.earliest("pk").pk for name, kind in kinds.items()}


@pytest.mark.any_database
def test_another_lines_ids_in_a_query_or_a_body_tell_and_change_nothing(world, visitor):
    request, before, faults = visitor(world.outsider), stored(world.outsider), []
    ids = foreign_ids()
    for address in addresses(world.outsider):
        if address.path.endswith(("/delete/", "/schema/")):
            continue
        for method in ("GET", "POST"):
            if SECRET in text(request(method, address.path, ids)):
                faults.append((method, address.path))
    assert_none(faults)
    assert stored(world.outsider) == before


def test_no_field_of_the_api_accepts_another_lines_row(world):
    checked, context = 0, {"request": SimpleNamespace(user=world.outsider)}
    views = {getattr(address.view, "cls", None) for address in world.addresses}
    views = {view for view in views if hasattr(view, "create") or hasattr(view, "update")}
    for serializer in {getattr(view, "serializer_class", None) for view in views} - {None}:
        for name, field in serializer(context=context).fields.items():
            field = getattr(field, "child_relation", field)
            if isinstance(field, relations.RelatedField) and not field.read_only:
                rows = field.get_queryset()
                assert set(rows) <= set(visible(rows.model, world.outsider)), (serializer, name)
                checked += 1
    assert checked > 30


ODD = ["9" * 30, "a\0b", "nan", "9999-12-31", "-1", "0001-01-01", "1e308", "²", "0", "", "1e-320"]
QUERIES = [
    *("day", "detail", "digest", "effect", "flow", "format", "kind", "like", "line"),
    *("member", "method", "name", "page", "part", "q", "recording", "search", "status", "upload"),
    *("view", "bridge"),
]


def test_odd_values_in_pages_are_refused_without_a_crash(world, visitor):
    request = visitor(world.administrator)
    pages = {address.name: address for address in world.addresses[::-1] if not address.is_api}
    for turn, address in enumerate(pages.values()):
        page = world.pages.get(address.path) or text(request("GET", address.path))
        fields = set(re.findall(r'<(?:input|select|textarea)[^>]* name="([^"]+)"', page))
        fields -= {"csrfmiddlewaretoken"}
        links = set(re.findall(r"[?&;](\w+)=", page))
        for odd in (ODD * 2)[turn % 4 :][: min(DEPTH, len(ODD))]:
            with undone():
                request(
                    "GET", address.path, dict.fromkeys(sorted({*QUERIES, *fields, *links}), odd)
                )
            if address.name != "logout" and not address.path.endswith("/delete/"):
                with undone():
                    request("POST", address.path, dict.fromkeys(sorted(fields), odd))


@pytest.mark.parametrize("odd", ["9" * 30, "%00"])
def test_odd_values_in_paths_are_not_found(world, visitor, odd):
    request = visitor(world.administrator)
    for address in world.addresses:
        path = re.sub(r"/(\d+|\w+:[\w-]+)/", f"/{odd}/", address.path)
        if path != address.path and address.name not in PUBLIC:
            with undone():
                assert request("GET", path).status_code in (400, 404, 405), path


@pytest.mark.any_database
def test_the_schema_generates_without_a_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")


def test_schemathesis_finds_no_crash(world, crashes):
    import schemathesis
    from hypothesis import HealthCheck, Phase, given, settings

    document = json.loads(json.dumps(SchemaGenerator().get_schema(public=True), default=str))
    schema = schemathesis.openapi.from_dict(document)
    client = APIClient(raise_request_exception=False)
    client.force_authenticate(world.administrator)
    operations = [result.ok() for result in schema.get_all_operations()]
    paths = [address.path for address in world.addresses if address.is_api]

    def send(case, path):
        # Generated ids would all be missing, so the path is that of a real row.
        data = case.body if isinstance(case.body, dict | list) else {}
        crashes.doing = f"{case.method} {path} {case.query} {data!r}"
        with undone():
            if case.method.upper() == "GET":
                query = {k: v for k, v in (case.query or {}).items() if v is not None}
                response = client.get(path, query)
            else:
                content = json.dumps(data, default=str)
                response = client.generic(case.method, path, content, "application/json")
            body(response)
        assert connection.is_usable()

    # The quick run takes every third operation that has input.
    with_input = [each for each in operations if len(each.query) or len(each.body)]
    for operation in with_input[:: 1 if DEPTH > 1 else 3]:
        pattern = re.sub(r"\{\w+\}", "[^/]+", operation.path)
        path = next(each for each in paths if re.fullmatch(pattern, each))

        @settings(
            max_examples=2 + DEPTH, phases=[Phase.generate], suppress_health_check=HealthCheck
        )
        @given(operation.as_strategy())
        def attempt(case):
            send(case, path)  # noqa: B023

        attempt()


def test_every_edit_page_refuses_a_stale_form_and_no_other(world):
    client = Client()
    edits = [
        a for a in world.addresses if issubclass(getattr(a.view, "view_class", type), UpdateView)
    ]
    assert len(edits) > 30
    for path in (address.path for address in edits):
        client.force_login(world.administrator)
        shown = as_shown(client.get(path))
        fields, row = json.loads(shown["seen"][0])
        # As if somebody had changed all that the form does not show.
        stale = json.dumps([fields, dict.fromkeys(row, "other")])
        refused = client.post(path, shown | {"seen": stale})
        assert 'id="other-changes"' in refused.text, path
        again = as_shown(refused)
        del again["csrfmiddlewaretoken"], shown["csrfmiddlewaretoken"]
        assert {name: again[name] for name in shown} == shown, path
        with undone():
            fresh = client.post(path, again)
            assert fresh.status_code == 302 or not fresh.context["form"].other_changes, path


def test_every_row_that_can_be_changed_honours_its_etag(world):
    api = APIClient()
    api.force_authenticate(world.administrator)
    rows = [a for a in world.addresses if getattr(a.view, "actions", {}).get("get") == "retrieve"]
    for address in rows:
        allowed = set(address.view.actions) & set(address.view.cls.http_method_names)
        for method in {"put", "patch", "delete"} & allowed:
            send, etag = getattr(api, method), api.get(address.path)["ETag"]
            assert send(address.path, headers={"If-Match": '"old"'}).status_code == 412
            if method == "patch":
                with undone():
                    assert send(address.path, headers={"If-Match": etag}).status_code != 412
