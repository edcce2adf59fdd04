"""Find the place in each member where the bridge's traffic does the most damage."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.notices import Notice
from fatigue.assessment import assumed_values
from fatigue.assessment.cases import BridgeCase
from fatigue.common.classes import Class
from fatigue.computed.response import Response
from fatigue.computed.streams import compute
from fatigue.frames.models import Study
from mechanics import ds805, dynamic_factors, ledger
from mechanics.arrays import Floats
from mechanics.dynamic_factors import Conditions
from mechanics.frames.sections import WEB
from mechanics.frames.solution import Solution, loaded_length
from mechanics.ledger import Service
from mechanics.life import Life, Term
from mechanics.passages import Stresses
from mechanics.polyline import Polyline
from mechanics.resistance import Resistance
from mechanics.timeline import decimal_year
from traffic.flows import Traffic


@dataclass(frozen=True)
class _Point:
    position: float
    fibre: str
    response: Response
    resistance: Resistance


class FrameScreening:
    """Screen the members of a frame for fatigue.

    Each figure is computed as for a detail at that place, so the two agree.
    """

    def __init__(self, study: Study, case: BridgeCase, traffic: Traffic) -> None:
        self._study, self._case, self._traffic = study, case, traffic
        self._direct, self._shear = study.resistance, study.shear_resistance
        start = decimal_year(case.bridge.opened)
        self._service = Service(start, case.now, max(case.end, start + 1))
        self._flows = [flow for flow in traffic.flows if flow.rate.values.any()]
        edges = np.array([start, max(case.now, start), self._service.end])
        self._passages = np.cumsum([flow.rate.between(edges) for flow in self._flows], axis=1)
        self._age = max(case.now - start, 0.0)
        self.warnings: dict[Notice, None] = {}

    def worst(self, solution: Solution, member: str) -> dict[str, Any]:
        """Find the worst place among the extreme fibres and the web at each station.

        Only the leading candidates are computed in full.
        """
        points = self._points(solution, member)
        scores = np.array([self._scores(point) for point in points])
        leaders = {int(column.argmax()) for column in scores.T if column.any()} or {0}
        results = [self._assess(points[index]) for index in sorted(leaders)]
        return max(results, key=rank)

    def _points(self, solution: Solution, member: str) -> list[_Point]:
        section, points = solution.frame.section_of(member), []
        fibres = solution.frame.extreme_fibres(member) + (WEB,) * section.has_plates
        for position in solution.stations(member, dead_load=False):
            tracks = {t: solution.influence(member, position, t) for t in solution.tracks}
            for fibre in fibres:
                lines = {t: each.line(section.stress_factors(fibre)) for t, each in tracks.items()}
                resistance = self._shear if fibre == WEB else self._direct
                points.append(_Point(position, fibre, self._response(lines), resistance))
        return points

    def _response(self, lines: dict[int, Polyline]) -> Response:
        study, tallest = self._study, max(lines.values(), key=lambda line: np.abs(line.y).max())
        length = study.determinant_length or loaded_length(tallest)
        return Response(
            Stresses(tallest),
            Conditions(length, value=study.dynamic_value),
            dynamic_factors.get(study.dynamic_factor),
            {track: Stresses(line) for track, line in lines.items()},
        )

    def _scores(self, point: _Point) -> list[float]:
        """Score places under single trains.

        The scores are the damage so far and at the horizon, the index, and the largest range.

        Where trains meet, also the range with the largest on every track at once.
        """
        curve = point.resistance.curve
        scales = [point.resistance.partial_factor, float(ds805.range_factor(curve, self._age))]
        damages: list[Floats] = []
        ranges: dict[int, float] = {}
        for flow in self._flows:
            cycles = point.response.cycles(flow.outline)
            damages.append(curve.damage_at_scales(cycles.ranges, cycles.counts, scales))
            ranges[flow.track] = max(ranges.get(flow.track, 0.0), cycles.max_range)
        (so_far, at_horizon), (index, _) = np.transpose(damages) @ self._passages
        together = sum(ranges.values()) if self._traffic.meeting_share else 0.0
        return [so_far, at_horizon, index, max(ranges.values()), together]

    def _assess(self, point: _Point) -> dict[str, Any]:
        case, computed = self._case, compute(self._traffic, point.response)
        self.warnings |= dict.fromkeys(computed.warnings)
        sources = [computed.source] if computed.source else []
        built = ledger.build(self._service, (), sources, case.volume, case.passages)
        life = Life((Term(built, point.resistance),))
        assumed = assumed_values.of_bridge(case)
        self.warnings |= dict.fromkeys(assumed_values.warnings(assumed))
        ranges = [stream.cycles.max_range for source in sources for stream in source.streams]
        return {
            "position": point.position,
            "fibre": point.fibre,
            "determinant_length": point.response.conditions.length,
            "stress_range": max(ranges, default=0.0),
            "life_used": life.life_used,
            "damage": life.now(life.damage),
            "damage_at_horizon": float(life.damage[-1]),
            "ds805_index": life.peak_index,
            "inspection_class": life.class_if(provisional=bool(assumed)).value,
            "remaining_life_years": life.remaining_years,
            "forecast_complete": life.forecast_ends >= self._service.end,
            "uncovered_years": life.uncovered_years,
        }


def rank(fatigue: dict[str, Any] | None) -> tuple[float, ...]:
    """The rank of a place: greater is worse.

    Below the cut-off, where there is no damage, the range decides.
    """
    if fatigue is None:
        return ()
    severity = Class(fatigue["inspection_class"]).severity
    used = fatigue.get("life_used", fatigue["damage"])  # release 1.0.0 stored only the damage
    return severity, used, fatigue["damage_at_horizon"], fatigue["stress_range"]
