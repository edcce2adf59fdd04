"""What a concrete detail adds to its assessment: inputs, steps, and warnings."""

from dataclasses import dataclass

import numpy as np
from django.forms.models import model_to_dict
from django.utils.translation import gettext as _

from bridges.models import CustomCurve, Detail
from core.numbers import percent, significant
from fatigue.common.remarks import Remarks, Step
from fatigue.concrete import corrosion, stress
from fatigue.concrete.checks import Check, Checks
from fatigue.inputs.detail_inputs import DetailInputs
from mechanics.concrete import eb3

# Where the year of design is not given, the doubt goes to the flag.
_YEARS_TO_BUILD = 5
_ROWS = ("concrete_section", "concrete_design", "corrosion")
_SOURCE = "Junges (2017)"


@dataclass(frozen=True)
class CorrosionState:
    """Today's, for the member in place. A cause that never starts corrosion has no age."""

    start_year: int
    chloride_age: float | None
    carbonation_age: float | None
    rate: float
    loss: float
    rise: float
    limit_year: int | None


def remarks(case: DetailInputs) -> Remarks:
    detail = case.detail
    rows = {name: getattr(detail, name, None) for name in _ROWS}
    inputs = {n: model_to_dict(row, exclude=["id", "detail"]) for n, row in rows.items() if row}
    if not inputs:
        return Remarks()
    section, state, steps = rows["concrete_section"], corrosion_state(case), []
    checks = Checks(case, section).all() if section else []
    made = [check for check in checks if check.passed is not None]
    if section:
        factor = f"{significant(section.stress_per_moment)} MPa/(kN·m)"
        steps.append(
            Step(_("Steel stress per moment"), factor, "K_T = n·(d − x)/I", "Junges (2017)")
        )
    if state:
        steps.append(Step(_("Area lost to corrosion"), percent(state.loss), "", _SOURCE))
    steps += [Step(check.name, _against_limit(check), check.note, check.code) for check in made]
    failed = [
        _("%(code)s is not met. %(name)s is %(value)s.")
        % {"code": check.code, "name": check.name, "value": _against_limit(check)}
        for check in made
        if not check.passed
    ]
    unconfirmed = [f"{check.code}: {check.name}" for check in made if not check.confirmed]
    return Remarks(inputs, steps, [*failed, *cautions(detail, state)], unconfirmed)


def flags(case: DetailInputs) -> list[str]:
    """The reasons to inspect the detail whatever its class."""
    section = getattr(case.detail, "concrete_section", None)
    checks = Checks(case, section).all() if section else []
    found = [_("%s is not met") % check.code for check in checks if check.passed is False]
    if before_eb3(case.detail):
        found.append(_("it was designed before 1965 with high-yield bars"))
    return list(dict.fromkeys(found))


def cautions(detail: Detail, state: CorrosionState | None) -> list[str]:
    """The warnings that are not failed checks."""
    section = getattr(detail, "concrete_section", None)
    found = stress.mismatches(section) if section else []
    if before_eb3(detail):
        found.append(
            _(
                "It was designed before 1965 with high-yield bars, so it may never have been "
                "checked for fatigue (Lobo Carneiro 1966). Inspect it."
            )
        )
    elif section and not section.is_tendon and _grade_is_missing(detail):
        found.append(
            _(
                "It was designed before 1965, when high-yield bars were not checked for fatigue. "
                "Give the grade of its bars in the design loads."
            )
        )
    own_curve = detail.curve.startswith(CustomCurve.PREFIX)
    if section and not own_curve and detail.sn_curve.material != "reinforcement":
        found.append(_("The detail's S-N curve is one for structural steel, not reinforcement."))
    found += _corrosion_conflicts(detail, state) if state else []
    if state and state.loss > 0:
        found.append(
            _("Corrosion has taken %(loss)s of the steel, and raises its stress by %(rise)s.")
            % {"loss": percent(state.loss), "rise": percent(state.rise - 1)}
        )
    if state and state.limit_year:
        found.append(
            _(
                "By %d corrosion trebles the stress on the S-N curve. From then on the assessed "
                "damage is too low, and the member's static strength is in doubt well before."
            )
            % state.limit_year
        )
    return found


def _corrosion_conflicts(detail: Detail, state: CorrosionState) -> list[str]:
    row, section = detail.corrosion, getattr(detail, "concrete_section", None)
    found: list[str] = []
    if row.basis != row.Basis.EXPOSURE:
        return found  # a measured loss sets the rate, whatever the diameter
    if section and not section.is_tendon and row.diameter != section.bar_diameter:
        text = _(
            "The corrosion is for bars of %(corroding)g mm, but the section has bars of "
            "%(section)g mm. Thinner bars lose their area faster."
        )
        found.append(text % {"corroding": row.diameter, "section": section.bar_diameter})
    if row.loss and row.loss / 100 > state.loss:
        text = _(
            "The measured loss of %s is not used, and is more than the cover, mix and climate "
            "give. Find the corrosion from the measured loss instead."
        )
        found.append(text % percent(row.loss / 100))
    return found


def before_eb3(detail: Detail) -> bool:
    return hasattr(detail, "concrete_design") and eb3.may_lack_fatigue_check(
        _design_year(detail), detail.concrete_design.grade
    )


def _design_year(detail: Detail) -> int:
    given = getattr(getattr(detail, "concrete_design", None), "designed", None)
    return given or detail.member.in_service.year - _YEARS_TO_BUILD


def _grade_is_missing(detail: Detail) -> bool:
    """Where it decides whether the bars were ever checked."""
    grade = getattr(getattr(detail, "concrete_design", None), "grade", "")
    return not grade and _design_year(detail) < eb3.YEAR


def corrosion_state(case: DetailInputs) -> CorrosionState | None:
    law = corrosion.law(case.detail, case.service)
    if law is None:
        return None
    born = float(case.service.born(case.now))
    years = np.arange(np.ceil(born), case.service.end + 1)
    beyond = years[law.factor(years - case.service.born(years)) >= corrosion.HIGHEST_RISE]
    ages = (law.causes.chlorides, law.causes.carbonation) if law.causes else (np.inf, np.inf)
    chlorides, carbonation = (age if age < np.inf else None for age in ages)
    age = np.array(case.now - born)
    return CorrosionState(
        start_year=int(born + law.start),
        chloride_age=chlorides,
        carbonation_age=carbonation,
        rate=law.rate,
        loss=1 - float(law.area(age)),
        rise=float(law.stress_rise(np.maximum(law.area(age), 0.01))),
        limit_year=int(beyond[0]) if len(beyond) else None,
    )


def _against_limit(check: Check) -> str:
    words = {
        "value": f"{significant(check.value)} {check.unit}".strip(),
        "limit": f"{significant(check.limit)} {check.unit}".strip(),
    }
    return _("%(value)s, against a limit of %(limit)s") % words
