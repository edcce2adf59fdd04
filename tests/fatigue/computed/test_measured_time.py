"""The measured ratio sets a recording against the trains of all its days."""

import pytest

from fatigue.computed import comparison
from fatigue.computed.models import StressModel
from mechanics.cycles import Cycles
from mechanics.ledger import Measured
from mechanics.timeline import SECONDS_PER_YEAR
from tests.fatigue.computed.support import case_of, flow


@pytest.mark.parametrize(
    ("before", "after", "idle"), [(1000, 0, 0), (1000, 0, 0.75), (1000, 200, 0), (0, 1000, 0)]
)
def test_a_change_of_traffic_in_a_recording_is_no_error_of_the_model(detail, before, after, idle):
    """The gauge sees exactly the model's 100 MPa for each train that the history states."""
    StressModel.objects.create(
        detail=detail, span=10, section_modulus=0.0025, dynamic_factor="none"
    )
    case = case_of(
        detail,
        flow(a_year=before, years=(1970, 2015.02)),
        flow(a_year=after, years=(2015.02, 2200)),
    )
    seen = Cycles.of(100, 0.02 * before + 0.06 * after)
    piece = Measured(2015, 0.08 * SECONDS_PER_YEAR, 0, seen, idle=idle)
    case.bridge_case.measured = {detail.pk: type("Seen", (), {"pieces": [piece]})}
    assert comparison.compare(case).ratio == pytest.approx(1)
