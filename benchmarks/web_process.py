"""The memory and the answers of the real server under its heaviest requests, with synthetic data.

Run `python -m benchmarks.web_process`, on Linux; `--quick` takes a tenth of each size. It fails if
the web process passes 500 MB, if any process does so for a PDF, or if any request fails.
"""

import argparse
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from PIL import Image

_PARTS = ("pdf", "photograph", "xlsx", "import", "import-job")
_MOST_MEGABYTES = 500
_DOWNLOADS, _TYPESET_EVERY = 50, 25


class _Server:
    """A client of a running server, which also notes the peak memory of each of its processes."""

    def __init__(self, url: str, token: str, pid: int) -> None:
        self._url, self._token, self._pid = url, token, pid
        self._peaks: dict[int, float] = {}

    def get(self, path: str, body: bytes | None = None) -> bytes:
        headers = {
            "Authorization": f"Bearer {self._token}",
            "Content-Type": "multipart/form-data; boundary=part",
        }
        with build_opener(ProxyHandler({})).open(
            Request(self._url + path, body, headers)
        ) as answer:
            return answer.read()

    def send(self, path: str, name: str, content: bytes, **fields: object) -> Any:
        part = '--part\r\nContent-Disposition: form-data; name="{}"{}\r\n\r\n'.format
        head = "".join(f"{part(key, '')}{value}\r\n" for key, value in fields.items())
        body = (head + part("file", f"; filename={name}")).encode() + content + b"\r\n--part--\r\n"
        return json.loads(self.get(f"api/v1/{path}/", body))

    def await_job(self, pk: int) -> None:
        while (job := json.loads(self.get(f"api/v1/jobs/{pk}/")))["status"] != "done":
            if job["status"] == "failed":
                raise SystemExit(job["error"])
            time.sleep(0.5)

    def note_peaks(self) -> None:
        children = Path(f"/proc/{self._pid}/task").glob("*/children")
        with suppress(OSError, IndexError):  # a child has just ended
            for pid in (
                self._pid,
                *(int(n) for each in children for n in each.read_text().split()),
            ):
                # Until a child has started its own program, it shows its parent's memory.
                if pid == self._pid or b"serve" not in Path(f"/proc/{pid}/cmdline").read_bytes():
                    status = Path(f"/proc/{pid}/status").read_text()
                    self._peaks[pid] = int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6

    def report(self, what: str) -> tuple[float, float]:
        """Print and return the peaks of the web process and of the largest other one, in MB."""
        self.note_peaks()
        web = self._peaks[self._pid]
        other = max((mb for pid, mb in self._peaks.items() if pid != self._pid), default=0)
        print(
            f"{what}; peak {web:.0f} MB in the web process, {other:.0f} MB in another", flush=True
        )
        return web, other


@contextmanager
def _repeating(step: Callable[[], object], pause: float) -> Iterator[list[float]]:
    """Repeat `step` meanwhile, and give the seconds that each took. Its failure is raised."""
    stopped, seconds = threading.Event(), []

    def repeat() -> None:
        while not stopped.is_set():
            seconds.append(_timed(step))
            stopped.wait(pause)

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(repeat)
        try:
            yield seconds
        finally:
            stopped.set()
        running.result()


def _timed(step: Callable[..., object], *arguments: Any, **fields: Any) -> float:
    began = time.perf_counter()
    step(*arguments, **fields)
    return time.perf_counter() - began


@contextmanager
def _serving(token: str, *options: str) -> Iterator[_Server]:
    command = [sys.executable, "-m", "spanlife", "serve", "--port", "0", *options]
    with subprocess.Popen(command, text=True, stdout=subprocess.PIPE) as process:
        try:
            url = next(line.split()[-1] for line in process.stdout or () if "http://" in line)
            server = _Server(url, token, process.pid)
            server.get("api/v1/lines/")  # the first request loads the site
            with _repeating(server.note_peaks, 0.05):
                yield server
        finally:
            process.terminate()


def _assessed_bridge(details: int) -> int:
    from bridges.models import Bridge, Detail, Member
    from core.jobs.worker import run_next
    from fatigue.models import GivenSpectrum

    bridge = Bridge.objects.create(code=f"D{details}", name="Synthetic", opened=date(1950, 1, 1))
    member = Member.objects.create(bridge=bridge, name="Girder")
    for number in range(details):
        detail = Detail.objects.create(member=member, name=f"Weld {number}", curve="en1993:71")
        bins = [{"range": 10 + 2 * n + number / 20, "cycles": 1e5 / n**2} for n in range(1, 41)]
        GivenSpectrum.objects.create(detail=detail, name="Assumed", bins=bins)
    while run_next():
        pass
    return bridge.pk


