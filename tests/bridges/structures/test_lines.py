from dataclasses import replace

import pytest

from bridges.structures import lines, records
from bridges.structures.models import SolvedModel, StructuralModel
from core.errors import InputError
from tests.helpers import frame_samples as samples

HANGER = 1 / 23.2  # MPa for 1 kN on 232 cm²


def hanger(model):
    return lines.stress_lines(model, "V1", 0.5, "axis")[1].y.max()


@pytest.mark.parametrize("frame", [samples.eccentric(samples.truss()), samples.bridge()])
def test_records_give_back_the_frame(frame):
    assert records.to_frame(records.from_frame(frame)) == frame


def test_the_job_stores_lines_that_another_process_can_read(bridge, work, monkeypatch):
    model = samples.store(bridge)
    assert model.status == "stale"
    work()
    assert model.status == "solved"
    lines._solution.cache_clear()
    monkeypatch.delattr("mechanics.frames.solver.solve")
    assert hanger(model) == pytest.approx(HANGER)


def test_a_model_changed_behind_its_back_is_stale_and_never_gives_its_old_lines(bridge, work):
    model = samples.store(bridge)
    work()
    StructuralModel.objects.update(paths=[model.paths[0] | {"share": 0.5}])
    model.refresh_from_db()
    assert (model.status, model.solved) == ("stale", None)
    assert hanger(model) == pytest.approx(HANGER / 2)


def test_a_change_marks_the_bridge_stale(bridge, work):
    model = samples.store(bridge)
    work()
    bridge.refresh_from_db()
    before = bridge.revision
    model.set_springs(1e5)
    bridge.refresh_from_db()
    assert bridge.revision != before


def test_a_mechanism_fails_the_job_and_every_reading_with_its_place(bridge, work):
    model = samples.store(bridge)
    work()
    frame = model.frame
    model.set_frame(replace(frame, members=tuple(m for m in frame.members if m.name != "V3")))
    model.save()
    work(may_fail=True)
    assert "node L3 moves freely in y" in model.job.error
    assert model.status == "faulty"
    assert SolvedModel.objects.get().arrays is None
    with pytest.raises(InputError, match="node L3"):
        hanger(model)


def test_a_member_that_is_gone_is_named(bridge):
    with pytest.raises(InputError, match="no member X9"):
        lines.stress_lines(samples.store(bridge), "X9", 0.5, "top")
