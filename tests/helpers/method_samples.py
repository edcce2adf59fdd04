"""Details whose damage has a closed form, for the tests of the steel methods."""

from datetime import UTC, date, datetime

import pytest

from fatigue.assessment.cases import DetailCase
from fatigue.computed.models import StressModel
from fatigue.methods import comparison
from fatigue.methods.models import Method, MethodSettings
from fatigue.models import GivenSpectrum
from tests.helpers import factories
from traffic.models import Period, TrafficHistory

NOW = datetime(2020, 1, 1, tzinfo=UTC)


@pytest.fixture(autouse=True)
def _without_reliability(monkeypatch):
    """Import it where no test reads β: its job costs more than the assessment that it follows."""
    monkeypatch.setattr("fatigue.reliability.jobs.queue_if_due", lambda *arguments: None)


def loaded_detail(stress_range=100, yearly=10_000, mean=0, bridge=None, **fields):
    """In service since 1970, so half a million cycles by NOW."""
    detail = factories.make_detail(bridge, **fields)
    bins = [{"range": stress_range, "cycles": yearly, "mean": mean}]
    GivenSpectrum.objects.create(detail=detail, name="Test", bins=bins)
    return detail


def modelled_detail(span=5, tracks=1, **model):
    """Midspan of a simple span under the standard mix, without dynamic effects."""
    bridge = factories.make_bridge(opened=date(1970, 1, 1))
    history = TrafficHistory.objects.create(bridge=bridge, tracks=tracks)
    Period.objects.create(traffic_history=history, makeup="mix:standard")
    detail = factories.make_detail(bridge, ultimate_strength=400, yield_strength=235)
    model = {"section_modulus": 0.008, "dynamic_factor": "none", **model}
    StressModel.objects.create(detail=detail, span=span, **model)
    return detail


def result_of(detail, method, **settings):
    MethodSettings.objects.update_or_create(detail=detail, defaults=settings)
    return comparison.result(DetailCase.of(detail, NOW), Method(method))


def check_of(result, title):
    return next(check for check in result.working.checks if title in check.title)


def step_of(result, title):
    return next(step.value for step in result.working.steps if title in step.title)
