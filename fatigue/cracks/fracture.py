"""Gather a detail's loading, law of crack growth and critical crack size."""

import math
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridges.inspections.models import Inspection
from core.errors import InputError
from core.notices import Notice
from core.numbers import format_message, significant
from fatigue.assessment.cases import DetailCase
from fatigue.common.contributions import Step
from fatigue.computed.sources import has_shear
from fatigue.cracks.models import CrackModel, Shape
from fatigue.cracks.notices import LAW_TOO_SLOW, NO_DEAD_LOAD, NOMINAL_STRESS, SHEAR_IGNORED
from mechanics.cracks import detection
from mechanics.cracks.critical import FailureMode, critical_size, largest_stress
from mechanics.cracks.geometry import Surface
from mechanics.cracks.growth import Growth, Path
from mechanics.cracks.laws import LAWS
from mechanics.timeline import to_datetime

_DETECTED = 0.9


def day_of(year: float) -> date:
    return to_datetime(year).date()


def day_text(year: float) -> str:
    return day_of(year).isoformat()


def millimetres(length: float, *, down: bool = False) -> str:
    return f"{significant(length, down=down)} mm"


class Fracture:
    """The fracture mechanics of a detail under the traffic from `since` on.

    Raises InputError, which names what is missing.
    """

    def __init__(self, case: DetailCase, since: float) -> None:
        self.case, self.ledger, detail = case, case.ledger(), case.detail
        self.model, toughness, self.yield_strength = _inputs(case)
        self.geometry = self.model.geometry
        self.law = replace(LAWS[self.model.law], threshold=self.model.threshold)
        self.blocks = [block.cycles.scaled(detail.load_factor) for block in self.ledger.blocks]
        acting = self.ledger.repeats @ (self.ledger.edges[1:] > since)
        own = largest_stress(self.blocks[b] for b in np.flatnonzero(acting))
        rise = self._weakening(since)
        self.traffic_stress = max(own, (self.model.peak_stress or 0.0) * rise)
        self.dead_stress = max(detail.dead_load_stress, 0.0) * rise
        as_welded = self.yield_strength if self.model.shape == Shape.WELD_TOE else 0.0
        given = self.model.residual_stress
        self.residual = as_welded if given is None else given
        stress = self.traffic_stress + self.dead_stress
        self.critical = critical_size(
            self.geometry, stress, toughness, self.yield_strength, self.residual
        )
        self.critical_length = self.critical.size * self.geometry.length_per_size

    def _weakening(self, since: float) -> float:
        """Find the largest weakening of the section. Strengthening earns no credit."""
        edges, sound = self.ledger.edges, self.case.service
        years = edges[:-1][edges[1:] > since]
        reliefs = tuple(change for change in sound.stress_changes if change[1] < 1)
        relieved = replace(sound, stress_changes=reliefs).stress_level(years)
        return float((self.ledger.service.stress_level(years) / relieved).max(initial=1.0))

    def depth(self, length: float) -> float | None:
        """Return the crack's depth, or None for a through crack."""
        return self.size(length) if isinstance(self.geometry, Surface) else None

    def size(self, length: float) -> float:
        return length / self.geometry.length_per_size

    def growth(self, smallest: float, final: float) -> Growth:
        """Compute the growth between two crack sizes."""
        ledger, sizes = self.ledger, (smallest, final)
        return Growth.of(ledger.edges, self.blocks, ledger.repeats, self.geometry, self.law, sizes)

    def path(self, length: float, start: float, speed: float = 1.0) -> Path:
        """Grow the crack until it is critical, or to the horizon.

        Time without data adds no growth.
        """
        size = self.size(length)
        if size >= self.critical.size:
            return Path(np.array([start]), np.array([size]), start)
        return self.growth(size, self.critical.size).path(
            size, start, self.ledger.service.end, speed
        )

    def known_until(self, start: float) -> float:
        """Return the end of the loading that is known without a break from `start`."""
        edges = self.ledger.edges
        gaps = np.flatnonzero((self.ledger.uncovered > 0) & (edges[1:] > start))
        if start < edges[0]:
            return start
        return max(float(edges[gaps[0] if len(gaps) else -1]), start)

    def intervals(self) -> list[dict[str, Any]]:
        """Compute the time from a detectable crack today to a critical one, by method."""
        rows, now = [], self.case.now
        for method in Inspection.Method.values:
            if (length := self._detectable(method)) is None:
                continue
            path, known = self.path(length, now), self.known_until(now)
            end = min(path.reached or known, known)
            grows = path.reached is not None or path.size_at(known) > path.sizes[0]
            years = end - now if grows and (known > now or path.reached == now) else None
            rows.append(
                {
                    "method": method,
                    "detectable_length": length,
                    "years_to_critical": years,
                    "at_least": path.reached != end,
                    "interval_years": years and years * self.model.interval_share,
                }
            )
        return rows

    def _detectable(self, method: str) -> float | None:
        curve = detection.curve(method, self.model.access)
        if curve is None:
            return None
        found = curve.found_with(_DETECTED)
        if curve.by_length:
            return found
        if found > self.model.thickness:
            return None
        return found * self.model.surface.length_per_size

    def steps(self) -> list[Step]:
        model, factor = self.model, self.case.detail.load_factor
        law = "; ".join(f"{significant(a)}·ΔK^{m:g}" for a, m in self.law.branches)
        at_critical = float(self.geometry.factor(np.array(self.critical.size)))
        limits = {
            FailureMode.FRACTURE: _("K reaches the toughness of %s MPa√m")
            % significant(model.toughness),
            FailureMode.YIELD: _("The net section yields at %s MPa")
            % significant(self.yield_strength),
            FailureMode.GEOMETRY: _("The geometry factor holds no further"),
        }
        stresses = (
            (
                _("Largest stress from traffic"),
                self.traffic_stress,
                format_message(_("With γFf = %g"), factor),
            ),
            (_("Dead-load stress"), self.dead_stress, _("No credit for compression")),
            (_("Residual stress"), self.residual, _("For fracture only")),
        )
        return [
            Step(_("Kind of crack"), model.get_shape_display(), self._size_in_words()),
            Step(_("Growth, mm a cycle"), law, "ΔK = Y·Δσ·√(πa), N/mm^1.5", "BS 7910"),
            Step(_("Threshold"), f"{model.threshold:g} N/mm^1.5", _("For each cycle on its own")),
            *(Step(title, f"{significant(value)} MPa", how) for title, value, how in stresses),
            Step(
                _("Critical size a"),
                millimetres(self.critical.size, down=True),
                limits[self.critical.limit],
            ),
            Step(_("Y at that size"), significant(at_critical)),
            Step(
                _("Critical length"),
                millimetres(self.critical_length, down=True),
                _("As an inspector measures it"),
            ),
        ]

    def _size_in_words(self) -> str:
        if isinstance(self.geometry, Surface):
            return format_message(_("a is the depth, %g times half the length"), self.model.aspect)
        if self.model.shape == Shape.CENTRE:
            return _("a is half the length from tip to tip")
        return _("a is the length")

    def warnings(self) -> list[Notice]:
        found = []
        if self.case.detail.dead_load_stress == 0:
            found.append(NO_DEAD_LOAD())
        if has_shear(self.case.detail) or self.case.method_settings.weld_along:
            found.append(SHEAR_IGNORED())
        if self._has_stress_raiser():
            found.append(NOMINAL_STRESS())
        if self.model.shape == Shape.WELD_TOE and self.model.law.startswith("low_ratio"):
            found.append(LAW_TOO_SLOW())
        return found

    def _has_stress_raiser(self) -> bool:
        """Tell whether the method's curve includes a stress concentration that the cycles lack."""
        spot, settings = getattr(self.case.detail, "hot_spot", None), self.case.method_settings
        throat = math.hypot(settings.weld_normal or 0.0, settings.weld_across or 0.0)
        return throat > 1 or (spot is not None and spot.basis != spot.Basis.GAUGES)


def _inputs(case: DetailCase) -> tuple[CrackModel, float, float]:
    """Return the model, the toughness and the yield strength."""
    detail = case.detail
    if detail.sn_curve.material != "steel":
        raise InputError(_("The crack model is for steel plates, not for reinforcement."))
    model = getattr(detail, "crack_model", None)
    toughness, strength = model and model.toughness, detail.yield_strength
    if model and toughness and strength and case.ledger().has_data:
        return model, toughness, strength
    needed = {
        _("the kind of crack and the plate's size"): model,
        _("the fracture toughness"): toughness,
        _("the detail's yield strength"): strength,
        _("the detail's stress cycles"): case.ledger().has_data,
    }
    raise InputError(_("Missing: %s.") % "; ".join(name for name, has in needed.items() if not has))
