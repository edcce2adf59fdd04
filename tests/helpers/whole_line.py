"""One line with a row of every kind, each named so that a leak or unescaped markup shows."""

from datetime import date, timedelta

from django.apps import apps
from django.forms.models import model_to_dict
from django.utils import timezone

from bridges.inspections import photographs
from core.jobs.worker import run_next
from core.models import Token
from fatigue.planning.models import CalendarFeed
from fatigue.programmes import jobs as programme_jobs
from fatigue.reports import records
from fatigue.scenarios import jobs as scenario_jobs
from fatigue.screening import eras
from monitoring.upload import intake
from tests.fatigue.concrete.test_concrete import TEE
from tests.helpers import factories, frame_samples, inspection_samples, wim_records
from tests.monitoring import loggers
from tests.traffic import support as traffic

SECRET = "zq7secret"
NAME = f"<b>{SECRET}</b>"
SHARED = "<b>zq7shared</b>"
_TEXTS = {"name", "notes", "note", "caption", "inspector", "reason", "operator", "example"}


def model(name):
    (found,) = [each for each in apps.get_models() if each.__name__ == name]
    return found


def _add(kind, /, **fields):
    texts = [f.name for f in model(kind)._meta.fields if f.name in _TEXTS and not f.choices]
    return model(kind).objects.create(**{**dict.fromkeys(texts, NAME), **fields})


def work():
    while run_next():
        pass


def build(administrator, api, folder):
    """`api` is the administrator's client."""
    traffic.make_train(traffic.make_wagon(name=SHARED))
    model("CustomTrain").objects.update(name=SHARED)
    _add("CustomCurve", name=SHARED, slug="own", reference_range=71, slope=3)
    era = model_to_dict(eras.built_in()["us-road-1963"], exclude=["id"])
    _add("Era", **era | {"source": SHARED})
    line = _add("Line", code=SECRET)
    bridge = _add(
        "Bridge", line=line, code=SECRET, opened=date(1970, 1, 1), latitude=1, longitude=2
    )
    traffic.make_period(traffic.make_history(line, notes=NAME), notes=NAME)
    detail = _details(bridge)
    _add("Member", bridge=bridge, name=f"{NAME} in the bin").delete()
    _inspections(detail)
    recording = _monitoring(detail, folder)
    structure = frame_samples.store(bridge, name=NAME)
    _add("Study", model=structure)
    _add("SpringFit", bridge=bridge, model=structure, frequency=9)
    _add("Analysis", bridge=bridge, recording=recording)
    _add("Sweep", bridge=bridge, span=10, frequency=6, damping=1, mass=12, section_modulus=0.03)
    posted = wim_records.post(api, wim_records.LORRIES, line=line.pk, name=NAME)
    assert posted.status_code == 202, posted.data
    work()
    scenario = _add("Scenario", line=line, start=date(2090, 1, 1), axle_load_now=22, axle_load=25)
    scenario_jobs.start(scenario, administrator)
    _add("PriceList", pk=1)
    programme_jobs.start(_add("Programme", line=line, years=2, yearly_budget=1e5), administrator)
    work()
    records.approve(model("Assessment").objects.latest("pk"), administrator, NAME)
    Token.issue(administrator, NAME)
    CalendarFeed.issue(administrator, line)
    _add("StressLimit", detail=detail, max_range=1000)
    _add("Alert", bridge=bridge, kind="logger_late", message=NAME)
    # It is off, and the default settings refuse its address, so nothing is sent.
    _add("Webhook", user=administrator, url="http://127.0.0.1/", active=False)


def _details(bridge):
    member = _add("Member", bridge=bridge)
    steel = {"curve": "en1993:71", "yield_strength": 235, "ultimate_strength": 400}
    detail = _add("Detail", member=member, **steel)
    _add("GivenSpectrum", detail=detail, bins=[{"range": 60.0, "cycles": 1e4, "mean": 0.0}])
    stress_model = _add("StressModel", detail=detail, span=10, section_modulus=0.03)
    _add("TrackLine", stress_model=stress_model, track=2, load_share=0.25)
    _add("CrackModel", detail=detail, shape="weld_toe", thickness=25, weld_footprint=120)
    for kind in ("MethodSettings", "HotSpot", "ReliabilitySettings"):
        _add(kind, detail=detail)
    _add("Repair", member=member, kind="replacement", date=date(1980, 1, 1))
    bar = _add("Detail", member=member, name=f"{NAME} bar", curve="en1992:bar", yield_strength=500)
    _add("TrainSpectrum", detail=bar, measure="range", cycles=[[90, 1]])
    _add("ConcreteSection", detail=bar, **TEE)
    _add("ConcreteDesign", detail=bar, live_moment_max=1700)
    _add("Corrosion", detail=bar, basis="measured", loss=5, measured_on=date(2020, 1, 1))
    return detail


def _inspections(detail):
    bridge = detail.bridge
    inspection = _add("Inspection", bridge=bridge, date=inspection_samples.ago(30))
    crack = _add("Crack", detail=detail)
    _add("Finding", inspection=inspection, detail=detail, kind="crack", crack=crack, length=3)
    photographs.store(inspection, [photographs.check(inspection_samples.picture())], NAME)
    action = _add("Action", bridge=bridge, detail=detail, title=NAME, due=inspection.date)
    _add("ActionComment", action=action, author=NAME, text=NAME)
    _add("LineInterval", line=bridge.line, months=24)
    _add("BridgeInterval", bridge=bridge, months=12)
    classes = {"previous_class": "inspect_yearly", "inspection_class": "safe"}
    _add("ClassReview", bridge=bridge, opened=timezone.now(), status="accepted", **classes)


def _monitoring(detail, folder):
    bridge, now = detail.bridge, timezone.now()
    sensor = loggers.gauge(detail, location=NAME)
    (folder / SECRET).write_bytes(loggers.csv({"G": loggers.stress(200)}))
    recording = intake.add_recording(bridge, folder / SECRET)
    model("Recording").objects.update(name=NAME)
    _add("Upload", bridge=bridge).recordings.add(recording)
    _add("Exclusion", bridge=bridge, start=now - timedelta(days=1), end=now)
    logger = _add("Logger", bridge=bridge)
    _add("LoggerDay", logger=logger, date=now.date())
    _add("TableHeader", logger=logger, row_size=2, content=b"")
    _add("Segment", logger=logger, size=1)
    ids = {"first": recording.pk, "last": recording.pk}
    _add("ClockCorrection", bridge=bridge, seconds=0, recording_count=1, **ids)
    _add("TrafficStatement", bridge=bridge)
    _add("ReadingChoice", bridge=bridge, signature="0", options={})
    _add("Scale", bridge=bridge).girders.add(sensor)
    first, second = (_add("Sensor", bridge=bridge, channel=c, unit="detector") for c in (NAME, "D"))
    lane = {"detector_spacing": 4, "length": 20, "detector_position": 1}
    _add("Lane", bridge=bridge, first_detector=first, second_detector=second, **lane)
    _add("KnownVehicle", bridge=bridge, loads=[60, 100], spacings=[4], recording=recording)
    _add("WeighedVehicle", weighing=_add("Weighing", recording=recording), time=now, lane=1)
    return recording


def make_outsider():
    """An engineer of another line, which has a bridge, a member and a detail."""
    line = factories.make_line()
    factories.make_detail(factories.make_bridge(line=line))
    return factories.make_user("engineer", [line])
