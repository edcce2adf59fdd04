"""A variable that the engineer has changed, beside the inputs that set its default."""

import math

import pytest

from tests.helpers.method_samples import loaded_detail


@pytest.fixture
def computed(api, work, settings):
    settings.SPANLIFE_HORIZON_YEARS = 2

    def compute(detail, **chosen):
        sent = api.post("/api/v1/reliability-settings/", {"detail": detail.pk, **chosen})
        assert sent.status_code == 201
        work()
        return api.get(f"/api/v1/details/{detail.pk}/reliability/").json()

    return compute


def test_a_deviation_alone_leaves_the_mean_curve_where_it_is(computed):
    """A lognormal with median 1 and σ(log₁₀ N) = 0.2 has this deviation."""
    variance = (0.2 * math.log(10)) ** 2
    deviation = math.sqrt(math.exp(variance) * math.expm1(variance))
    usual = computed(loaded_detail(below_knee="same"))
    found = computed(
        loaded_detail(below_knee="same"),
        scatter=0.65,
        variables={"endurance": {"deviation": deviation}},
    )
    assert (found["beta"], found["scatter"]) == pytest.approx((usual["beta"], 0.2), abs=1e-4)


@pytest.mark.parametrize(
    ("variables", "warned"),
    [({"corrosion_start": {"mean": 200}}, True), ({"corrosion_rate": {"deviation": 9}}, False)],
)
def test_variables_that_undo_a_measured_loss_warn(api, computed, monkeypatch, variables, warned):
    monkeypatch.setattr("fatigue.reliability.analysis.SCENARIOS", ())
    detail = loaded_detail(curve="en1992:bar")
    loss = {"basis": "measured", "loss": 30, "measured_on": "2020-01-01"}
    assert api.post("/api/v1/corrosion/", {"detail": detail.pk, **loss}).status_code == 201
    found = computed(detail, variables=variables, tolerance=20)
    assert ("less corrosion" in " ".join(found["warnings"])) == warned
