"""An invented railway network of any size, written in bulk and without a change history."""

import math
from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from random import Random
from typing import Any

from django.db import transaction

from bridges.models import Bridge, Detail, Line, Member, Repair
from core.errors import InputError
from fatigue.computed.models import StressModel
from fatigue.models import GivenSpectrum
from traffic.models import Period, TrafficHistory

BRIDGES_ON_A_LINE = 100

_NOTE = "Synthetic: invented for trials of size and speed."
_FIRST_YEARS, _LAST_OPENING = (1895, 1925), 1995
_ERAS = ((None, "light"), (1950, "light"), (1975, "standard"), (2000, "standard"))
_MEMBERS = ("Main girder", "Stringer", "Cross girder")
# Name, curve, and the usual largest range in MPa.
_DETAILS = (
    ("Rivet holes in the flange", "ds805:riveted", 62),
    ("Stiffener weld", "en1993:80", 58),
    ("Butt weld in the flange", "en1993:90", 64),
    ("Gusset on the flange", "en1993:56", 41),
    ("End of the cover plate", "en1993:50", 37),
)


@transaction.atomic
def make(bridges: int, details: int, prefix: str = "SYN", seed: int = 1) -> list[Line]:
    """Add the network and return its lines. The same arguments give the same network."""
    if any(m.objects.filter(code__startswith=f"{prefix}-").exists() for m in (Line, Bridge)):
        raise InputError(f"Codes that begin with {prefix}- are in use. Choose another prefix.")
    random = Random(seed)
    lines: list[Line] = []
    for first in range(0, bridges, BRIDGES_ON_A_LINE):
        numbers = range(first, min(first + BRIDGES_ON_A_LINE, bridges))
        counts = [details * (n + 1) // bridges - details * n // bridges for n in numbers]
        lines.append(_line(f"{prefix}-{len(lines) + 1:03}", len(lines), counts, random))
    return lines


def _line(code: str, number: int, counts: list[int], random: Random) -> Line:
    line = Line(code=code, name=f"Synthetic line {code}", notes=_NOTE)
    rows: list[Any] = [line, *_traffic(line, number, random)]
    for bridge, count in zip(_bridges(line, len(counts), random), counts, strict=True):
        rows += [bridge, *_parts(bridge, count, random)]
    in_order: Any = (Line, TrafficHistory, Period, Bridge, Member, Repair, Detail)
    for model in (*in_order, StressModel, GivenSpectrum):
        model.objects.bulk_create([row for row in rows if isinstance(row, model)], 1000)
    return line


def _traffic(line: Line, number: int, random: Random) -> Iterator[Any]:
    """Make the traffic history of a line.

    Every fifth line has two tracks, and every third has come to carry heavy freight.
    """
    history = TrafficHistory(
        line=line,
        tracks=2 if number % 5 == 4 else 1,
        growth=round(random.uniform(0, 1.5), 1),
        growth_limit=2,
        notes=_NOTE,
    )
    yield history
    amount = random.uniform(0.1, 0.25)
    for (first, mix), (following, _mix) in pairwise((*_ERAS, (None, ""))):
        yield Period(
            traffic_history=history,
            start=date(first, 1, 1) if first else None,
            end=date(following - 1, 12, 31) if following else None,
            makeup="mix:heavy" if not following and number % 3 == 2 else f"mix:{mix}",
            amount=round(amount, 2),
        )
        amount *= random.uniform(1.2, 1.9)


def _bridges(line: Line, count: int, random: Random) -> Iterator[Bridge]:
    """Make the bridges of a line. Four in five date from the line's opening, over a century ago."""
    opened, heading = random.randint(*_FIRST_YEARS), random.uniform(0, math.tau)
    km, latitude, longitude = 0.0, random.uniform(-27, -10), random.uniform(-55, -44)
    for number in range(1, count + 1):
        step, heading = random.uniform(0.5, 6), heading + random.gauss(0, 0.2)
        km, latitude = km + step, latitude + step / 111 * math.sin(heading)
        longitude += step / 105 * math.cos(heading)
        span, spans = round(random.triangular(6, 60, 12), 1), random.choice((1, 1, 1, 2, 3, 5))
        year = opened if random.random() < 0.8 else random.randint(opened, _LAST_OPENING)
        yield Bridge(
            code=f"{line.code}-{number:03}",
            name=f"Synthetic bridge {line.code}-{number:03}",
            line=line,
            km=round(km, 1),
            latitude=round(latitude, 5),
            longitude=round(longitude, 5),
            opened=date(year, 1, 1),
            material=Bridge.Material.STEEL,
            structure_type="truss" if span > 35 else "girder",
            spans=spans,
            longest_span=span,
            length=round(spans * span, 1),
            synthetic=True,
            notes=_NOTE,
        )


def _parts(bridge: Bridge, count: int, random: Random) -> Iterator[Any]:
    """Make the members and details.

    Of the details, 80 % have their own stress model, 18 % a yearly spectrum, 2 % nothing.
    """
    members = [Member(bridge=bridge, name=name) for name in _MEMBERS[:count]]
    yield from members
    if members and random.random() < 0.1:
        kind = random.choice((Repair.Kind.REPLACEMENT, Repair.Kind.STRENGTHENING))
        day = date(random.randint(_LAST_OPENING + 1, 2020), random.randint(1, 12), 1)
        yield Repair(member=random.choice(members), kind=kind, date=day, stress_factor=0.85)
    spans = (bridge.longest_span or 0.0, random.uniform(3, 6), random.uniform(4, 9))
    strain = random.lognormvariate(-0.4, 0.2)
    for number in range(count):
        name, curve, usual = random.choice(_DETAILS)
        place, largest = number % len(members), usual * strain * random.lognormvariate(0, 0.1)
        detail = Detail(member=members[place], name=f"{name} {number + 1}", curve=curve)
        yield detail
        if (draw := random.random()) < 0.8:
            yield _model(detail, round(spans[place], 2), largest, random)
        elif draw < 0.98:
            yield _spectrum(detail, largest)


def _model(detail: Detail, span: float, largest: float, random: Random) -> StressModel:
    """Make a stress model.

    The section is sized by a rough moment under freight, in kNm. One in five is continuous.
    """
    along = random.uniform(0.3, 0.5)
    moment = (30 * span + 9 * span**2) * 4 * along * (1 - along)
    model = StressModel(detail=detail, span=span, position=round(along * span, 3), note=_NOTE)
    if random.random() < 0.2:
        model.structure, model.span = StressModel.Structure.CONTINUOUS, None
        model.spans = [span, span]
    model.section_modulus = float(f"{moment / largest / 1000:.4g}")
    return model


def _spectrum(detail: Detail, largest: float) -> GivenSpectrum:
    bins = [
        {"range": round(largest * (1 - step / 12), 1), "cycles": 500 * 2**step, "mean": 0.0}
        for step in range(10)
    ]
    return GivenSpectrum(detail=detail, name="Synthetic yearly spectrum", bins=bins)
