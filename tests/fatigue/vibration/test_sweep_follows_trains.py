import pytest

from tests.traffic.support import make_train, make_wagon

URL = "/api/v1/speed-sweeps/"
SPAN = {"span": 15, "frequency": 6, "damping": 2, "mass": 10, "section_modulus": 0.05}


@pytest.fixture
def swept(api, work, bridge):
    wagon = make_wagon()
    train = make_train(wagon, count=2)
    train.parts = train.parts[1:]
    train.save()
    fields = {"trains": [train.key], "slowest": 100, "fastest": 105, **SPAN}
    sweep = api.post(URL, {"bridge": bridge.pk, "name": "Own train", **fields}).json()

    def result():
        work(may_fail=True)
        return api.get(f"{URL}{sweep['id']}/result/")

    return wagon, train, result


def test_a_sweep_runs_again_when_its_vehicle_or_train_changes(swept):
    """Acceleration is linear in the load."""
    wagon, train, result = swept

    def acceleration():
        return result().json()["trains"][0]["max_acceleration"]

    before = acceleration()
    wagon.loads = [300] * 4
    wagon.save()
    assert acceleration() == pytest.approx(1.5 * before)
    train.parts[0]["payload"] = 20
    train.save()
    assert acceleration() == pytest.approx(0.5 * before)
