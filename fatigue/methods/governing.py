"""Apply the method that the engineer chose for a detail's assessment."""

from typing import Any

from django.forms.models import model_to_dict

from core.i18n import gettext
from core.notices import Notice, NoticeKind, Severity, gettext_noop, rounded, texts
from core.numbers import significant, with_unit
from fatigue.common.contributions import Contribution, Step
from fatigue.inputs.detail_inputs import DetailInputs
from fatigue.methods.codes import Calculation, calculate
from fatigue.methods.models import Method
from mechanics.life import Term


def _method_name(key: str) -> str:
    return str(Method(key).label)


def _listed(checks: tuple[Notice, ...]) -> str:
    return "; ".join(texts(checks))


_CHECKS_FAILED = NoticeKind(
    "method.checks_failed",
    gettext_noop("Checks of %(method)s that are not met: %(checks)s."),
    Severity.ERROR,
    method=_method_name,
    checks=_listed,
)
_METHOD_CHECK = NoticeKind(
    "inspect.method_check", gettext_noop("a check of %s is not met"), method=_method_name
)
_CHECK = NoticeKind(
    "method.check",
    "%(title)s, %(value)s > %(limit)s",
    Severity.ERROR,
    title=gettext,
    value=significant,
    limit=with_unit,
)


def terms(case: DetailInputs) -> list[Term]:
    """Give the terms of damage, which add up. The first is that of direct stress."""
    return calculate(case).terms


def method_inputs(case: DetailInputs) -> dict[str, Any]:
    """Return the method's name and settings, which are known even where it gives no result."""
    return _inputs(calculate(case))


def _inputs(calculation: Calculation) -> dict[str, Any]:
    inputs = {"name": str(calculation.method.label)}
    if calculation.settings.pk:
        inputs |= model_to_dict(calculation.settings, exclude=["id", "detail"])
    return inputs


def contribution(case: DetailInputs) -> Contribution:
    """Give the method's name in `inputs["name"]`, its steps, and warnings of failed checks."""
    calculation = calculate(case)
    working, inputs = calculation.own_working(), _inputs(calculation)
    if calculation.method == Method.HOT_SPOT:
        spot = model_to_dict(case.detail.hot_spot, exclude=["id", "detail"])
        inputs |= {f"hot_spot_{field}": value for field, value in spot.items()}
    checks = [
        Step(check.title, check.verdict, f"{check.formula}: {check.comparison}", check.clause)
        for check in working.checks
    ]
    if failed := [
        _CHECK(title=each.message, value=float(each.value), limit=(rounded(each.limit), each.unit))
        for each in working.checks
        if each.failed
    ]:
        working.warnings.insert(0, _CHECKS_FAILED(method=calculation.method.value, checks=failed))
    return Contribution(inputs, working.steps + checks, working.warnings, working.unconfirmed)


def reasons_to_inspect(case: DetailInputs) -> list[Notice]:
    """Return the reasons to inspect the detail whatever its class."""
    calculation = calculate(case)
    failed = any(check.failed for check in calculation.own_working().checks)
    return [_METHOD_CHECK(method=calculation.method.value)] if failed else []
