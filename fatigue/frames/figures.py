"""A study's figures with their names and units, for pages and the spreadsheet."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from bridges.structures.lines import FIBRES
from core.numbers import format_message, level, significant
from fatigue.common.classes import Class
from mechanics.frames.sections import SteelSection

Row = dict[str, Any]

_STATES = {"as_designed": _("As designed"), "as_built": _("As built")}
CHECKS = {
    "yield": _("Yield"),
    "net_section": _("Net section"),
    "buckling": _("Buckling"),
    "bending": _("Bending"),
    "shear": _("Shear"),
    "combined": _("Force and moment"),
    "weld": _("Weld"),
}
_FORCES = {
    "axial": _("Axial force, %s (kN)"),
    "shear": _("Shear, %s (kN)"),
    "moment": _("Moment, %s (kN·m)"),
    "lateral_moment": _("Lateral moment, %s (kN·m)"),
}
_STATIC = {
    "stress": _("Largest stress, unfactored (MPa)"),
    "yield_safety": _("Safety factor on yield"),
    "buckling_safety": _("Safety factor on the Euler load"),
    "area_needed": _("Area needed (cm²)"),
    "extra_steel": _("Extra steel (kg)"),
    "weld_needed": _("Fillet needed at an end (mm)"),
    "lm71_range": _("Stress range under LM71 (MPa)"),
    "lm71_shear_range": _("Shear stress range under LM71 (MPa)"),
}
_FATIGUE = {
    "stress_range": _("Largest range under traffic (MPa)"),
    "damage": _("Damage to date"),
    "ds805_index": _("DS 805-style index"),
    "remaining_life_years": _("Life left (years)"),
    "class_label": _("Class"),
    "position": _("Governing position"),
    "fibre_label": _("Governing stress"),
    "life_used": _("Life used"),
}


def add_words(row: Row) -> None:
    """Adds to a member's figures what templates need to show them."""
    row["states"] = [row[state] for state in _STATES if row[state]]
    for figures in row["states"]:
        static, fatigue = figures["static"], figures["fatigue"]
        static["governing_label"] = CHECKS.get(static["governing"], "")
        if fatigue:
            fatigue["class_label"] = Class(fatigue["inspection_class"]).label
            fatigue["fibre_label"] = dict(FIBRES)[fatigue["fibre"]]
            fatigue["distance"] = fatigue["position"] * static["distances"][-1]
    before, after = (row["states"][i]["static"] for i in (0, -1))
    rises = [
        (after[name] or 0) - (before[name] or 0) for name in ("lm71_range", "lm71_shear_range")
    ]
    row["range_change"] = round(max(rises), 3)


def summary_in_words(summary: Row) -> Row:
    found = {}
    for state in _STATES:
        if figures := summary[state]:
            extra = figures["extra_steel"]
            found[state] = figures | {
                "class_label": Class(figures["inspection_class"]).label,
                "extra_share": None if extra is None else extra / figures["steel"],
            }
    return found


def member_table(row: Row) -> list[tuple[str, list[str]]]:
    """Return each figure of a member that exists, as designed beside as built."""
    columns = [list(_listed(figures)) for figures in row["states"]]
    return [
        (cells[0][0], [_shown(value, down) for _label, value, down in cells])
        for cells in zip(*columns, strict=True)
        if any(value not in (None, 0) or label == _FATIGUE["damage"] for label, value, _d in cells)
    ]


def spreadsheet(rows: list[Row], stale: bool) -> tuple[list[str], list[list[Any]]]:
    names = [_("Member"), _("Section"), _("State"), _("Out of date")]
    headings = [*map(str, names), *(label for label, _v, _d in _listed(rows[0]["as_built"]))]
    lines = [
        [row["name"], row["section"], str(label), stale, *(v for _l, v, _d in _listed(row[state]))]
        for row in rows
        for state, label in _STATES.items()
        if row[state]
    ]
    return headings, lines


def section_facts(section: SteelSection) -> Row:
    sizes = (section.depth, section.width, section.flange, section.web)
    return {
        "name": section.name,
        "plates": " × ".join(format_message("%g", size) for size in sizes) if all(sizes) else "",
        "area": section.area * 1e4,
        "inertia": section.inertia * 1e8,
    }


def _listed(figures: Row) -> Iterator[tuple[str, Any, bool]]:
    """Label, value, and whether it is read against a limit, to which it is not rounded up."""
    static, fatigue = figures["static"], figures["fatigue"]
    for effect, label in _FORCES.items():
        for end, value in zip((_("least"), _("greatest")), static["extremes"][effect], strict=True):
            yield label % end, value, False
    for check, label in CHECKS.items():
        yield _("Utilisation: %s") % label.lower(), static["utilisations"][check], True
    for name, label in _STATIC.items():
        yield str(label), static[name], False
    for name, label in _FATIGUE.items() if fatigue else ():
        value = fatigue.get(name)
        yield str(label), str(value) if name.endswith("label") else value, name != "stress_range"


def _shown(value: Any, down: bool) -> str:
    return value if isinstance(value, str) else level(value) if down else significant(value)
