"""A β at or under its target asks for a close inspection."""

from datetime import date

from bridges.inspections.models import Finding
from fatigue.planning.models import BridgeInterval
from fatigue.planning.rules import add_months
from fatigue.reliability.models import Reliability, ReliabilitySettings, beta_text
from tests.fatigue.cracks.support import ago, inspect, loaded, next_inspection, result


def test_it_is_due_within_a_year_and_then_the_updated_beta_sets_the_date(bridge, api, work):
    detail = loaded(bridge, 60, 3.5e4)
    settings = ReliabilitySettings.objects.create(detail=detail, target=1)
    BridgeInterval.objects.create(bridge=bridge, months=240)
    inspect(detail, 10, "visual")

    def planned():
        assert api.post(f"/api/v1/details/{detail.pk}/reliability/").status_code == 202
        work()
        row = next_inspection(api, bridge)
        assert not row["stale"]
        return row["reason"], date.fromisoformat(row["due"])

    assert planned()[0] == "routine"
    settings.target = Reliability.objects.get().beta + 0.01
    settings.save()
    assert planned() == ("reliability", add_months(ago(0), 12))
    assert Reliability.objects.get().detail.bridge.assessment.inspection_class == "safe"

    Finding.objects.create(inspection=inspect(detail, 0), detail=detail, kind="clear")
    due = planned()[1]
    update = result(api, detail)["beta_update"]
    assert update["in_plan"]
    assert add_months(ago(0), 12) < due == date.fromisoformat(update["due"])


def test_beta_has_two_decimals_and_is_never_rounded_up():
    shown = [beta_text(beta) for beta in (-0.05, -0.0412, 0.0049, 2.2999, 2.3, None)]
    assert shown == ["−0.05", "−0.05", "0.00", "2.29", "2.30", "–"]
