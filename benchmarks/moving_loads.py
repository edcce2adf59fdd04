"""A 198-axle train over three spans beside PyNiteFEA, and a century of traffic for many details.

Run with `python -m benchmarks.moving_loads`. The target is 100 times the speed of solving the
beam at each 0.05 m step. PyNiteFEA is timed on a sample of the steps, and checked against there.
"""

import sys
import time
from typing import Any
from unittest import mock

import numpy as np
from Pynite import FEModel3D

from mechanics import _passage_kernel, curves, dynamic_factors, ledger, moving_loads, rainflow
from mechanics.axles import Axles
from mechanics.influence import Beam, Effect, beam_line
from mechanics.passages import Stresses
from mechanics.polyline import Polyline
from mechanics.resistance import Resistance
from mechanics.timeline import Rate
from spanlife import startup
from traffic import catalogue

BEAM, SECTION = Beam((18.0, 25.0, 18.0)), 30.5
STEP, SAMPLED_STEPS, TARGET = 0.05, 300, 100
DETAILS = 200


def exact(axles: Axles) -> Polyline:
    line = beam_line(BEAM, Effect.MOMENT, SECTION)
    return moving_loads.passage(axles.positions, axles.loads, line)


def pynite(axles: Axles, fronts: np.ndarray) -> list[float]:
    """The moment with the first axle at each of `fronts`. The model is built only once."""
    model = FEModel3D()
    model.add_material("steel", 2e8, 8e7, 0.3, 0)
    model.add_section("girder", 0.1, 0.01, 0.01, 0.01)
    for index, x in enumerate(BEAM.supports):
        model.add_node(f"N{index}", x, 0, 0)
        model.def_support(f"N{index}", True, True, True, True, True, False)
    for index in range(len(BEAM.spans)):
        model.add_member(f"M{index}", f"N{index}", f"N{index + 1}", "steel", "girder")
    moments = []
    for front in fronts:
        model.delete_loads()
        for x, load in zip(front - axles.positions, axles.loads, strict=True):
            if 0 < x < BEAM.supports[-1]:
                span = np.searchsorted(BEAM.supports, x) - 1
                model.add_member_pt_load(f"M{span}", "FY", -load, x - BEAM.supports[span])
        model.analyze_linear(check_stability=False, sparse=False)
        moments.append(-model.members["M1"].moment("Mz", SECTION - BEAM.supports[1]))
    return moments


def one_train() -> bool:
    axles = catalogue.get("afonso:standard").axles
    steps = np.arange(0, axles.length + BEAM.supports[-1], STEP)
    fronts = np.random.default_rng(1).choice(steps, SAMPLED_STEPS, replace=False)
    times = []
    for _ in range(20):
        start = time.process_time()
        history = exact(axles)
        times.append(time.process_time() - start)
    start = time.process_time()
    solved = pynite(axles, fronts)
    peer = (time.process_time() - start) * len(steps) / SAMPLED_STEPS
    ours = float(np.median(times))
    error = np.abs(history.sides(fronts)[0] - solved).max() / np.abs(solved).max()
    print(f"{len(axles)} axles over three spans, influence line included: {ours * 1e3:.2f} ms")
    print(f"PyNiteFEA at {len(steps)} steps, from {SAMPLED_STEPS} of them: {peer:.1f} s")
    print(f"  {peer / ours:.0f} times as fast; largest difference {error:.3%} of the peak")
    return bool(peer / ours >= TARGET and error < 1e-3)


def century() -> Any:
    """The standard mix, with another number of trains in each year."""
    from traffic.flows import Flow, Traffic

    mix = catalogue.mixes()["mix:standard"]
    year = Rate(np.arange(1925.0, 2026), np.linspace(0.5, 1, 100) * (mix.per_year or 0))
    flows = (
        Flow(train.key, train.name, train.axles, train.speed or 0, 1, True, (), year.times(share))
        for train, share in mix.shares
    )
    return Traffic(tuple(flows), ((1925, 2025),))


def many_details(name: str, proportions: tuple[float, ...]) -> bool:
    """Every detail has its own span, so none finds another's spectra in the cache."""
    from fatigue.computed.response import Response
    from fatigue.computed.streams import compute

    traffic, resistance = century(), Resistance(curves.get("en1993:71"))
    factor = dynamic_factors.get("en1991:annex-d")
    with mock.patch.object(
        _passage_kernel, "rolled_cycles", wraps=_passage_kernel.rolled_cycles
    ) as roll:
        start = time.process_time()
        for span in np.linspace(5, 40, DETAILS):
            beam = Beam(tuple(span * share for share in proportions))
            line = beam_line(beam, Effect.MOMENT, sum(beam.spans) / 2).scaled(1e-3 / 0.05)
            response = Response(Stresses(line), dynamic_factors.Conditions(span), factor)
            source = compute(traffic, response).source
            book = ledger.build(
                ledger.Service(1925.0, 2025, 2025), sources=[source] if source else []
            )
            book.damage_by_step(resistance)
        seconds = time.process_time() - start
    runs = roll.call_count / DETAILS / len(traffic.flows)
    print(f"A century of the standard mix, {name}: {DETAILS / seconds:.0f} details a second")
    print(f"  each train ran {runs:g} time(s) for each detail, over 100 years")
    return runs == 1


def main() -> int:
    startup.start(migrate=False)
    rainflow.count([0.0, 1.0, 0.0], residue="closed")  # loads the compiled counter
    passed = [
        one_train(),
        many_details("one span", (1,)),
        many_details("three spans", (0.8, 1, 0.8)),
    ]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
