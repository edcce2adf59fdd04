"""The list of design codes, and what a new code needs."""

import pytest
from django.apps import apps
from django.db.migrations.state import ModelState

from fatigue.assessment.cases import DetailCase
from fatigue.methods.codes import DESIGN_CODES, Calculation
from fatigue.methods.models import Method
from mechanics.life import Term
from tests.helpers.method_samples import NOW, loaded_detail


def test_each_method_has_one_calculation():
    assert sorted(code.method for code in DESIGN_CODES) == sorted(Method)


@pytest.mark.parametrize("model", ["MethodSettings", "HistoricalMethodSettings"])
def test_migrations_do_not_hold_the_list_of_methods(model):
    field = ModelState.from_model(apps.get_model("methods", model)).fields["method"]
    assert callable(field.deconstruct()[3]["choices"])


def test_a_code_needs_only_its_terms(db):
    class Minimal(Calculation):
        method = Method.BS5400

        def _terms(self):
            return [Term(self._ledger(), self._resistance(self._category("bs5400")))]

    case = DetailCase.of(loaded_detail(curve="en1993:90"), NOW)
    calculation = Minimal(case, case.method_settings)
    # Class D has N · σ³ = 1.52e12 (Afonso 2007, eq. 4.3), and there are 5e5 cycles of 100 MPa.
    assert calculation.life.life_used == pytest.approx(5e5 * 100**3 / 1.52e12, rel=2e-3)
    assert calculation.working().checks
