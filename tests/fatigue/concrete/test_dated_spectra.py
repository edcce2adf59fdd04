"""Yearly spectra are for the steel as built, whatever their dates."""

from datetime import date

import pytest

from fatigue.assessment.cases import DetailCase
from fatigue.concrete.models import Corrosion
from fatigue.models import GivenSpectrum
from tests.helpers.factories import make_detail
from tests.helpers.inspection_samples import find
from tests.helpers.method_samples import NOW


@pytest.mark.parametrize("found", [None, 30, 40])
def test_splitting_a_spectrums_period_keeps_the_corrosion(db, found):
    def damage(*periods):
        detail = make_detail(curve="en1992:bar")
        for start, end in periods:
            bins = [{"range": 80, "cycles": 1e5}]
            GivenSpectrum.objects.create(detail=detail, name="A", bins=bins, start=start, end=end)
        day = date(2019, 1, 1)
        Corrosion.objects.create(detail=detail, basis="measured", loss=30, measured_on=day)
        if found:
            find(detail, day, "section_loss", section_loss=found)
        life = DetailCase.of(detail, NOW).life
        return life.now(life.damage)

    split = damage((None, date(2009, 12, 31)), (date(2010, 1, 1), None))
    assert split == pytest.approx(damage((None, None)))
