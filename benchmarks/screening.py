"""Screening a synthetic network on one worker, from the import of its file to its ranks.

Run `python -m benchmarks.screening`. It times 1,000 and 10,000 bridges, each in a new SQLite
database and a new process. `--bridges` sets the larger size. Times are processor time, and include
every job that the import queues.
"""

import argparse
import csv
import logging
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_FULL_SIZE, _MOST_SECONDS, _MOST_RATIO = 10_000, 300, 11
_WARM_UP = 20


def _write_inventory(path: Path, numbers: range) -> None:
    """Write half rail and half road bridges. Every one can be screened."""
    rows = []
    for number in numbers:
        draw, is_rail = random.Random(number), number % 2
        rows.append(
            {
                "code": f"S{number}",
                "name": f"Synthetic bridge {number}",
                "opened": f"{draw.randint(1880, 2015)}-01-01",
                "line": f"L{number % 20}",
                "carries": "rail" if is_rail else "road",
                "country": draw.choice(["US", "BR", "DE", ""]),
                "material": draw.choice(["steel", "steel", "reinforced_concrete"]),
                "structure_type": draw.choice(["girder", "girder", "truss"]),
                "longest_span (m)": round(draw.uniform(4, 80), 2),
                "rating_factor": "" if is_rail else round(draw.uniform(0.7, 2), 2),
                "passages_per_day": draw.randint(5, 120) * (1 if is_rail else 30),
            }
        )
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def _measure(count: int, folder: Path) -> float:
    """Return the seconds for `count` bridges. A few go first, to load the compiled loops."""
    os.environ["SPANLIFE_DATA"] = str(folder)
    os.environ.pop("DATABASE_URL", None)
    os.environ.pop("REDIS_URL", None)
    from spanlife import startup

    startup.start()

    from bridges.exchange.importing import import_inventory
    from bridges.exchange.reading import read_inventory
    from bridges.models import Bridge, Line
    from core.jobs.worker import run_next
    from core.tables import Options
    from fatigue.screening import ranking
    from traffic.models import Period, TrafficHistory

    logging.disable(logging.INFO)

    def screen(numbers: range) -> float:
        _write_inventory(folder / "inventory.csv", numbers)
        start = time.process_time()
        with (folder / "inventory.csv").open("rb") as file:
            import_inventory(read_inventory(file, Options()))
        while run_next():
            pass
        bridges = list(Bridge.objects.select_related("screening"))
        ranking.add_ranks(bridges)
        if sorted(each.screening.rank or 0 for each in bridges) != list(range(1, len(bridges) + 1)):
            raise RuntimeError("not every bridge has a rank")
        return time.process_time() - start

    # Half of the railway lines have a tonnage. The other bridges have only their daily count.
    for number in range(1, 20, 4):
        line = Line.objects.create(code=f"L{number}", name=f"Synthetic line {number}")
        Period.objects.create(
            traffic_history=TrafficHistory.objects.create(line=line),
            makeup="mix:by-era",
            unit=Period.Unit.GROSS_PER_YEAR,
            amount=1e6 * number,
        )
    screen(range(_WARM_UP))
    return screen(range(_WARM_UP, _WARM_UP + count))


def _in_new_process(count: int) -> float:
    command = [sys.executable, "-m", "benchmarks.screening", "--one", str(count)]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    seconds = float(output.split()[-1])
    print(f"{count:,} bridges: {seconds:.1f} s, or {1000 * seconds / count:.1f} ms each")
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=_FULL_SIZE)
    parser.add_argument("--one", type=int, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.one:
        with tempfile.TemporaryDirectory() as folder:
            print(_measure(arguments.one, Path(folder)))
        return 0
    small, large = (_in_new_process(n) for n in (arguments.bridges // 10, arguments.bridges))
    allowed = _MOST_SECONDS * arguments.bridges / _FULL_SIZE
    print(f"target for {arguments.bridges:,} bridges: {allowed:.0f} s or less")
    print(f"ten times the bridges: {large / small:.1f} times as long (target: {_MOST_RATIO})")
    return 0 if large <= allowed and large / small <= _MOST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
