"""The steps, checks and warnings of a method's calculation."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from core.notices import Notice
from core.numbers import significant
from fatigue.common.contributions import Step


def quantity(value: float | None, unit: str = "") -> str:
    return f"{significant(value)} {unit}".strip()


@dataclass(frozen=True)
class Check:
    """A check that `value` ≤ `limit`. An exemption that is not met does not count as failed."""

    message: str  # the title in English, so that a stored warning can be read in any language
    value: float
    limit: float
    unit: str
    formula: str
    clause: str
    is_exemption: bool = False

    @property
    def title(self) -> str:
        return _(self.message)

    @property
    def passed(self) -> bool:
        return bool(self.value <= self.limit)

    @property
    def failed(self) -> bool:
        return not (self.passed or self.is_exemption)

    @property
    def verdict(self) -> str:
        if self.is_exemption:
            return _("Applies") if self.passed else _("Does not apply")
        return _("Met") if self.passed else _("Not met")

    @property
    def comparison(self) -> str:
        sign = "≤" if self.passed else ">"
        return f"{significant(self.value)} {sign} {quantity(self.limit, self.unit)}"


@dataclass
class Working:
    steps: list[Step] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)

    def step(
        self,
        title: str,
        value: float | str | None,
        unit: str = "",
        formula: str = "",
        clause: str = "",
    ) -> None:
        shown = value if isinstance(value, str) else quantity(value, unit)
        self.steps.append(Step(title, shown, formula, clause))

    def check(
        self, message: str, value: float, limit: float, unit: str, formula: str, clause: str
    ) -> None:
        self.checks.append(Check(message, value, limit, unit, formula, clause))

    def exemption(
        self, message: str, value: float, limit: float, unit: str, formula: str, clause: str
    ) -> None:
        self.checks.append(Check(message, value, limit, unit, formula, clause, is_exemption=True))
