"""Expected frequencies and damping are those that the records were simulated with."""

import io

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from bridges.models import Detail
from bridges.structures.models import StructuralModel
from fatigue.assessment.cases import DetailCase
from fatigue.computed import lines
from fatigue.computed.models import StressModel
from fatigue.vibration import jobs, reading
from fatigue.vibration.models import Analysis, SpringFit, Sweep
from mechanics.frames import generators
from mechanics.frames.sections import GRAVITY, SteelSection
from mechanics.vibration import moving
from tests.helpers import factories
from tests.helpers.browser import press, visit
from traffic.models import Period, TrafficHistory

pytestmark = pytest.mark.usefixtures("_without_beta")

SPAN = {"span": 20, "frequency": 4, "damping": 1, "mass": 15, "section_modulus": 0.2}
SPEEDS = {"slowest": 350, "fastest": 420, "step": 10}


def record(heading="mid (g)", amplitude=0.05):
    t, omega = np.arange(3000) / 100, 2 * np.pi * 5
    noise = 2e-4 * np.random.default_rng(0).standard_normal(len(t))
    decay = amplitude * np.exp(-0.01 * omega * np.abs(t - 5)) * np.cos(omega * t) * (t >= 5)
    text = io.BytesIO()
    rows = np.column_stack((t, decay + noise))
    np.savetxt(text, rows, "%.6f", ",", header=f"time (s),{heading}", comments="")
    return SimpleUploadedFile("deck.csv", text.getvalue())


@pytest.fixture
def analyse(api, bridge, work):
    def run(file, **fields):
        given = {"bridge": bridge.pk, "file": file, **fields}
        made = api.post("/api/v1/vibration-analyses/", given, format="multipart")
        assert made.status_code == 201, made.data
        work(may_fail=True)
        return f"/api/v1/vibration-analyses/{made.data['id']}/"

    return run


@pytest.fixture
def frame(bridge):
    """5.5536 Hz by the closed form."""
    section = SteelSection("girder", area=0.5, inertia=0.1, depth=1500, modulus=200_000)
    model = StructuralModel(bridge=bridge, name="Girder")
    model.set_frame(generators.beam([20], section, load=10 * GRAVITY - section.weight))
    model.save()
    return model


@pytest.fixture
def model(detail):
    return StressModel.objects.create(detail=detail, span=20, section_modulus=0.2)


def test_a_record_is_compared_with_the_frame_and_feeds_the_factor(api, analyse, frame, model):
    url = analyse(record())
    result = api.get(f"{url}result/").data
    (mode,) = result["modes"]
    assert mode["frequency"] == pytest.approx(5, rel=0.005)
    assert mode["damping"] == pytest.approx(1, rel=0.2)
    (channel,) = result["channels"]
    assert channel["peak_acceleration"] == pytest.approx(0.05 * 9.80665, rel=0.03)
    assert channel["peak_velocity"] == pytest.approx(490 / (10 * np.pi), rel=0.1)
    assert result["comparison"][0]["difference"] == pytest.approx(11.07, abs=0.3)
    assert Analysis.objects.get().recording.state == "counted"

    assert api.post(f"{url}apply/", {"stress_models": [model.pk]}).status_code == 200
    model.refresh_from_db()
    assert (model.dynamic_factor, model.frequency) == ("en1991:annex-c", pytest.approx(5, 0.005))
    other = StressModel.objects.create(detail=factories.make_detail(), span=5, section_modulus=1)
    assert api.post(f"{url}apply/", {"stress_models": [other.pk]}).status_code == 400


def test_an_unknown_unit_is_asked_for(api, analyse, work):
    url = analyse(record("mid"))
    assert "unit of mid is not known" in api.get(url).data["error"]
    assert api.patch(url, {"unit": "mm/s2"}).data["status"] == "running"
    work()
    peak = api.get(f"{url}result/").data["channels"][0]["peak_acceleration"]
    assert peak == pytest.approx(5e-5, rel=0.03)


