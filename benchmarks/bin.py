"""Moving a bridge with a year of recordings to the bin and back, beside Django's own deletion.

Run `python -m benchmarks.bin`. It uses a SQLite database of its own. The recordings are synthetic
rows, one for each hour, with a tally and a piece for each of four details. Memory is the peak of
Python's allocations, measured in a second pass because tracing slows the work.
"""

import argparse
import os
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from spanlife import startup

_DETAILS = 4


def _bridge_with(recordings: int) -> Any:
    from bridges.models import Bridge, Detail, Member
    from monitoring.models import Piece, Recording, Tally

    bridge = Bridge.objects.create(code="B", name="Synthetic", opened=date(1970, 1, 1))
    member = Member.objects.create(bridge=bridge, name="Girder")
    rows = Recording.objects.bulk_create(
        Recording(bridge=bridge, name=f"{n}.csv", file=f"recordings/1/{n}", size=1, sha256=str(n))
        for n in range(recordings)
    )
    tally = {"seconds": 3600, "overlapped_seconds": 0, "cycles": 100, "max_range": 50}
    piece = {"dated": True, "start": 0, "end": 3600, "seconds": 3600, "passages": 0, "size": 1}
    for number in range(_DETAILS):
        detail = Detail.objects.create(member=member, name=str(number), curve="en1993:71")
        Tally.objects.bulk_create(Tally(recording=r, detail=detail, **tally) for r in rows)
        Piece.objects.bulk_create(
            Piece(recording=r, detail=detail, offset=0, **piece) for r in rows
        )
    return bridge


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _compare(recordings: int) -> None:
    from django.db import transaction

    from bridges.bin import packing, restoring
    from bridges.bin.models import BinEntry
    from bridges.models import Bridge
    from core.models import User

    bridge, user = _bridge_with(recordings), User.objects.create(username="bin", role="engineer")

    def erase() -> None:
        with transaction.atomic():
            Bridge.objects.all().delete()
            transaction.set_rollback(True)

    steps: dict[str, Callable[[], object]] = {
        "Django's deletion": erase,
        "to the bin": partial(packing.move_to_bin, bridge, user),
        "restoring": lambda: restoring.restore(BinEntry.objects.get(), user),
    }
    seconds, sizes = ([measure(w) for w in steps.values()] for measure in (_seconds, _megabytes))
    print(f"{recordings:,} recordings")
    for name, taken, size in zip(steps, seconds, sizes, strict=True):
        print(
            f"{name:18} {taken:5.1f} s of processor time ({taken / seconds[0]:.2f}×) "
            f"{size:6.1f} MB ({size / sizes[0]:.2f}×)"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--recordings", type=int, default=8760)
    recordings = parser.parse_args().recordings
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SPANLIFE_DATA"] = folder
        for name in ("DATABASE_URL", "REDIS_URL", "SPANLIFE_S3_BUCKET"):
            os.environ.pop(name, None)
        startup.start()
        _compare(recordings)


if __name__ == "__main__":
    main()
