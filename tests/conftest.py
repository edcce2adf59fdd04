import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from hypothesis import HealthCheck, settings
from rest_framework.test import APIClient

from core.jobs.worker import run_next
from core.models import Job, Token
from spanlife import database
from tests.helpers import factories
from tests.helpers.browser import (
    _background_worker,  # noqa: F401
    browser,  # noqa: F401
    page,  # noqa: F401
)
from tests.helpers.support import ROOT

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=50,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


# What `--quick` runs: the numerics, the readers, and the two ways from an input to the verdict.
_QUICK = (
    "tests/mechanics/",
    "tests/core/tables/",
    "tests/monitoring/readers/",
    "tests/monitoring/test_api.py",
    "tests/fatigue/computed/test_api.py",
    "tests/fatigue/test_assessing.py",
    "tests/fatigue/test_life_used.py",
    "tests/releases/test_interface.py",
)


def pytest_addoption(parser):
    parser.addoption(
        "--database-only",
        action="store_true",
        help="only the tests that may end otherwise on another kind of database",
    )
    parser.addoption(
        "--quick",
        action="store_true",
        help="only the numerics, the readers and the way from an input to the verdict",
    )


def pytest_collection_modifyitems(config, items):
    for option, is_wanted in (("--database-only", _tries_database), ("--quick", _is_quick)):
        if config.getoption(option):
            config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item)])
            items[:] = filter(is_wanted, items)


def _is_marked_slow(item):
    return any(mark.name in ("deployment", "any_database") for mark in item.iter_markers())


def _tries_database(item):
    uses_it = item.get_closest_marker("django_db") or "django_db_setup" in item.fixturenames
    return bool(uses_it) and not _is_marked_slow(item)


def _is_quick(item):
    is_slow = _is_marked_slow(item) or "browser" in item.fixturenames
    return item.nodeid.startswith(_QUICK) and not is_slow


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        MigrationRecorder(connection).ensure_schema()
        database.record_as_applied(database.all_migrations())


@pytest.fixture(autouse=True)
def _own_file_store(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"


@pytest.fixture(scope="session")
def shared_file():
    """The path of third-party data that lies beside the checkout; skips where it does not."""

    def find(name):
        path = ROOT.parent / "shared" / "data" / name
        if not path.exists():
            pytest.skip(f"{name} is third-party data, and is not beside this checkout")
        return path

    return find


@pytest.fixture(scope="session")
def real_file(shared_file):
    return lambda name: shared_file(f"real/{name}")


@pytest.fixture
def engineer(db):
    return factories.make_user("engineer")


@pytest.fixture
def site(client, engineer):
    """A client for the pages, signed in as an engineer."""
    client.force_login(engineer)
    return client


@pytest.fixture
def api_for(db):
    def connect(user):
        client = APIClient()
        client.default_format = "json"
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {Token.issue(user, 'test')[1]}")
        return client

    return connect


@pytest.fixture
def api(api_for, engineer):
    return api_for(engineer)


@pytest.fixture
def work(db):
    """Runs the queued jobs. One that fails, fails the test, unless `may_fail`."""

    def run(may_fail=False):
        failed = Job.objects.filter(status="failed")
        before = list(failed.values_list("pk", flat=True))
        while run_next():
            pass
        assert may_fail or not list(failed.exclude(pk__in=before).values_list("kind", "error"))

    return run


@pytest.fixture
def line(db):
    return factories.make_line()


@pytest.fixture
def bridge(line):
    return factories.make_bridge(line=line)


@pytest.fixture
def detail(bridge):
    return factories.make_detail(bridge)
