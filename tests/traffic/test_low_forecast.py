import pytest

from tests.traffic.support import in_year, make_history, make_period
from traffic.flows import for_bridge


@pytest.mark.parametrize("year", [2018, 2030])
def test_a_small_last_period_long_after_the_others_is_pointed_out(bridge, year):
    """One train a day, against (4 × 50 + 1) / 5 in the last five stated years, is 2.5 %."""
    history = make_history(bridge)
    make_period(history, None, 2010, amount=50)
    make_period(history, year, year, amount=1)
    traffic = for_bridge(bridge, 2100.0, 2020.0)
    assert in_year(traffic.passages, 2040) == pytest.approx(365)
    assert any("The forecast starts from only 2.4" in str(text) for text in traffic.warnings)
