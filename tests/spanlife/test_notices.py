"""Warnings are stored as codes, and read in the reader's language. The signals are synthetic."""

import io
import re
import subprocess
import sys
import zipfile
from datetime import date

import pytest
from django.utils import translation

from core.notices import KINDS, LOADERS, TEXT, for_api
from fatigue.models import Approval, Assessment, DetailAssessment
from fatigue.planning.flag_rules import days_flagged, flag_key
from fatigue.reports.comparison import _lacking
from fatigue.reports.models import Annex
from fatigue.reports.records import AssessmentRecord
from monitoring.counting.without_database import Request, count_file
from monitoring.models import Tally
from monitoring.readers import ReadOptions
from monitoring.spectra.measured_cycles import measured
from tests.fatigue.reports.support import words
from tests.helpers.support import ROOT
from tests.monitoring import loggers

PORTUGUESE = {"Accept-Language": "pt-BR"}
LANGUAGES = ["en-gb", "pt-br"]


@pytest.fixture(autouse=True, scope="module")
def _every_kind():
    for load in LOADERS:
        load()


@pytest.fixture(autouse=True)
def _back_to_english():
    """A request leaves its language active in the thread."""
    yield
    translation.deactivate()


def spiked(start=0):
    values = loggers.stress(360)
    values[85] = 900
    return loggers.csv({"G": values}, start)


def test_the_manual_lists_every_code_and_each_is_known_to_a_new_process():
    """A new process has imported only what a worker has, and must be able to word every code."""
    script = [sys.executable, "-m", "docs.scripts.notice_codes", "--print"]
    fresh = subprocess.run(script, check=True, capture_output=True, cwd=ROOT).stdout.decode()
    page = (ROOT / "docs/reference/notices.md").read_text(encoding="utf-8")
    assert page == fresh, "Run python -m docs.scripts.notice_codes"
    declared = [
        code
        for package in ("core", "bridges", "traffic", "monitoring", "fatigue", "spanlife")
        for path in (ROOT / package).rglob("*.py")
        for code in re.findall(
            r'^(?:\w+ =| +"\w+":) NoticeKind\(\s*"(.+?)"', path.read_text("utf-8"), re.M
        )
    ]
    listed = re.findall(r"^\| `(.+?)` \| (?:info|warning|error) \|", page, re.M)
    assert sorted(declared) == listed


def test_a_warning_stored_in_english_reads_in_portuguese(api, site, detail, work):
    loggers.gauge(detail)
    posted = loggers.post(api, detail.bridge, spiked())
    work()
    address = f"/api/v1/bridges/{detail.bridge.pk}/report"

    def spikes(notices):
        return next(each for each in notices if each["code"] == "signal.spikes")

    english = spikes(api.get(f"{address}/").json()["details"][0]["notices"])
    row = api.get(f"{address}/", headers=PORTUGUESE).json()["details"][0]
    portuguese = spikes(row["notices"])
    assert english["text"] == "log.csv: G: Spikes: 1, the first at 2024-03-15 00:14:10 UTC."
    assert portuguese | {"text": ""} == english | {"text": ""}
    assert row["warnings"] == [each["text"] for each in row["notices"]]
    recording = api.get(f"/api/v1/recordings/{posted['id']}/", headers=PORTUGUESE).json()
    for text in (
        portuguese["text"],
        spikes(recording["channels"][0]["notices"])["text"],
        site.get(detail.get_absolute_url(), headers=PORTUGUESE).text,
        words(api.get(f"{address}.pdf", headers=PORTUGUESE).getvalue()),
    ):
        assert "Picos espúrios: 1" in text
        assert "Spikes" not in text


@pytest.mark.parametrize("language", LANGUAGES)
def test_repeated_faults_are_grouped_alike_in_each_language(language, settings, api, detail, work):
    settings.LANGUAGE_CODE = language
    loggers.gauge(detail)
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for hour in range(5):
            archive.writestr(f"{hour}.csv", spiked(3600 * hour))
    loggers.post(api, detail.bridge, content.getvalue(), "hours.zip")
    loggers.post(api, detail.bridge, spiked(3600 * 5))
    work()
    kind = KINDS["signal.spikes"]
    assert sum(each.kind is kind for each in Tally.objects.first().warnings) == 3
    (line,) = (each for each in measured([detail])[detail.pk].warnings if each.kind is kind)
    assert (line.subjects, line.sequel.values) == (("log.csv", "G"), {"count": 1})


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_file_without_times_says_that_its_rows_stand_for_seconds(language, tmp_path):
    path = tmp_path / "rows.csv"
    path.write_text("G (MPa)\n1\n9\nNaN\n2\n8\n")
    with translation.override(language):
        (channel,) = count_file(path, Request(), ReadOptions()).channels
    codes = [each.code for each in channel.warnings]
    assert codes == ["signal.invalid_samples", "count.rows_as_seconds"]


def test_the_texts_that_1_0_0_stored_still_show(api, site, detail, work):
    work()
    DetailAssessment.objects.update(warnings=["An old warning of 5 %."])
    Assessment.objects.update(failed_uploads=1, upload_warning="An old upload failed.")
    report = api.get(f"/api/v1/bridges/{detail.bridge.pk}/report/", headers=PORTUGUESE).json()
    assert report["upload_warning"] == "An old upload failed."
    assert report["details"][0]["warnings"] == ["An old warning of 5 %."]
    assert report["details"][0]["notices"][0]["code"] == "text"
    assert "An old warning of 5 %." in site.get(detail.get_absolute_url()).text


def test_many_old_texts_do_not_flood_an_assessment(api, detail, work):
    loggers.gauge(detail)
    loggers.post(api, detail.bridge, spiked())
    work()
    Tally.objects.update(warnings=[f"Gaps: {count}." for count in range(20)])
    found = measured([detail])[detail.pk].warnings
    assert sum(each.kind is TEXT for each in found) == 12
    assert found[-1] == KINDS["recording.more_warnings"](count=8)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_day_of_a_flag_carries_over_from_its_old_key(language):
    old, new = (KINDS["inspect.concrete_check"](standard=each) for each in ("NBR 6118", "EN 1992"))
    then, today = date(2020, 1, 1), date(2025, 1, 1)
    with translation.override(language):
        before = {f"flagged: {old}": then}
    assert days_flagged([old, new], before, today) == {old: then, new: today}
    with translation.override(language):
        assert flag_key(old) == "flagged: inspect.concrete_check:NBR 6118"
        assert days_flagged([old], {flag_key(old): then}, today) == {old: then}


def test_a_warning_that_only_gained_its_code_is_not_new():
    same, other = KINDS["inspection.open_crack"](), KINDS["assessment.no_damage"]()
    with translation.override("pt-br"):
        old = [TEXT(text=str(same))]
    assert (_lacking([same, other], old), _lacking(old, [same, other])) == ([other], [])


def test_an_approval_keeps_the_codes_of_crack_growth_and_the_texts_of_1_0_0(engineer, detail, work):
    work()
    approval = Approval.objects.create(assessment=Assessment.objects.get(), user=engineer)
    warning = KINDS["crack.faster_than_model"](speed=2.5).about("C1")
    cracks = {"1": for_api([warning]), "2": {"warnings": ["An old text."]}}
    Annex.objects.create(approval=approval, figures={"cracks": cracks})
    record = AssessmentRecord(Assessment.objects.get())
    with translation.override("pt-br"):
        assert record.annexed("cracks", 1)["warnings"] == [str(warning)]
        assert "2,50" in str(warning)
        assert record.annexed("cracks", 2)["warnings"] == ["An old text."]
