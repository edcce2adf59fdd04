"""For `benchmarks.network`: 20 readers on the real server, without and during an import."""

import threading
import time
import urllib.request
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice

import numpy as np
from django.conf import settings

from benchmarks.network_pages import PAGES, signed_in
from bridges.models import Bridge
from tests.helpers.deployment import Deployment

_READERS, _BRIDGES, _DETAILS_EACH = 20, 1000, 10
_QUIET_SECONDS, _MOST_REQUESTS_EACH = 6, 500


def during_an_import(deployment: Deployment) -> bool:
    rows = (
        f"IMPORT-{bridge},1950,Imported,Girder,Weld {detail},en1993:71,yes\n"
        for bridge in range(_BRIDGES)
        for detail in range(_DETAILS_EACH)
    )
    file = deployment.folder / "inventory.csv"
    file.write_text("code,opened,line,member,detail,curve,synthetic\n" + "".join(rows))
    deployment.serve("--no-workers")
    _read(deployment, "warming up", lambda: time.sleep(1), shown=False)
    failed = _read(deployment, "alone", lambda: time.sleep(_QUIET_SECONDS))
    title = f"during an import of {_BRIDGES * _DETAILS_EACH:,} details"
    failed += _read(deployment, title, lambda: deployment.run("import-bridges", file))
    deployment.kill("web")
    return not failed and Bridge.objects.filter(code__startswith="IMPORT-").count() == _BRIDGES


def _read(
    deployment: Deployment, title: str, meanwhile: Callable[[], object], shown: bool = True
) -> int:
    """Each reader asks for one page after another, with no pause. Returns the failures."""
    cookie = signed_in().cookies[settings.SESSION_COOKIE_NAME]
    headers, over = {"Cookie": f"{cookie.key}={cookie.value}"}, threading.Event()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def reader(number: int) -> list[float]:
        seconds = []
        for path in islice(cycle(PAGES.values()), number, number + _MOST_REQUESTS_EACH):
            if over.is_set():
                break
            url, asked = f"http://127.0.0.1:{deployment.port}{path}", time.perf_counter()
            try:
                with opener.open(urllib.request.Request(url, headers=headers), timeout=60) as page:
                    good = page.read() and page.url == url
            except OSError:
                good = False
            seconds.append(time.perf_counter() - asked if good else np.nan)
        return seconds

    start = time.perf_counter()
    with ThreadPoolExecutor(_READERS) as pool:
        readers = pool.map(reader, range(_READERS))
        try:
            meanwhile()
        finally:
            over.set()
        times = np.concatenate(list(readers))
    took, failed = time.perf_counter() - start, int(np.isnan(times).sum())
    if shown:
        median, slow = np.nanpercentile(times, [50, 95])
        print(
            f"{_READERS} readers {title} ({took:.0f} s): {len(times) / took:.1f} requests a second,"
            f" median {median:.2f} s, 95th percentile {slow:.2f} s, {failed} failed"
        )
    return failed
