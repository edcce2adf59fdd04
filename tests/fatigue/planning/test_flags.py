from fatigue.concrete.models import ConcreteDesign, ConcreteSection
from fatigue.planning.rules import add_months
from tests.helpers.inspection_samples import ago, inspect


def test_a_flag_that_was_met_does_not_hide_a_later_one(detail, planned, wait):
    design = ConcreteDesign.objects.create(detail=detail, designed=1960, grade="CA-50")
    inspect(detail.bridge, ago(0))
    assert planned().reason == "routine"
    wait(800)
    assert planned().reason == "routine"
    ConcreteSection.objects.create(
        **{"detail": detail, "height": 1500, "web_width": 600, "concrete_strength": 25},
        **{"bar_area": 9800, "bar_depth": 1400, "dead_moment": 1000},
    )
    design.live_moment_max = 4000
    design.save()
    due = add_months(ago(0), 12)
    assert (planned().reason, planned().due) == ("flagged", due)
    assert "is not met" in planned().explanation
    wait(100)
    assert planned().due == due
