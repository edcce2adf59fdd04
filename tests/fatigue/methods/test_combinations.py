"""Settings that disagree. Expected values are closed forms from each code's constants."""

import numpy as np
import pytest

from core.notices import sentences
from fatigue.assessment.cases import DetailCase
from mechanics.cycles import Cycles
from mechanics.ledger import Measured
from monitoring.spectra.measured_cycles import MeasuredDetail
from tests.helpers.method_samples import check_of, loaded_detail, modelled_detail, result_of

pytestmark = pytest.mark.django_db

WEB = {"position": 0.5, "with_shear": True, "first_moment": 0.004, "inertia": 0.002}


@pytest.mark.parametrize(("method", "slope"), [("eurocode", 3), ("ds805", 3.75)])
def test_the_name_of_a_users_curve_does_not_make_it_a_codes_rivets(api, method, slope):
    curve = {"name": "Old rivets", "slug": "riveted-1890", "reference_range": 50, "slope": 3}
    assert api.post("/api/v1/custom-curves/", curve).status_code == 201
    result = result_of(loaded_detail(curve="custom:riveted-1890"), method)
    assert result.damage == pytest.approx(5e5 / 2e6 * 2**slope)
    assert result.category_assumed


def test_a_category_that_outlasts_a_weaker_curve_of_the_same_code_warns():
    def warnings(curve):
        detail = loaded_detail(curve=curve)
        return result_of(detail, "eurocode", eurocode_category="en1993:90").working.warnings

    assert not warnings("en1993:90") + warnings("en1993:100") + warnings("bs5400:F")
    assert "stronger than the detail's own" in sentences(warnings("en1993:50"))


def test_a_little_shear_in_the_throat_does_not_displace_the_models():
    detail = modelled_detail(thickness=6, **WEB)
    without = result_of(detail, "eurocode", weld_normal=1)
    little = result_of(detail, "eurocode", weld_along=0.01)
    assert little.damage == pytest.approx(without.damage)
    for title in ("Shear range", "λ method in shear"):
        assert check_of(little, title).value == pytest.approx(check_of(without, title).value)
    assert result_of(detail, "eurocode", weld_along=10).damage > without.damage


def test_shear_just_below_the_cut_off_counts_in_the_index():
    """36 MPa is under the cut-off of 36.6, and g/r lifts it above. 3.6 MPa does nothing."""
    throat = {"eurocode_category": "en1993:36", "weld_normal": 0.1, "weld_along": 1}
    result = result_of(loaded_detail(36, yearly=1e6), "eurocode", **throat)
    factor = 1.15 * (2.65 - (50 / 30) ** 0.2) / 10**0.08
    assert result.ds805_index == pytest.approx(5e7 / 2e6 * (factor * 36 / 80) ** 5)
    # The index sets no class on a Eurocode curve.
    assert (result.damage, result.inspection_class) == (0, "safe")


def test_one_recording_does_not_make_a_computed_life_measured(monkeypatch):
    hour = Measured(2019.5, 3600, 0, Cycles(*np.array([[50.0], [0.0], [1.0]])))
    measured = MeasuredDetail(pieces=[hour])
    monkeypatch.setattr(DetailCase, "measured", measured)
    result = result_of(modelled_detail(), "aashto", aashto_analysis="measured")
    assert "it is computed" in sentences(result.working.warnings)
    scaled = result_of(modelled_detail(stress_ratio=0.9), "aashto", aashto_analysis="measured")
    assert "it is computed" not in sentences(scaled.working.warnings)
