"""A synthetic CSV with timestamps and 8 channels to damage, beside pandas with pyLife.

Run with `python -m benchmarks.logger_files`; `--large` adds a file ten times the size (3 GB in
the temporary folder). The speeds are compared without either side's start-up, as in a running
worker. The memory must stay under 500 MB whatever the size. Needs Linux or macOS.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

MEGABYTES = 300
CHANNELS = 8
REPEATS = 3
MOST_MEMORY = 500

# The peer's best case: the timestamp format is given, and only the ranges are recorded.
PEER = """
import json, sys, time
import numpy as np, pandas as pd
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

def damage(ranges):  # EN 1993-1-9, category 71
    knee = 71 * (2 / 5) ** (1 / 3)
    ranges = ranges[ranges >= knee * (5 / 100) ** (1 / 5)]
    return float(np.where(ranges >= knee, (ranges / knee) ** 3, (ranges / knee) ** 5).sum() / 5e6)

start = time.perf_counter()
table = pd.read_csv(sys.argv[1], parse_dates=[0], date_format="ISO8601")
assert table.dtypes.iloc[0].kind == "M"
channels = []
for name in table.columns[1:]:
    found = FourPointDetector(recorder=LoopValueRecorder()).process(table[name].to_numpy() * 0.21)
    closed = np.abs(found.recorder.values_to - found.recorder.values_from)
    channels.append({"damage": damage(closed) + damage(np.abs(np.diff(found.residuals))) / 2})
print(json.dumps({"channels": channels, "working": time.perf_counter() - start}))
"""

# In a process that has counted before, as a worker has.
RUNNING = """
import dataclasses, json, sys, time
from monitoring.counting.without_database import Path, ReadOptions, Request, count_file

for _ in range(2):
    start = time.perf_counter()
    result = count_file(Path(sys.argv[1]), Request(), ReadOptions())
print(json.dumps({**dataclasses.asdict(result), "working": time.perf_counter() - start}))
"""


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    damage: float
    working: float | None  # the seconds without start-up


def write_file(path: Path, megabytes: int) -> None:
    """100 Hz: a 20 s train every 5 minutes with 2 microstrain of noise."""
    import numpy as np
    import polars as pl

    random, rows, row = np.random.default_rng(1), 100_000, 0
    with path.open("wb") as file:
        while file.tell() < megabytes * 1e6:
            ticks = np.arange(row, row + rows)
            envelope = np.sin(np.pi * np.minimum(ticks / 100 % 300 / 20, 1)) ** 2
            train = envelope * (200 + 75 * np.sin(2 * np.pi * 0.015 * ticks))
            gauges = {
                f"SG{gauge} (um/m)": train * (1 + gauge / 10) + random.normal(0, 2, rows)
                for gauge in range(1, CHANNELS + 1)
            }
            stamps = np.datetime64("2025-03-01", "ms") + 10 * ticks
            pl.DataFrame({"Time": stamps, **gauges}).write_csv(
                file, include_header=not row, float_precision=3, datetime_format="%F %T%.3f"
            )
            row += rows


def measure(*arguments: str | Path) -> Run:
    start = time.perf_counter()
    # An installed package has its bytecode cached, as the peer's packages have.
    cached = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, env=cached
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    seconds, result = time.perf_counter() - start, json.loads(output)
    damage = sum(channel["damage"] for channel in result["channels"])
    return Run(seconds, usage.ru_utime + usage.ru_stime, peak, damage, result.get("working"))


def _write_apart(path: Path, megabytes: int) -> None:
    """A child's peak memory starts at its parent's, so this process must stay small."""
    call = f"write_file(Path(sys.argv[1]), {megabytes})"
    code = f"from benchmarks.logger_files import Path, sys, write_file; {call}"
    subprocess.run([sys.executable, "-c", code, path], check=True)


def _show(label: str, run: Run) -> None:
    print(f"{label:<24}{run.seconds:7.2f} s{run.cpu_seconds:8.2f} s CPU{run.megabytes:7.0f} MB")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true")
    is_large = parser.parse_args().large
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "strain.csv")
        count = ("-m", "spanlife", "count", path, "--json")
        _write_apart(path, MEGABYTES)
        pairs = [(measure(*count), measure("-c", PEER, path)) for _repeat in range(REPEATS)]
        ours, peer = (min(runs, key=lambda run: run.seconds) for runs in zip(*pairs, strict=True))
        _show("spanlife count", ours)
        _show("pandas with pyLife", peer)
        difference = abs(ours.damage / peer.damage - 1)
        print(f"The damages differ by {difference:.1e}")
        running = min(measure("-c", RUNNING, path).working for _repeat in range(REPEATS))
        theirs = min(run.working for _ours, run in pairs)
        print(f"without start-up: {running:.2f} s to {theirs:.2f} s, {theirs / running:.2f} times")
        peak = ours.megabytes
        if is_large:
            _write_apart(path, 10 * MEGABYTES)
            large = measure(*count)
            _show("ten times the file", large)
            peak = max(peak, large.megabytes)
            print(
                f"{large.seconds / ours.seconds:.1f} times the time, "
                f"{large.megabytes / ours.megabytes:.2f} times the memory"
            )
    return 0 if peak < MOST_MEMORY and difference < 1e-9 else 1


if __name__ == "__main__":
    sys.exit(main())
