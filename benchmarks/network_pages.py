"""For `benchmarks.network`: filling a network with results, and timing its pages."""

import statistics
import time
import zlib
from typing import Any

from django.db import connection, connections
from django.test import Client

from bridges.inputs import mark_stale
from bridges.models import Bridge
from core.jobs.worker import run_next
from core.models import Job, User
from fatigue.models import Assessment, DetailAssessment
from fatigue.planning.models import NextInspection
from fatigue.reliability.jobs import RENEW
from fatigue.reliability.models import Reliability
from spanlife import synthetic

DETAILS_EACH, ORIGINALS = 10, 40
PAGES = {
    "network page": "/",
    "network page, one class": "/?inspection_class=inspect_yearly",
    "line page": "/lines/1/",
    "bridge page": "/bridges/1/",
    "plan page": "/plan/",
    "API bridges": "/api/v1/bridges/",
    "API details": "/api/v1/details/",
    "API plan": "/api/v1/plan/",
}
_REPEATS = 9


def grow_to(bridges: int) -> None:
    """Add bridges, and give them copies of real results. Ids must run from 1 without a gap."""
    before = Bridge.objects.count()
    added = bridges - before
    synthetic.make(added, added * DETAILS_EACH, f"SYN{bridges}", seed=bridges)
    if not before:
        _assess_originals()
    _copy_results(max(before, ORIGINALS))
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def signed_in() -> Client:
    client = Client(SERVER_NAME="127.0.0.1")
    client.force_login(User.objects.get_or_create(username="reader")[0])
    return client


def set_aside() -> Any:
    """A connection to a copy of the database as it is now."""
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE smaller TEMPLATE {connection.settings_dict['NAME']}")
    aside = connection.copy()
    aside.settings_dict["NAME"] = "smaller"
    return aside


def compare_with(smaller: Any) -> bool:
    """Requests go to the two databases in turn, as a machine's speed drifts."""
    print("ten times the bridges (target: at most 2 times as long, and no more queries)")
    sides = []
    for database in (smaller, connections["default"]):
        connections["default"] = database
        sides.append((database, signed_in()))
    met = True
    for name, url in PAGES.items():
        rounds = [[_get(*side, url) for side in sides] for _ in range(_REPEATS)]
        before, after = (statistics.median(each[side][0] for each in rounds) for side in (0, 1))
        few, many = (queries for _seconds, queries in rounds[-1])
        print(
            f"  {name:24} {after / before:.2f} times: {before:.3f} to {after:.3f} s, "
            f"{few} to {many} queries"
        )
        met &= after <= 2 * before and many == few
    smaller.close()
    return met


def _get(database: Any, client: Client, url: str) -> tuple[float, int]:
    """The seconds and the number of queries. It leaves `database` in use."""
    connections["default"], queries = database, []

    def counted(execute: Any, sql: str, *arguments: Any) -> Any:
        queries.append(sql)
        return execute(sql, *arguments)

    with connection.execute_wrapper(counted):
        start = time.perf_counter()
        status = client.get(url).status_code
        seconds = time.perf_counter() - start
    if status != 200:
        raise RuntimeError(f"{url} answered {status}")
    return seconds, len(queries)


def _assess_originals() -> None:
    mark_stale(Bridge.objects.filter(pk__lte=ORIGINALS))
    while run_next("short"):
        pass
    Job.objects.filter(kind=RENEW).exclude(bridge=1).delete()
    run_next("long")
    if (Assessment.objects.count(), Reliability.objects.count()) != (ORIGINALS, DETAILS_EACH):
        raise RuntimeError("the originals were not assessed")


def _copy_results(after: int) -> None:
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE bridges_bridge, bridges_member, bridges_detail")
    original = f"1 + mod(b.id - 1, {ORIGINALS})"
    bridges = f"bridges_bridge b ON b.id > {after} AND"
    own = {"bridge_id": "b.id", "revision": "b.revision"}
    copy(Assessment, f"{bridges} o.current_for_id = {original}", **own, current_for_id="b.id")
    copy(
        NextInspection,
        f"{bridges} o.bridge_id = {original}",
        **own,
        detail_id="NULL",
        due="o.due + mod(b.id * 37, 700)::int - 60",
    )
    details = "bridges_detail d ON {} JOIN bridges_member m ON m.id = d.member_id"
    copy(
        DetailAssessment,
        details.format(f"o.detail_id = 1 + mod(d.id - 1, {ORIGINALS * DETAILS_EACH})")
        + f" JOIN fatigue_assessment a ON a.current_for_id = m.bridge_id AND m.bridge_id > {after}",
        assessment_id="a.id",
        detail_id="d.id",
    )
    first = after if after > ORIGINALS else 1
    copy(
        Reliability,
        details.format(f"o.detail_id = 1 + mod(d.id - 1, {DETAILS_EACH})")
        + f" JOIN bridges_bridge b ON b.id = m.bridge_id AND b.id > {first}",
        detail_id="d.id",
        revision="b.revision",
        results=f"decode('{zlib.compress(b'{}').hex()}', 'hex')",  # no list reads its series
    )


def copy(model: Any, joined: str, **changed: str) -> None:
    """Insert the rows `o` of the model's table, joined to their new owners."""
    table = model._meta.db_table
    columns = [field.column for field in model._meta.concrete_fields if not field.primary_key]
    names = ", ".join(f'"{name}"' for name in columns)
    values = ", ".join(changed.get(name, f'o."{name}"') for name in columns)
    with connection.cursor() as cursor:
        rows = f"SELECT {values} FROM {table} o JOIN {joined}"
        cursor.execute(f"INSERT INTO {table} ({names}) {rows}")
