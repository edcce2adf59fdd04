"""The pages, the map and the PDF agree on when Routine is not green."""

from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from bridges.models import Bridge
from fatigue.actions.models import Action
from fatigue.alerts import logger_checks
from fatigue.computed.models import StressModel
from fatigue.filters import reserved, with_results
from fatigue.models import Assessment, GivenSpectrum
from fatigue.planning.models import NextInspection
from fatigue.programmes.exposures import ExposureReader
from fatigue.programmes.models import PriceList, RiskDoubt
from fatigue.reliability.models import Reliability
from fatigue.reports.records import AssessmentRecord, assessments
from fatigue.screening import jobs as screening_jobs
from mechanics.timeline import decimal_year
from monitoring.models import Logger
from tests.fatigue.screening.test_estimates import GIRDER
from tests.helpers.factories import make_bridge, make_detail
from tests.helpers.inspection_samples import ago, repair


def routine(detail):
    GivenSpectrum.objects.create(detail=detail, name="Given", bins=[{"range": 5, "cycles": 1e5}])
    return detail


def is_reserved(site, detail):
    """Give the one answer for the bridge and the one for the detail, or fail if places differ."""
    record = AssessmentRecord(assessments().get(current_for=detail.bridge))
    assert record.assessment.inspection_class == "safe"
    (of_bridge,) = {
        "verdict reserved" in site.get(detail.bridge.get_absolute_url()).text,
        '<tr class="reserved">' in site.get("/").text,
        with_results(Bridge.objects.all()).filter(reserved()).exists(),
        record.is_reserved(),
    }
    (of_detail,) = {
        "verdict reserved" in site.get(detail.get_absolute_url()).text,
        record.is_reserved(record.details[0]),
    }
    return of_bridge, of_detail


def late_logger(detail, work):
    since = timezone.now() - timedelta(days=1)
    Logger.objects.create(bridge=detail.bridge, name="N", first_seen=since, period_minutes=10)
    logger_checks.check()


def planned_repair(detail, work):
    repair(detail, ago(-400))
    work()


CAUSES = {
    "nothing": lambda *_: None,
    "alert": late_logger,
    "planned repair": planned_repair,
    "failed upload": lambda *_: Assessment.objects.update(failed_uploads=1),
    "old version": lambda *_: Assessment.objects.update(software_version="1.0.0"),
    "overdue": lambda *_: NextInspection.objects.update(due=ago(5)),
    "low beta": lambda *_: Reliability.objects.update(target_year=2000),
}


@pytest.mark.parametrize("cause", CAUSES)
def test_all_places_agree(site, detail, work, cause):
    routine(detail)
    work()
    CAUSES[cause](detail, work)
    assert is_reserved(site, detail) == (cause != "nothing",) * 2


@pytest.mark.parametrize("way", ["detail", "confirmation"])
def test_a_main_girder_alone_does_not_clear_a_floor_that_screens_high(api, site, work, way):
    bridge = make_bridge(**GIRDER | {"floor_beams": True, "passages_per_day": 9000})
    url = f"/api/v1/bridges/{bridge.pk}/"
    work()
    action = Action.objects.get(kind="assess")
    girder = routine(make_detail(bridge))
    StressModel.objects.create(detail=girder, span=19.8, section_modulus=3)

    def state():
        work()
        screening_jobs.periodic()
        assert not screening_jobs.is_under_way()
        report = api.get(f"{url}report/").json()
        action.refresh_from_db()
        edges = np.array([decimal_year(timezone.now()), timezone.now().year + 1.0])
        reader = ExposureReader(PriceList(), timezone.now(), edges)
        (at_risk,) = reader.read(Bridge.objects.all())
        (is_told,) = {
            RiskDoubt.SCREENED in at_risk.doubts,
            report["floor_not_assessed"],
            "floor system is not assessed" in report["headline"],
            "floor system is not assessed" in site.get(bridge.get_absolute_url()).text,
            is_reserved(site, girder)[0],
        }
        return is_told, report["screening"]["rank"], action.state

    assert state() == (True, 1, "open")
    if way == "detail":
        StressModel.objects.create(detail=routine(make_detail(bridge)), span=4, section_modulus=3)
    else:
        assert api.patch(url, {"model_complete": True}, format="json").status_code == 200
    assert state() == (False, None, "done")
