from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatigue.assessment.cases import DetailCase
from fatigue.assessment.detail_assessment import assess_detail
from fatigue.concrete.models import Corrosion
from fatigue.inputs import section_loss
from mechanics.cycles import Cycles
from mechanics.ledger import Measured, Service
from tests.helpers.inspection_samples import find, load, repair

DAY = date(2020, 1, 1)


def level(detail, year, **options):
    ledger = DetailCase.of(detail, horizon_years=2).ledger(**options)
    return float(ledger.service.stress_level(year))


def damage(detail, start, end):
    case = DetailCase.of(detail, horizon_years=2)
    return case.resistance.damage(case.ledger().cycles_between(start, end))


def test_damage_follows_the_closed_form(detail):
    load(detail, 1000)
    sound = damage(detail, 1970, 2020)
    find(detail, DAY, "section_loss", section_loss=20)
    # On slope 3, the mean of (1 − 0.2·x)⁻³ from 0 to 1 is (0.8⁻² − 1) / 0.4.
    assert damage(detail, 1970, 2020) / sound == pytest.approx((0.8**-2 - 1) / 0.4, rel=1e-3)
    assert damage(detail, 2020, 2021) / (sound / 50) == pytest.approx(0.8**-3)
    result = assess_detail(DetailCase.of(detail, horizon_years=2))
    assert any("multiplied by 1.25" in str(warning) for warning in result.warnings)


def test_a_late_spectrum_and_a_gauge_describe_the_sound_section(detail):
    load(detail, 1000, start=date(2022, 1, 1))
    sound = damage(detail, 2022, 2023)
    find(detail, DAY, "section_loss", section_loss=20)
    assert damage(detail, 2022, 2023) / sound == pytest.approx(0.8**-3)
    service = Service(1970, 2025, 2030)
    piece = Measured(2024, 60, 0, Cycles.of([80.0], [1.0]))
    (felt,) = section_loss.stress_rise([(DAY, 0.2)], service, service).of_measured([piece])
    assert felt.cycles.max_range == pytest.approx(100)


def test_a_replacement_on_the_same_day_brings_the_section_back(detail):
    find(detail, DAY, "section_loss", section_loss=20)
    repair(detail, DAY)
    assert (level(detail, 2019.99), level(detail, 2021)) == pytest.approx((1.25, 1))
    assert not assess_detail(DetailCase.of(detail, horizon_years=2)).warnings


@pytest.mark.parametrize("found", [5, 40])
def test_the_greater_of_corrosion_and_measurement_counts_once(detail, found):
    Corrosion.objects.create(detail=detail, diameter=20, basis="measured", measured_on=DAY, loss=20)
    modelled = level(detail, 2020)
    find(detail, DAY, "section_loss", section_loss=found)
    expected = max(modelled, 1 / (1 - found / 100))
    assert level(detail, 2020) == pytest.approx(expected)
    assert level(detail, 2020, corrosion=False) == pytest.approx(expected / modelled)


@given(
    st.lists(st.tuples(st.dates(date(1965, 1, 1), date(2024, 1, 1)), st.floats(0, 0.9)), min_size=1)
)
def test_the_stress_never_falls_and_ends_at_the_greatest_loss(losses):
    service = Service(1970, 2025, 2030)
    rise = section_loss.stress_rise(losses, service, service)
    levels = rise.service.stress_level(np.arange(1970.0, 2030))
    assert (np.diff(levels) >= -1e-9).all()
    assert levels[-1] == pytest.approx(1 / (1 - max(share for _, share in losses)))
