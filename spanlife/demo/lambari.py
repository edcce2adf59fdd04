"""A concrete road bridge after that over the river Lambari (Junges 2017, 5.1).

From the source: the span, the traffic volume, the climate, the design moment and the S-N curve.
Assumed: the section, which is only in a figure, the mix, the cover and the other loads.
The strain record is synthetic.
"""

import tempfile
from datetime import date
from pathlib import Path

import numpy as np

from bridges.models import Bridge, Detail, Line, Member
from fatigue.concrete.models import ConcreteDesign, ConcreteSection, Corrosion
from mechanics.arrays import Floats
from mechanics.concrete.section import moment_from_strain
from monitoring.models import Sensor
from monitoring.upload.intake import add_recording

CODE = "LAMBARI"
SPAN = 15.0
# Each girder's sensor, and its share of a lorry in either lane.
_GIRDERS = {"V2": ("W2", (0.50, 0.25)), "V3": ("W3", (0.28, 0.58))}
_SECTION = {
    "height": 1500,
    "web_width": 300,
    "flange_width": 2000,
    "flange_depth": 200,
    "bar_area": 9817.5,
    "bar_depth": 1400,
    "concrete_strength": 25,
    "concrete_modulus": 24_000,
    "dead_moment": 900,
}
# Share of the traffic, median weight in kN, axle positions in m, and each axle's share.
LORRIES = (
    (0.30, 70, (0, 4.2), (0.35, 0.65)),
    (0.22, 190, (0, 4.6, 5.89), (0.18, 0.41, 0.41)),
    (0.28, 380, (0, 4.27, 7.74, 8.97, 10.2), (0.14, 0.14, 0.24, 0.24, 0.24)),
    (0.20, 490, (0, 3.5, 4.8, 9.4, 10.65, 11.9), (0.12, 0.17, 0.17, 0.18, 0.18, 0.18)),
)
_PASSAGES, _HERTZ, _SECONDS_EACH = 1200, 50, 2


def load() -> None:
    line, _made = Line.objects.get_or_create(code="BR-153", defaults={"name": "BR-153, Goiás"})
    bridge = Bridge.objects.create(
        code=CODE,
        name="Lambari river bridge",
        opened=date(1972, 1, 1),
        line=line,
        km=153,
        carries=Bridge.Carries.ROAD,
        material=Bridge.Material.REINFORCED_CONCRETE,
        structure_type=Bridge.StructureType.GIRDER,
        spans=1,
        longest_span=SPAN,
        length=22.5,
        passages_per_day=2430,
        traffic_growth=1,
        synthetic=True,
        notes="After Junges (2017). The section, the mix and the cover are assumed, and the "
        "strain record is synthetic: these results say nothing about the real bridge.",
    )
    section, _other = (_add_girder(bridge, name) for name in _GIRDERS)
    per_microstrain = moment_from_strain(
        1e-6, section.concrete_modulus, section.shape.gross_modulus
    )
    times = np.arange(_PASSAGES * _HERTZ * _SECONDS_EACH) / _HERTZ
    heading = ",".join(["Time (s)", *(f"{sensor} (um/m)" for sensor, _ in _GIRDERS.values())])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "synthetic-lorries.csv"
        table = np.column_stack([times, _moments() / per_microstrain])
        np.savetxt(path, table, "%.2f", ",", header=heading, comments="")
        add_recording(bridge, path, passages=_PASSAGES, start="2013-12-02T08:00:00+00:00")


def _add_girder(bridge: Bridge, name: str) -> ConcreteSection:
    sensor = Sensor.objects.create(
        bridge=bridge,
        channel=_GIRDERS[name][0],
        unit=Sensor.Unit.MICROSTRAIN,
        modulus=_SECTION["concrete_modulus"],
        location=f"Under girder {name} at midspan (synthetic)",
    )
    detail = Detail.objects.create(
        member=Member.objects.create(bridge=bridge, name=f"Girder {name}"),
        name=f"Bottom bars of {name} at midspan",
        curve="junges:bar",
        mean_stress=Detail.MeanStress.GOODMAN,
        material="CA-50",
        yield_strength=500,
        ultimate_strength=550,
    )
    ConcreteDesign.objects.create(
        detail=detail, grade="CA-50", designed=1970, live_moment_max=1707, truck_moment_max=480
    )
    Corrosion.objects.create(
        detail=detail, cover=15, water_cement=0.55, temperature=30.2, humidity=70.3
    )
    return ConcreteSection.objects.create(detail=detail, sensor=sensor, **_SECTION)


def _moments() -> Floats:
    """Return each girder's moment at midspan in kN·m, as lorries cross one after another."""
    rng = np.random.default_rng(153)
    seconds = np.arange(_HERTZ * _SECONDS_EACH) / _HERTZ
    lanes = np.array([shares for _sensor, shares in _GIRDERS.values()]).T
    passages = []
    for kind in rng.choice(len(LORRIES), _PASSAGES, p=[lorry[0] for lorry in LORRIES]):
        _share, weight, positions, loads = LORRIES[kind]
        along = rng.uniform(16, 24) * seconds[:, None] - positions
        static = np.interp(along, [0, SPAN / 2, SPAN], [0, SPAN / 4, 0]) @ loads
        vibration = 1 + 0.12 * np.sin(2 * np.pi * 7 * seconds + rng.uniform(0, 2 * np.pi))
        moment = weight * rng.lognormal(0, 0.17) * static * vibration
        passages.append(np.outer(moment, lanes[rng.integers(2)]))
    moments = np.concatenate(passages)
    return moments + rng.normal(0, 2, moments.shape)
