from dataclasses import replace

from fatigue.frames.models import Study
from mechanics.frames import generators
from mechanics.frames.sections import SteelSection
from tests.helpers import frame_samples as samples
from tests.traffic.support import make_history, make_period


def test_a_study_follows_the_number_of_tracks(bridge, work):
    """The model has a path for track 2, so a history without it leaves the members unassessed."""
    history = make_history(bridge, tracks=2, meeting_percent=0)
    make_period(history, track=1)
    closure = make_period(history, track=2, unit="closed", amount=None)
    frame = generators.beam([5], SteelSection("Girder", area=1, inertia=1, depth=3000))
    paths = (*frame.paths, replace(frame.paths[0], name="Second", track=2))
    Study.objects.create(model=samples.store(bridge, replace(frame, paths=paths)))

    def found():
        work()
        return Study.objects.get().result.summary["as_built"]["inspection_class"]

    assert found() == "safe"
    closure.delete()
    make_history(bridge, tracks=1)
    assert found() == "not_assessed"