def _pdf_downloads(token: str, details: int) -> float:
    path = f"api/v1/bridges/{_assessed_bridge(details)}/report.pdf"
    seconds = []
    with _serving(token, "--no-workers") as server:
        for number in range(_DOWNLOADS):
            if number % _TYPESET_EVERY == 0:
                shutil.rmtree(Path(os.environ["SPANLIFE_DATA"], "kept-reports"), ignore_errors=True)
            seconds.append(_timed(server.get, path))
        times = f"{seconds[-_TYPESET_EVERY]:.1f} s typeset, {seconds[-1]:.1f} s kept"
        return max(server.report(f"{_DOWNLOADS} PDFs of {details} details: {times}"))


def _photograph(token: str, bridge: int, megapixels: int, kind: str) -> float:
    from bridges.inspections.models import Inspection

    inspection = Inspection.objects.create(bridge_id=bridge, date=date(2020, 1, 1))
    file, size = io.BytesIO(), (10_000, 100 * megapixels)
    Image.new("RGB" if kind == "JPEG" else "RGBA", size, "#8090a080").save(file, kind, method=0)
    with _serving(token, "--no-workers") as server:
        seconds = _timed(server.send, "photographs", "a", file.getvalue(), inspection=inspection.pk)
        return server.report(f"{kind} of {megapixels} megapixels: {seconds:.1f} s")[0]


def _empty_rows(token: str, rows: int) -> float:
    from core.tables import xlsx_bytes

    plain = xlsx_bytes({"Bridges": (["code", "opened"], [["A", 1950]])})
    padding = (b"<row>" + b'<c s="0"/>' * 3 + b"</row>") * rows + b"</sheetData>"
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(plain)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as padded,
    ):
        for name in source.namelist():
            padded.writestr(name, source.read(name).replace(b"</sheetData>", padding))
    with _serving(token, "--no-workers") as server:
        seconds = _timed(server.send, "inventory/import", "a.xlsx", file.getvalue(), dry_run=True)
        what = f"xlsx of {file.tell() / 1e3:.0f} kB with {rows} empty rows: {seconds:.1f} s"
        return server.report(what)[0]


def _import(token: str, bridge: int, rows: int, background: bool) -> float:
    table = "code,name,opened\n" + "".join(f"{background}{n},Synthetic,1950\n" for n in range(rows))
    uploads = count(1000 * background)

    def upload() -> None:
        text = f"S1 (MPa)\n0\n{next(uploads)}\n0\n"
        server.send("recordings", "strain.csv", text.encode(), bridge=bridge)

    with (
        _serving(token, *["--no-workers"] * (not background)) as server,
        _repeating(lambda: server.get("health/"), 0.5) as probes,
        _repeating(upload, 2) as waits,
    ):
        began = time.perf_counter()
        answer = server.send("inventory/import", "a.csv", table.encode(), background=background)
        if background:
            server.await_job(answer["id"])
        seconds = time.perf_counter() - began
    return server.report(
        f"Import of {rows} rows, {'by a job' if background else 'waited for'}: {seconds:.0f} s; "
        f"slowest /health/ {max(probes):.2f} s, slowest of {len(waits)} uploads {max(waits):.1f} s"
    )[0]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--only", nargs="+", choices=_PARTS, default=_PARTS)
    arguments = parser.parse_args()
    divisor = 10 if arguments.quick else 1
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"SPANLIFE_DATA": folder, "DATABASE_URL": "", "REDIS_URL": ""}
        from spanlife.startup import start

        start()
        from core.models import Token, User

        token = Token.issue(User.objects.create(username="bench", role="engineer"), "bench")[1]
        bridge = _assessed_bridge(1)
        parts = {
            "pdf": lambda: max(_pdf_downloads(token, details // divisor) for details in (20, 200)),
            "photograph": lambda: max(
                _photograph(token, bridge, megapixels // divisor, kind)
                for kind, megapixels in (("JPEG", 79), ("PNG", 79), ("WEBP", 25))
            ),
            "xlsx": lambda: _empty_rows(token, 1_000_000 // divisor),
            "import": lambda: _import(token, bridge, 200_000 // divisor, background=False),
            "import-job": lambda: _import(token, bridge, 200_000 // divisor, background=True),
        }
        peaks = [parts[name]() for name in _PARTS if name in arguments.only]
    return int(max(peaks) > _MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
