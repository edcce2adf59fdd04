"""A network of 10,000 bridges and 100,000 details, on a PostgreSQL and a Redis of its own.

Run `python -m benchmarks.network` on Linux; it takes about three minutes and 2 GB of disk. Name
parts to run only those: pages, workers, queue, readers, uploads. All times are wall-clock.
Stored results are copies of 40 real assessments; all that is timed is really computed.
"""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

from tests.helpers.deployment import Deployment, with_services

_PARTS = ("pages", "workers", "queue", "readers", "uploads")


def _measure(deployment: Deployment, parts: list[str], bridges: int) -> bool:
    from benchmarks import network_jobs, network_pages, network_readers, network_uploads

    met = []
    network_pages.grow_to(bridges // 10)
    smaller = network_pages.set_aside() if "pages" in parts else None
    network_pages.grow_to(bridges)
    print(f"{bridges:,} synthetic bridges; the stored results are copies of real ones")
    if smaller:
        met.append(network_pages.compare_with(smaller))
    if "workers" in parts:
        met.append(network_jobs.throughput(deployment))
    if "queue" in parts:
        met.append(network_jobs.waits(deployment))
    if "readers" in parts:
        met.append(network_readers.during_an_import(deployment))
    if "uploads" in parts:
        network_uploads.after_a_year()
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--bridges", type=int, default=10_000, help="at least 1,500")
    arguments, start = parser.parse_args(), time.monotonic()
    if set(arguments.parts) - set(_PARTS) or arguments.bridges < 1500:
        parser.error(f"the parts are {', '.join(_PARTS)}, and the least size is 1,500 bridges")
    with (
        tempfile.TemporaryDirectory() as folder,
        with_services(Path(folder), OPENBLAS_NUM_THREADS="1") as deployment,
    ):
        os.environ.update(deployment.env)
        from spanlife import startup

        startup.start()
        met = _measure(deployment, arguments.parts or list(_PARTS), arguments.bridges)
    print(
        f"{'All targets met' if met else 'A TARGET IS MISSED'}, in {time.monotonic() - start:.0f} s"
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
