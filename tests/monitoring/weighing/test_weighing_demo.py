"""The demo's girder shares and its pair of lorries side by side are set in its simulation."""

import pytest
from django.urls import reverse

from monitoring.weighing.models import Calibration, Weighing
from spanlife.demo import lambari, weighing
from tests.helpers import factories
from traffic.wim.models import DataSet


def test_the_demo_calibrates_weighs_and_makes_a_data_set(site, work):
    bridge = factories.make_bridge(code=lambari.CODE, carries="road", synthetic=True)
    weighing.load()
    work()
    lane = Calibration.objects.get().lanes[0]
    assert lane["shares"] == pytest.approx([0.38, 0.33, 0.19, 0.10], abs=0.005)
    assert (Weighing.objects.get().flagged, DataSet.objects.get().contents.count) == (2, 119)
    assert "COST 323 class" in site.get(reverse("bridge-weighing", args=[bridge.pk])).text

    detail = factories.make_detail(bridge)
    url = reverse("stress-model-measured", args=[detail.pk])
    assert url in site.get(reverse("detail-model", args=[detail.pk])).text
    assert "Choose one of the sensors" in site.post(url, {"factor": 1}).text
    sensor = bridge.sensors.get(channel="G1").pk
    assert (
        "Measured with known" in site.post(url, {"sensor": sensor, "factor": 9}, follow=True).text
    )
