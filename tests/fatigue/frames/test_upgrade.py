"""After an upgrade, nothing rests on the solution that the older version stored."""

from dataclasses import replace

import pytest

from bridges.structures import lines
from bridges.structures.models import SolvedModel
from core.jobs.worker import run_periodic
from fatigue.computed.models import StressModel
from fatigue.frames.models import Study, StudyResult
from fatigue.models import Assessment
from mechanics.frames.solver import solve
from tests.helpers import frame_samples
from tests.mechanics.frames.test_axes import portal
from traffic.models import Period, TrafficHistory


def test_a_leaning_post_gets_its_corrected_damage_unasked(bridge, detail, work):
    upright = portal()
    top = replace(upright.nodes[1], z=0.002)
    frame = replace(upright, nodes=(upright.nodes[0], top, *upright.nodes[2:]))
    history = TrafficHistory.objects.create(bridge=bridge)
    daily = {"unit": "trains_per_day", "amount": 50}
    Period.objects.create(traffic_history=history, makeup="hslm:A10", speed=100, **daily)
    model = frame_samples.store(bridge, frame)
    point = {"frame_member": "left", "frame_position": 1}
    StressModel.objects.create(detail=detail, structure="frame", frame=model, **point)
    Study.objects.create(model=model)
    work()
    correct = Assessment.objects.get(current_for=bridge).damage
    assert correct > 0

    # 1.0.0 turned the web of a post that leans across the bridge by a quarter turn.
    turned = tuple(replace(m, rotation=90) if m.name == "left" else m for m in frame.members)
    wrong = lines.pack(solve(replace(frame, members=turned)))
    SolvedModel.objects.update(
        digest=model.digest_in("1.0.0"), software_version="1.0.0", arrays=wrong
    )
    Assessment.objects.update(software_version="1.0.0", damage=0)
    StudyResult.objects.update(digest="of 1.0.0")
    lines._solution.cache_clear()
    assert model.status == "stale"

    run_periodic()
    work()
    assert model.status == "solved"
    assert bytes(SolvedModel.objects.get().arrays) != wrong
    assert Assessment.objects.get(current_for=bridge).damage == pytest.approx(correct, rel=1e-4)
    assert not Study.objects.get().stale