@pytest.mark.parametrize(
    ("heading", "fields", "message"),
    [
        ("mid (MPa)", {"unit": "g"}, "no channel of acceleration"),
        ("mid (g)", {"channels": ["end"]}, "no channel “end”"),
        ("mid (g)", {"skip": 100}, "0 unbroken samples"),
    ],
)
def test_what_cannot_be_analysed_says_why(api, analyse, heading, fields, message):
    found = api.get(analyse(record(heading), **fields)).data
    assert found["status"] == "failed"
    assert message in found["error"]


def test_noise_gives_no_number(api, site, analyse, model):
    url = analyse(record(amplitude=0))
    assert api.get(f"{url}result/").data["modes"] == []
    assert api.post(f"{url}apply/", {"stress_models": [model.pk]}).status_code == 400
    assert "no clear mode" in site.get(Analysis.objects.get().get_absolute_url()).text


def test_an_edit_without_a_record_is_refused(site, analyse):
    analyse(record())
    page = site.post(reverse("vibration-analysis-edit", args=[Analysis.objects.get().pk]), {})
    assert "Choose a file or a recording" in page.text


def test_a_long_record_is_cut_and_says_so(api, analyse, monkeypatch):
    monkeypatch.setattr(reading, "_MOST_SAMPLES", 2000)
    result = api.get(f"{analyse(record())}result/").data
    assert result["seconds"] == pytest.approx(20)
    assert any("The rest starts at 20 s" in note for note in result["notes"])


def test_springs_give_the_model_the_measured_frequency(api, site, bridge, frame, work):
    given = {"bridge": bridge.pk, "model": frame.pk}
    made = [api.post("/api/v1/spring-fits/", given | {"frequency": f}) for f in (5, 6, 4)]
    soft, high, other = (f"/api/v1/spring-fits/{each.data['id']}/" for each in made)
    work()
    assert "No spring can reach" in api.get(high).data["result"]["reason"]
    assert api.post(f"{high}apply/").status_code == 400
    assert api.post(f"{soft}apply/").data["applied"]
    work()
    frame.refresh_from_db()
    assert frame.solved.first_vertical_frequency == pytest.approx(5, rel=1e-3)
    assert api.post(f"{other}apply/").status_code == 400  # the model has changed
    assert "In the model" in site.get(SpringFit.objects.first().get_absolute_url()).text


def test_resonance_reaches_the_ledger(api, bridge, detail, model, work, monkeypatch):
    history = TrafficHistory.objects.create(bridge=bridge)
    daily = {"unit": "trains_per_day", "amount": 10}
    Period.objects.create(traffic_history=history, makeup="hslm:A10", speed=388.8, **daily)
    given = {"bridge": bridge.pk, "name": "Fast", "trains": ["hslm:A10"], **SPAN, **SPEEDS}
    url = f"/api/v1/speed-sweeps/{api.post('/api/v1/speed-sweeps/', given).data['id']}/"
    work()
    (train,) = api.get(f"{url}result/").data["trains"]
    (peak,) = train["resonances"]
    assert peak["speed"] == pytest.approx(3.6 * 4 * 27, rel=0.01)

    calls, motion = [], moving.motion
    monkeypatch.setattr(moving, "motion", lambda *given: calls.append(1) or motion(*given))
    assert api.post(f"{url}apply/", {"stress_models": [model.pk]}).status_code == 200
    work()
    case = DetailCase.of(Detail.objects.get(pk=detail.pk))
    largest = max(block.cycles.max_range for block in case.ledger().blocks)
    assert largest > 2 * train["static_range"]
    # φ″ = 0.56·exp(−4) for 20 m and 4 Hz.
    tuned = train["stress_ranges"][train["speeds"].index(388.8)]
    assert largest == pytest.approx(tuned * (1 + 0.14 * np.exp(-4)), rel=2e-3)
    assert len(calls) == 1


@pytest.mark.parametrize(
    "fields", [{"trains": ["en1991:lm71"]}, {"trains": ["x"]}, {"fastest": 50}, {"step": 0.5}]
)
def test_a_bad_sweep_is_refused(api, bridge, fields):
    refused = api.post(
        "/api/v1/speed-sweeps/", {"bridge": bridge.pk, "name": "S", **SPAN, **fields}
    )
    assert refused.status_code == 400
    assert next(iter(fields)) in str(refused.data)


