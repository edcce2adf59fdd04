"""The inputs, steps and warnings that a concrete detail adds to its assessment."""

from dataclasses import dataclass

import numpy as np
from django.forms.models import model_to_dict
from django.utils.translation import gettext as _

from bridges.models import CustomCurve, Detail
from core.i18n import gettext
from core.notices import Notice, NoticeKind, Severity, gettext_noop, rounded
from core.numbers import percent, significant, with_unit
from fatigue.common.contributions import Contribution, Step
from fatigue.concrete import corrosion, stress
from fatigue.concrete.checks import Checks, ConcreteCheck
from fatigue.inputs.detail_inputs import DetailInputs
from mechanics.concrete import eb3

# Where the year of design is not given, the earliest likely year is taken.
_YEARS_TO_BUILD = 5
_ROWS = ("concrete_section", "concrete_design", "corrosion")
_SOURCE = "Junges (2017)"

_CHECK_FAILED = NoticeKind(
    "concrete.check_failed",
    gettext_noop("%(code)s is not met. %(name)s is %(value)s."),
    Severity.ERROR,
    code=gettext,
    name=gettext,
)
_VALUE_AND_LIMIT = NoticeKind(
    "concrete.value_and_limit",
    gettext_noop("%(value)s, against a limit of %(limit)s"),
    Severity.INFO,
    value=with_unit,
    limit=with_unit,
)
_CONCRETE_CHECK = NoticeKind(
    "inspect.concrete_check", gettext_noop("%s is not met"), standard=gettext
)
_OLD_BARS = NoticeKind(
    "inspect.old_bars", gettext_noop("it was designed before 1965 with high-yield bars")
)
_NEVER_CHECKED = NoticeKind(
    "concrete.never_checked",
    gettext_noop(
        "It was designed before 1965 with high-yield bars, so it may never have been checked for "
        "fatigue (Lobo Carneiro 1966). Inspect it."
    ),
)
_GRADE_MISSING = NoticeKind(
    "concrete.grade_missing",
    gettext_noop(
        "It was designed before 1965, when high-yield bars were not checked for fatigue. Give the"
        " grade of its bars in the design loads."
    ),
)
_STEEL_CURVE = NoticeKind(
    "concrete.steel_curve",
    gettext_noop("The detail's S-N curve is one for structural steel, not reinforcement."),
)
_CORRODED = NoticeKind(
    "concrete.corroded",
    gettext_noop("Corrosion has taken %(loss)s of the steel, and raises its stress by %(rise)s."),
    loss=percent,
    rise=percent,
)
_CORROSION_LIMIT = NoticeKind(
    "concrete.corrosion_limit",
    gettext_noop(
        "By %d corrosion trebles the stress on the S-N curve. From then on the assessed damage is"
        " too low, and the member's static strength is in doubt well before."
    ),
)
_BARS_DIFFER = NoticeKind(
    "concrete.bars_differ",
    gettext_noop(
        "The corrosion is for bars of %(corroding)g mm, but the section has bars of %(section)g "
        "mm. Thinner bars lose their area faster."
    ),
)
_LOSS_NOT_USED = NoticeKind(
    "concrete.loss_not_used",
    gettext_noop(
        "The measured loss of %s is not used, and is more than the cover, mix and climate give. "
        "Find the corrosion from the measured loss instead."
    ),
    loss=percent,
)


@dataclass(frozen=True)
class CorrosionState:
    """The corrosion today, of the member in place.

    A cause that never starts corrosion has no age.
    """

    start_year: int
    chloride_age: float | None
    carbonation_age: float | None
    rate: float
    loss: float
    rise: float
    limit_year: int | None


def contribution(case: DetailInputs) -> Contribution:
    detail = case.detail
    rows = {name: getattr(detail, name, None) for name in _ROWS}
    inputs = {n: model_to_dict(row, exclude=["id", "detail"]) for n, row in rows.items() if row}
    if not inputs:
        return Contribution()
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
    steps += [
        Step(check.name, str(_against_limit(check)), check.note, check.code) for check in made
    ]
    failed = [
        _CHECK_FAILED(code=check.standard, name=check.title, value=_against_limit(check))
        for check in made
        if not check.passed
    ]
    unconfirmed = [f"{check.code}: {check.name}" for check in made if not check.confirmed]
    return Contribution(inputs, steps, [*failed, *design_warnings(detail, state)], unconfirmed)


def reasons_to_inspect(case: DetailInputs) -> list[Notice]:
    """Return the reasons to inspect the detail whatever its class."""
    section = getattr(case.detail, "concrete_section", None)
    checks = Checks(case, section).all() if section else []
    found = [_CONCRETE_CHECK(standard=check.standard) for check in checks if check.passed is False]
    if before_eb3(case.detail):
        found.append(_OLD_BARS())
    return list(dict.fromkeys(found))


def design_warnings(detail: Detail, state: CorrosionState | None) -> list[Notice]:
    """Return the warnings that are not failed checks."""
    section = getattr(detail, "concrete_section", None)
    found = stress.mismatches(section) if section else []
    if before_eb3(detail):
        found.append(_NEVER_CHECKED())
    elif section and not section.is_tendon and _grade_is_missing(detail):
        found.append(_GRADE_MISSING())
    own_curve = detail.curve.startswith(CustomCurve.PREFIX)
    if section and not own_curve and detail.sn_curve.material != "reinforcement":
        found.append(_STEEL_CURVE())
    found += _corrosion_conflicts(detail, state) if state else []
    if state and state.loss > 0:
        found.append(_CORRODED(loss=state.loss, rise=state.rise - 1))
    if state and state.limit_year:
        found.append(_CORROSION_LIMIT(year=state.limit_year))
    return found


def _corrosion_conflicts(detail: Detail, state: CorrosionState) -> list[Notice]:
    row, section = detail.corrosion, getattr(detail, "concrete_section", None)
    found: list[Notice] = []
    if row.basis != row.Basis.EXPOSURE:
        return found  # a measured loss sets the rate, whatever the diameter
    if section and not section.is_tendon and row.diameter != section.bar_diameter:
        found.append(_BARS_DIFFER(corroding=row.diameter, section=section.bar_diameter))
    if row.loss and row.loss / 100 > state.loss:
        found.append(_LOSS_NOT_USED(loss=row.loss / 100))
    return found


def before_eb3(detail: Detail) -> bool:
    return hasattr(detail, "concrete_design") and eb3.may_lack_fatigue_check(
        _design_year(detail), detail.concrete_design.grade
    )


def _design_year(detail: Detail) -> int:
    given = getattr(getattr(detail, "concrete_design", None), "designed", None)
    return given or detail.member.in_service.year - _YEARS_TO_BUILD


def _grade_is_missing(detail: Detail) -> bool:
    """Tell whether the steel grade is missing, where it decides if the bars were ever checked."""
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


def _against_limit(check: ConcreteCheck) -> Notice:
    value, limit = ((rounded(each or 0.0), check.unit) for each in (check.value, check.limit))
    return _VALUE_AND_LIMIT(value=value, limit=limit)
