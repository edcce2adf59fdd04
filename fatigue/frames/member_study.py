"""Run a study of every member, as built and, where a joint is eccentric, as designed."""

from collections.abc import Callable
from dataclasses import asdict
from datetime import datetime
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridges.models import Bridge
from bridges.structures import lines
from bridges.structures.records import as_input_error
from core.errors import InputError
from core.notices import Notice, NoticeKind, Severity, gettext_noop
from core.numbers import significant
from fatigue.assessment.cases import BridgeCase
from fatigue.frames.models import Study
from fatigue.frames.screening import FrameScreening, rank
from mechanics.axles import Axles
from mechanics.frames import checks
from mechanics.frames.envelopes import Combination, envelope
from mechanics.frames.model import Frame
from mechanics.frames.sections import EFFECTS, SHEAR
from mechanics.frames.solution import Solution
from traffic import catalogue

Figures = dict[str, Any]

_CM2_PER_M2 = 1e4

_ROAD_BRIDGE = NoticeKind(
    "frame.road_bridge",
    gettext_noop("The checks are under LM71, a railway load, but this is a road bridge."),
)
_NO_TRAFFIC = NoticeKind(
    "frame.no_traffic",
    gettext_noop("The bridge has no traffic history, so no member has been screened."),
    Severity.ERROR,
)
_NO_LOAD_PATH = NoticeKind(
    "frame.no_load_path",
    gettext_noop(
        "Trains run on track %d, but the model has no load path for it, so no member has been "
        "screened. Add one, with a share of 0 if that track does not load this structure."
    ),
    Severity.ERROR,
)
_SHEAR_NOT_SCREENED = NoticeKind(
    "frame.shear_not_screened",
    gettext_noop("Shear stress is not screened, for lack of the plates of an I: %s."),
)
_YEARS_MISSING = NoticeKind(
    "frame.years_missing",
    gettext_noop("The traffic history leaves out %s years of the past, so the damage is too low."),
    years=significant,
)
_NO_YIELD_STRENGTH = NoticeKind(
    "frame.no_yield_strength", gettext_noop("Not checked, for lack of a yield strength: %s.")
)
_NO_PLATES = NoticeKind(
    "frame.no_plates",
    gettext_noop("Shear, local and lateral-torsional buckling need the plates of an I: %s."),
)
_NO_LATERAL_INERTIA = NoticeKind(
    "frame.no_lateral_inertia",
    gettext_noop("Buckling across the web is not checked, for lack of a lateral inertia: %s."),
)
_NO_ULTIMATE_STRENGTH = NoticeKind(
    "frame.no_ultimate_strength",
    gettext_noop("The net section is not checked, for lack of an ultimate strength: %s."),
)
_NO_NET_AREA = NoticeKind(
    "frame.no_net_area", gettext_noop("No net area is given, so no holes are deducted: %s.")
)
_NO_WELD_SIZE = NoticeKind(
    "frame.no_weld_size",
    gettext_noop("Welds are not checked, for lack of a fillet’s leg and length: %s."),
)


def run(study: Study, as_of: datetime, progress: Callable[[float], None]) -> Figures:
    """Run the study, and return the fields of its result.

    Raises InputError if the model cannot carry a train.
    """
    from mechanics.frames.solver import solve

    frame = study.model.frame
    if not frame.paths:
        raise InputError(_("The model has no load path for the trains. Add one under Tables."))
    solutions = {"as_built": lines.solution(study.model)}
    if frame.eccentricities:
        with as_input_error():
            solutions["as_designed"] = solve(frame.as_designed())
    screening, warnings = _screening(study, as_of)
    lm71 = catalogue.get("en1991:lm71").axles.scaled(study.lm71_factor)
    combination = Combination(study.dead_factor, study.live_factor)
    members = []
    for done, member in enumerate(frame.members):
        progress(done / len(frame.members))
        row: Figures = {"name": member.name, "group": member.group, "section": member.section}
        row["as_designed"] = None
        for state, solution in solutions.items():
            row[state] = {
                "static": _static(solution, member.name, lm71, combination),
                "fatigue": screening and screening.worst(solution, member.name),
            }
        members.append(row)
    summary = {"as_designed": None} | {state: _summary(members, state) for state in solutions}
    if screening:
        warnings += [*study.model.warnings, *screening.warnings, *_missing_years_warning(members)]
    static_warnings = [*study.model.warnings, *_section_warnings(frame)]
    if study.model.bridge.carries == Bridge.Carries.ROAD:
        static_warnings.insert(0, _ROAD_BRIDGE())
    return {
        "members": members,
        "summary": summary,
        "warnings": {"fatigue": warnings, "static": static_warnings},
    }