def test_modal_analysis_needs_a_simple_span_and_its_damping(model):
    model.dynamic_factor, model.frequency = "modal", 5
    assert set(lines.faults(model)) == {"damping"}
    model.structure, model.position, model.damping = "fixed", 10, 1
    assert set(lines.faults(model)) == {"dynamic_factor"}


def test_the_shear_of_a_web_cannot_count_twice(detail, frame):
    point = {"frame": frame, "frame_member": frame.members[0]["name"], "frame_fibre": "web"}
    model = StressModel(detail=detail, structure="frame", with_shear=True, **point)
    assert "twice" in lines.faults(model)["with_shear"]


def test_other_lines_and_viewers_are_kept_out(api_for, analyse, bridge, model):
    url = analyse(record())
    stranger = api_for(factories.make_user(lines=[factories.make_line()]))
    assert stranger.get(f"{url}result/").status_code == 404
    viewer = api_for(factories.make_user("viewer"))
    assert viewer.post(f"{url}apply/", {"stress_models": [model.pk]}).status_code == 403


def test_the_sweep_in_pages(site, bridge, model, work):
    given = {"name": "Fast", "hslm": "on", "acceleration_limit": 3.5, **SPAN, **SPEEDS}
    create = reverse("vibration-sweep-create", args=[bridge.pk])
    assert "at least one train" in site.post(create, given | {"hslm": ""}).text
    assert site.post(create, given | {"mass": ""}).status_code == 200
    url = site.post(create, given).url
    work()
    assert "first exceeds" in site.get(url).text
    site.post(url, {"stress_models": [model.pk]})
    assert StressModel.objects.get().dynamic_factor == "modal"
    assert site.get(model.get_absolute_url()).status_code == 200
    assert site.get(f"{url}edit/").context["form"].initial["hslm"]
    site.post(f"{url}delete/")
    assert not Sweep.objects.exists()


def test_from_a_file_to_a_dynamic_factor_in_the_browser(page, bridge, model):
    visit(page, reverse("bridge-vibration", args=[bridge.pk]))
    press(page.locator("text=Analyse a record").first)
    file = {"name": "deck.csv", "mimeType": "text/csv", "buffer": record().read()}
    page.set_input_files("[name=file]", file)
    press(page.locator("button.primary").first)
    page.check("[name=stress_models]")
    press(page.locator("text=Apply to these details").first)
    page.wait_for_selector("td:has-text('known frequency')")
    assert StressModel.objects.get().frequency == pytest.approx(5, rel=0.005)


def test_an_upgrade_shows_results_as_out_of_date_and_sweeps_again(api, site, bridge, analyse, work):
    given = {"bridge": bridge.pk, "name": "Fast", "trains": ["hslm:A10"], **SPAN, **SPEEDS}
    sweep = f"/api/v1/speed-sweeps/{api.post('/api/v1/speed-sweeps/', given).data['id']}/"
    analysis = analyse(record())
    assert [api.get(url).data["stale"] for url in (analysis, sweep)] == [False, False]
    for model in (Analysis, Sweep):
        model.objects.update(software_version="1.0.0")
        assert "Another version" in site.get(model.objects.get().get_absolute_url()).text
    jobs.periodic()
    assert (api.get(sweep).data["status"], api.get(sweep).data["stale"]) == ("done", True)
    work()
    assert [api.get(url).data["stale"] for url in (analysis, sweep)] == [True, False]
    api.patch(analysis, {})
    work()
    assert (api.get(analysis).data["status"], api.get(analysis).data["stale"]) == ("done", False)


def test_springs_of_an_older_version_stay_applied_and_cannot_be_applied_anew(api, frame, work):
    given = {"bridge": frame.bridge_id, "model": frame.pk, "frequency": 5}
    url = f"/api/v1/spring-fits/{api.post('/api/v1/spring-fits/', given).data['id']}/"
    work()
    old, result = frame.digest_in("1.0.0"), SpringFit.objects.get().result
    SpringFit.objects.update(software_version="1.0.0", result=result | {"digest": old})
    assert "Another version" in api.post(f"{url}apply/").text
    SpringFit.objects.update(result=result | {"applied": old})
    assert api.get(url).data["applied"]
