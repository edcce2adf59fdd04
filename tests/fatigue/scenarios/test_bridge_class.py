import pytest

from fatigue.assessment.cases import BridgeCase
from fatigue.scenarios.bridge_effects import compare
from fatigue.scenarios.changes import AlteredTraffic, ScenarioChanges
from tests.helpers.factories import make_detail
from tests.helpers.method_samples import loaded_detail
from tests.helpers.scenario_samples import START
from traffic.models import Stock

pytestmark = pytest.mark.django_db


def class_of(bridge):
    return compare(
        AlteredTraffic(BridgeCase(bridge), ScenarioChanges(START), Stock())
    ).inspection_class


def test_a_bridge_is_not_safe_when_a_detail_that_has_data_fails(bridge):
    loaded_detail(30, bridge=bridge)
    make_detail(bridge)
    assert class_of(bridge) == "safe"
    failing = {"mean_stress": "goodman", "ultimate_strength": 400, "dead_load_stress": 300}
    loaded_detail(200, mean=100, bridge=bridge, **failing)
    assert class_of(bridge) == "not_assessed"