def _screening(study: Study, as_of: datetime) -> tuple[FrameScreening | None, list[Notice]]:
    case = BridgeCase(study.model.bridge, as_of)
    traffic = case.traffic
    tracks = {flow.track for flow in traffic.flows if flow.rate.values.any()} if traffic else set()
    if traffic is None or not tracks:
        return None, [_NO_TRAFFIC()]
    if missing := tracks - set(study.model.frame.tracks):
        return None, [_NO_LOAD_PATH(track=min(missing))]
    warnings, frame = list(traffic.warnings), study.model.frame
    if plain := {m.section for m in frame.members if not frame.section[m.section].has_plates}:
        warnings.append(_SHEAR_NOT_SCREENED(sections=sorted(plain)))
    return FrameScreening(study, case, traffic), warnings


def _static(solution: Solution, member: str, lm71: Axles, combination: Combination) -> Figures:
    found = envelope(solution, member, lm71)
    check = checks.check(solution.frame, member, found, combination)
    forces, length = _clean(found.forces(combination)), solution.frame.length(member)
    section = solution.frame.section_of(member)
    shear_range = np.ptp(found.live[:, SHEAR], axis=-1).max()
    return asdict(check) | {
        "utilisation": check.utilisation,
        "governing": check.governing,
        "area": section.area * _CM2_PER_M2,
        "area_needed": check.area_needed and check.area_needed * _CM2_PER_M2,
        "mass": section.area * length * section.density,
        "lm71_range": found.stress_range,
        "lm71_shear_range": shear_range * section.shear_factors()[SHEAR]
        if section.has_plates
        else None,
        "extremes": {
            name: [forces[:, i, 0].min(), forces[:, i, 1].max()] for i, name in enumerate(EFFECTS)
        },
        "distances": (found.positions * length).tolist(),
        "envelopes": {
            name: {
                "dead": _clean(found.dead[:, i]).tolist(),
                "lm71": _clean(found.live[:, i]).tolist(),
                "design": forces[:, i].tolist(),
            }
            for i, name in enumerate(EFFECTS)
        },
    }


def _clean(forces: np.ndarray) -> np.ndarray:
    """Round forces to the newton, so that no rounding error is shown as a force."""
    return forces.round(3) + 0.0


def _summary(members: list[Figures], state: str) -> Figures:
    static = {row["name"]: row[state]["static"] for row in members}
    checked = {name: each for name, each in static.items() if each["utilisation"] is not None}
    busiest = max(checked, key=lambda name: checked[name]["utilisation"], default=None)
    worst = max(members, key=lambda row: rank(row[state]["fatigue"]))
    fatigue = worst[state]["fatigue"]
    screened = [row[state]["fatigue"] for row in members if row[state]["fatigue"]]
    return {
        "utilisation": checked[busiest]["utilisation"] if busiest else None,
        "most_utilised": busiest,
        "overloaded": sum(each["utilisation"] > 1 for each in checked.values()),
        "unchecked": len(static) - len(checked),
        "steel": sum(each["mass"] for each in static.values()),
        "extra_steel": sum(e["extra_steel"] or 0 for e in checked.values()) if checked else None,
        "need_new_section": sum(each["extra_steel"] is None for each in checked.values()),
        "most_damaged": worst["name"] if fatigue else None,
        "damage": max((each["damage"] for each in screened), default=None),
        "stress_range": max((each["stress_range"] for each in screened), default=None),
        "inspection_class": fatigue["inspection_class"] if fatigue else "not_assessed",
    }


def _missing_years_warning(members: list[Figures]) -> list[Notice]:
    years = max(row["as_built"]["fatigue"]["uncovered_years"] for row in members)
    return [_YEARS_MISSING(years=years)] if years > 0.01 else []


def _section_warnings(frame: Frame) -> list[Notice]:
    used = [frame.section[name] for name in dict.fromkeys(m.section for m in frame.members)]
    strong = [section for section in used if section.yield_strength]
    gaps = (
        (
            _NO_YIELD_STRENGTH,
            [s for s in used if not s.yield_strength],
        ),
        (
            _NO_PLATES,
            [s for s in strong if not s.has_plates],
        ),
        (
            _NO_LATERAL_INERTIA,
            [s for s in strong if not s.lateral_inertia],
        ),
        (
            _NO_ULTIMATE_STRENGTH,
            [s for s in strong if not s.ultimate_strength],
        ),
        (
            _NO_NET_AREA,
            [s for s in strong if s.ultimate_strength and not s.net_area],
        ),
        (
            _NO_WELD_SIZE,
            [s for s in strong if not (s.weld_leg and s.weld_length)],
        ),
    )
    return [kind(sections=[s.name for s in sections]) for kind, sections in gaps if sections]
