"""A million synthetic weighed lorries through an influence line to damage, as an assessment does.

Run with `python -m benchmarks.fleet`. Spanlife's time runs from the stored data set to the
detail's ledger and its damage. The peer is a Python loop of numpy and `rainflow` over a sample,
with the vehicles already in memory, and is as exact. Times are CPU time. The target is 30 times.
"""

import os
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import rainflow

from spanlife import startup

VEHICLES, SAMPLE, TARGET = 1_000_000, 4000, 30
_SPACINGS = ((4.5,), (4.2, 1.3), (3.2, 5.2, 1.3, 1.3), (3.4, 6.0, 1.8), (4.8, 3.6, 4.4, 1.3))
_SHARES = (0.2, 0.05, 0.5, 0.15, 0.1)  # those of fatigue load model 4, long distance
_MODELS: dict[str, dict[str, Any]] = {
    "simple span of 20 m": {"span": 20, "section_modulus": 0.02},
    "two spans of 20 m": {
        "structure": "continuous",
        "spans": [20, 20],
        "position": 20,
        "section_modulus": 0.012,
    },
}


def _records(count: int) -> Iterator[Any]:
    from traffic.wim.records import VehicleRecord

    rng = np.random.default_rng(1)
    for start in range(0, count, 1000):
        kinds = rng.choice(len(_SHARES), 1000, p=_SHARES).tolist()
        loads = (rng.uniform(30, 100, (1000, 1)) * rng.uniform(0.8, 1.2, (1000, 5))).round(1)
        gaps = rng.uniform(0.9, 1.1, (1000, 4))
        for index, kind in enumerate(kinds):
            usual = _SPACINGS[kind]
            spacings = (gaps[index, : len(usual)] * usual).round(2).tolist()
            yield VehicleRecord(start + index, loads[index, : len(usual) + 1].tolist(), spacings)


def _bridge(count: int) -> Any:
    from bridges.models import Bridge
    from traffic.wim import building, models, traffic_periods

    fields = {"name": "Benchmark", "opened": date(1990, 1, 1), "carries": "road"}
    bridge = Bridge.objects.create(code=str(count), **fields)
    data_set = models.DataSet.objects.create(bridge=bridge, name="Synthetic", mode="road")
    builder = building.Builder(data_set)
    builder.add(_records(count))
    builder.finish()
    traffic_periods.as_traffic(data_set, bridge, per_day=1000)
    return bridge


def _detail(bridge: Any, model: dict[str, Any]) -> Any:
    from bridges.models import Detail, Member
    from fatigue.computed.models import StressModel

    member = Member.objects.create(bridge=bridge, name=str(bridge.members.count()))
    detail = Detail.objects.create(member=member, name="Weld", curve="en1993:71")
    StressModel.objects.create(detail=detail, dynamic_factor="none", direction="forward", **model)
    return detail


def _assess(detail: Any) -> tuple[float, float]:
    """Seconds, and the damage of the mean passage."""
    from fatigue.assessment.cases import DetailCase

    began = time.process_time()
    case = DetailCase.of(detail)
    damage = case.life.now(case.life.damage)
    seconds = time.process_time() - began
    assert case.traffic is not None
    return seconds, damage / case.traffic.passages.between(np.array([1990, case.now]))[0]


def _peer(detail: Any) -> tuple[float, float]:
    """Seconds for one vehicle, and the damage of the mean passage."""
    from fatigue.computed import lines
    from mechanics import curves

    line = lines.response(detail.stress_model).lines.main
    sample = _records(SAMPLE)
    vehicles = [(np.cumsum([0, *each.spacings]), np.array(each.loads)) for each in sample]
    began, cycles = time.process_time(), []
    for positions, loads in vehicles:
        places = np.sort(np.add.outer(positions, line.x), axis=None)
        stress = np.interp(places[:, None] - positions, line.x, line.y, 0, 0) @ loads
        history, top = stress.tolist(), int(stress.argmax())
        cycles += rainflow.count_cycles(history[top:] + history[: top + 1])
    damage = curves.get("en1993:71").damage(*np.transpose(cycles))
    return (time.process_time() - began) / SAMPLE, damage / SAMPLE


def _peak_megabytes(bridge: Any) -> float:
    detail = _detail(bridge, {"span": 21, "section_modulus": 0.02})
    tracemalloc.start()
    _assess(detail)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> int:
    sample, tenth, whole = (_bridge(count) for count in (SAMPLE, VEHICLES // 10, VEHICLES))
    passed = True
    for name, model in _MODELS.items():
        small, large = _detail(sample, model), _detail(whole, model)
        damage = _assess(small)[1]  # also compiles
        each, peer_damage = _peer(small)
        first, again = _assess(large)[0], _assess(large)[0]
        ratio, difference = each * VEHICLES / first, damage / peer_damage - 1
        print(
            f"{name}: {first:.2f} s against {each * VEHICLES:.0f} s, {ratio:.0f} times; "
            f"renewal {again:.3f} s; damage of the sample differs by {difference:+.3%}"
        )
        passed &= ratio >= TARGET and abs(difference) < 1e-3
    peaks = [_peak_megabytes(bridge) for bridge in (tenth, whole)]
    print(f"peak allocation: {peaks[0]:.0f} MB for a tenth, {peaks[1]:.0f} MB for all")
    return int(not passed or peaks[1] > 2 * peaks[0])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SPANLIFE_DATA"] = folder
        for variable in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(variable, None)
        startup.start()
        sys.exit(main())
