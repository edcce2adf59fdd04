"""Compare one detail under every method and every dynamic factor."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from core.names import local_name
from core.notices import NoticeKind, gettext_noop
from fatigue.assessment import assumed_values, short_records
from fatigue.assessment.cases import DetailCase
from fatigue.common.classes import Class
from fatigue.computed import lines
from fatigue.computed.sources import model_of, usable_factors
from fatigue.methods.codes import Calculation, calculate
from fatigue.methods.models import Method
from fatigue.methods.working import Working
from mechanics.curves import Curve
from mechanics.ledger import Origin
from mechanics.life import Life

_TIME_WITHOUT_DATA = NoticeKind(
    "method.time_without_data",
    gettext_noop("Part of the detail's life has no data, so the true damage is higher."),
)


@dataclass(frozen=True)
class MethodResult:
    """The result of one method or, in `obstacle`, the reason why it has none.

    The class is that of the calculation alone: an open crack overrules it in the assessment.
    """

    method: Method
    governs: bool
    obstacle: str = ""
    life: Life | None = None
    curve: Curve | None = None
    category_assumed: bool = False
    provisional: bool = False
    life_used: float | None = None
    damage: float | None = None
    ds805_index: float | None = None
    remaining_life_years: float | None = None
    inspection_class: Class = Class.NOT_ASSESSED
    working: Working = field(default_factory=Working)

    @property
    def failed_checks(self) -> int:
        return sum(check.failed for check in self.working.checks)

    @property
    def known_years(self) -> int:
        """How far ahead the loading is known."""
        return int(self.life.forecast_ends - self.life.ledger.service.now) if self.life else 0

    def get_inspection_class_display(self) -> str:
        return str(self.inspection_class.label)


@dataclass(frozen=True)
class FactorResult:
    """The damage so far by each method, if the stress model had this dynamic factor."""

    key: str
    name: str
    confirmed: bool
    lowest: float  # of its values for the trains that run
    highest: float
    in_use: bool
    damage: dict[Method, float | None]


def result(case: DetailCase, method: Method) -> MethodResult:
    governs = method == case.method_settings.method
    try:
        return _result(case, calculate(case, method), governs)
    except ValueError as error:
        return MethodResult(method, governs, str(error))


def by_method(case: DetailCase) -> list[MethodResult]:
    """Apply every method to a steel detail. Reinforcement has only its own curve."""
    steel = case.detail.sn_curve.material == "steel"
    governing = case.method_settings.method
    return [result(case, m) for m in Method if steel or m in (Method.MINER, governing)]


def by_dynamic_factor(case: DetailCase, results: list[MethodResult]) -> list[FactorResult]:
    """Compare the dynamic factors. The list is empty unless a stress model gives cycles."""
    model = model_of(case.detail)
    lives = {each.method: each.life for each in results if each.life}
    if model is None or not any(
        life.ledger.cover[Origin.COMPUTED].any() for life in lives.values()
    ):
        return []
    rows, flows = [], case.traffic.flows if case.traffic else ()
    for key in usable_factors(case.detail):
        in_use = key == model.dynamic_factor
        damage = {
            method: _damage(calculate(case, method, None if in_use else key)) for method in lives
        }
        response = lines.response(model, key)
        factor, values = response.dynamic_factor, [response.factor(flow) for flow in flows]
        rows.append(
            FactorResult(
                key,
                local_name(factor),
                factor.confirmed,
                min(values),
                max(values),
                in_use,
                damage,
            )
        )
    return rows


def _result(case: DetailCase, calculation: Calculation, governs: bool) -> MethodResult:
    life = calculation.life
    if not life.ledger.has_data:
        return MethodResult(calculation.method, governs, _("The detail has no stress cycles yet."))
    working = calculation.working()
    if life.uncovered_years:
        working.warnings.append(_TIME_WITHOUT_DATA())
    if shortfall := short_records.shortfall(case):
        working.warnings.append(shortfall)
    assumed = assumed_values.of_detail(case)
    working.warnings += assumed_values.warnings(assumed)
    provisional = bool(shortfall or assumed)
    return MethodResult(
        calculation.method,
        governs,
        life=life,
        curve=calculation.curve,
        category_assumed=calculation.category_assumed,
        provisional=provisional,
        life_used=life.life_used,
        damage=life.now(life.damage),
        ds805_index=life.now(life.index),
        remaining_life_years=life.remaining_years,
        inspection_class=Class(life.class_if(provisional=provisional)),
        working=working,
    )


def _damage(calculation: Calculation) -> float | None:
    try:
        return calculation.life.now(calculation.life.damage)
    except ValueError:  # a high factor can lift a mean to the ultimate strength
        return None
