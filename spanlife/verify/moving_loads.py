"""Reference cases for moving loads, dynamic factors, and damage from traffic."""

from mechanics import dynamic_factors, moving_loads
from mechanics.dynamic_factors import Conditions
from mechanics.influence import Beam, Effect, beam_line
from mechanics.polyline import Polyline
from spanlife import afonso
from spanlife.verify.case import ReferenceCase
from spanlife.verify.example import YEAR, Example, during
from traffic import catalogue


def _impact(key: str, span: float, speed: float | None = None) -> float:
    return dynamic_factors.get(key)(Conditions(span, speed))


def _midspan_moment(span: float) -> Polyline:
    return beam_line(Beam((span,)), Effect.MOMENT, span / 2)


def _train5_moment() -> float:
    axles, line = catalogue.get("en1991:train-5").axles, _midspan_moment(20)
    return float(moving_loads.history(axles.positions, axles.loads, line.x, line.y).max())


def _lm71_moment() -> float:
    model = catalogue.get("en1991:lm71").axles
    return moving_loads.envelope(model, _midspan_moment(20), relieving_axles=False)[1]


def _standard_mix_damage() -> float:
    model = {"span": 5, "section_modulus": 0.008, "dynamic_factor": "none"}
    example = Example("en1993:71", YEAR - 1, model=model, traffic=[{"makeup": "mix:standard"}])
    return example.figure("damage")


def _km11_damage(through: int) -> float:
    """Apply the classical method to Afonso's corrected amplitudes.

    The line is closed afterwards.
    """
    starts = [int(row[0]) for row in afonso.NET_TONNES]
    tonnes = {"makeup": afonso.TRAIN, "unit": "net_tonnes_per_year", "empty_returns": 0}
    traffic = [
        {**tonnes, "amount": row[2], **during(first, min(following - 1, through))}
        for row, first, following in zip(
            afonso.NET_TONNES, starts, [*starts[1:], 2007], strict=True
        )
        if first <= through
    ]
    cycles = [[amplitude, afonso.CYCLES_PER_WAGON] for amplitude in afonso.AMPLITUDES]
    return Example(
        "en1993:160",
        starts[0],
        options={"ultimate_strength": 392},
        method={"method": "classical", "fatigue_limit_amplitude": 98.8},
        train_spectrum={"per": "wagon", "measure": "amplitude", "cycles": cycles},
        traffic=[*traffic, {"unit": "closed", **during(through + 1, None)}],
    ).figure("damage")


_TABLE_5_8, _TABLE_6_2 = "Afonso (2007), table 5.8", "Afonso (2007), table 6.2"

CASES = [
    ReferenceCase("km11-damage", 1.545, 1e-2, _TABLE_6_2, lambda: _km11_damage(2006)),
    ReferenceCase("km11-damage-1989", 1.034, 1e-2, _TABLE_6_2, lambda: _km11_damage(1989)),
    ReferenceCase("nbr7187-impact", 1.37, 5e-3, _TABLE_5_8, lambda: _impact("nbr7187", 20.7)),
    ReferenceCase("arema-impact", 1.51, 5e-3, _TABLE_5_8, lambda: _impact("arema:design", 20.7)),
    ReferenceCase(
        "arema-impact-slow", 1.3465, 1e-3, "derived", lambda: _impact("arema:speed", 2.3, 25)
    ),
    ReferenceCase("phi2", 1.15, 5e-3, _TABLE_5_8, lambda: _impact("en1991:phi2", 20.7)),
    ReferenceCase("train5-moment", 4263.75, 1e-6, "derived", _train5_moment),
    ReferenceCase("standard-mix-damage", 0.0259945, 1e-4, "derived", _standard_mix_damage),
    ReferenceCase("lm71-moment", 6075.2, 1e-4, "derived", _lm71_moment),
    ReferenceCase(
        "continuous-support",
        -0.96225,
        1e-3,
        "closed form",
        lambda: float(beam_line(Beam((10, 10)), Effect.MOMENT, 10).y.min()),
    ),
]
