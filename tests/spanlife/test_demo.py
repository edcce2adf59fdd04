from django.db.models import Max

from core.models import Job
from fatigue.common.classes import Class
from fatigue.models import Assessment
from spanlife import demo
from tests.helpers import factories
from tests.helpers.routes import pages_of_every_row


def test_the_demo_shows_every_class_and_all_its_tabs_open(db, work, client):
    assert demo.load()
    work()
    assert set(Job.objects.values_list("status", flat=True)) == {"done"}
    latest = Assessment.objects.values("bridge").annotate(last=Max("pk")).values("last")
    shown = Assessment.objects.filter(pk__in=latest).values_list("inspection_class", flat=True)
    assert set(shown) == set(Class.values)

    client.force_login(factories.make_user("admin"))
    for path in pages_of_every_row("bridges", "weighings", "vibration-analyses", "speed-sweeps"):
        assert client.get(path).status_code in (200, 302, 405), path
