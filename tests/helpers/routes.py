"""Every route of the URL resolver, with real rows in its parameters."""

import logging
import re
import traceback
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product

from django.db import transaction
from django.urls import URLResolver, get_resolver

from core.scoping import Scoped, visible
from fatigue.methods.models import Method
from tests.helpers.support import ROOT
from tests.helpers.whole_line import model

# The model of a `pk`, by the word before it. View sets say theirs themselves.
_MODELS = {
    **{"assessments": "Assessment", "bridges": "Bridge", "bridge-intervals": "BridgeInterval"},
    **{"cracks": "Crack", "curves": "CustomCurve", "details": "Detail", "feeds": "CalendarFeed"},
    **{"exclusions": "Exclusion", "findings": "Finding", "hot-spots": "HotSpot", "jobs": "Job"},
    **{"inspections": "Inspection", "known-vehicles": "KnownVehicle", "lines": "Line"},
    **{"line-intervals": "LineInterval", "members": "Member", "photographs": "Photograph"},
    **{"reading-choices": "ReadingChoice", "recordings": "Recording", "repairs": "Repair"},
    **{"scenarios": "Scenario", "sensors": "Sensor", "spectra": "GivenSpectrum", "users": "User"},
    **{"stress-models": "StressModel", "structures": "StructuralModel", "tokens": "Token"},
    **{"track-lines": "TrackLine", "traffic": "TrafficHistory", "trains": "CustomTrain"},
    **{"train-spectra": "TrainSpectrum", "upload": "Upload", "weighing-lanes": "Lane"},
    **{"weighings": "Weighing", "wim": "DataSet", "vibration-analyses": "Analysis"},
    **{"spring-fits": "SpringFit", "speed-sweeps": "Sweep", "vehicles": "CustomVehicle"},
    **{"traffic-statements": "TrafficStatement"},
    **{"loggers": "Logger"},
    **{"bin": "BinEntry"},
    **{"programmes": "Programme"},
    **{"alerts": "Alert", "webhooks": "Webhook"},
    **{"actions": "Action"},
    **{"design-eras": "Era"},
    **{"periods": "Period", "traffic-periods": "Period"},
}
# Other parameters, by their name or by the word before them.
_VALUES = {
    "size": ["original", "display", "thumbnail"],
    "extension": ["xlsx"],
    "report": ["pdf", "xlsx", "json"],
    "method": Method.values,
    "curves": ["en1993:71"],
    "trains": ["en1991:train-5"],
    "vehicles": ["afonso:gt22"],
    "traffic-mixes": ["mix:standard"],
    "design-eras": ["us-road-1963"],
    "tables": ["nodes"],
    "topic": ["start/tutorial"],
    "picture": ["classes.svg"],
    **{name: ["0"] for name in ("index", "uidb64", "token", "secret")},
}
_PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")


@dataclass(frozen=True)
class Address:
    path: str
    name: str
    view: object
    rows: tuple

    @property
    def is_api(self):
        return self.path.startswith("/api/")

    @property
    def is_of_a_line(self):
        return any(isinstance(row, Scoped) and not is_shared(type(row)) for row in self.rows)


def is_shared(kind):
    return not kind.parents and kind.__name__ != "Line"


def addresses(owner=None):
    """With `owner`, only those whose rows that user sees. Otherwise a missing row is an error."""
    found = []
    for route, pattern in _routes(get_resolver().url_patterns, "/"):
        if route.startswith("/admin/"):
            continue
        choices = [_choices(route, m, pattern.callback, owner) for m in _PARAMETER.finditer(route)]
        assert owner or all(choices), f"tests/helpers/whole_line.py has no row for {route}"
        for values in product(*choices):
            texts = (str(getattr(value, "pk", value)) for value in values)
            path = re.sub(r"[\^$\\]", "", _PARAMETER.sub("{}", route)).format(*texts)
            rows = tuple(value for value in values if hasattr(value, "pk"))
            found.append(Address(path, pattern.name, pattern.callback, rows))
    return found


def pages_of_every_row(*words):
    """The page and the tabs of each row of these kinds."""
    for route, _pattern in _routes(get_resolver().url_patterns, "/"):
        found = re.fullmatch(r"/([\w-]+)/<int:pk>/(?!edit|delete)([\w-]+/)?", route)
        if found and found[1] in words:
            for pk in model(_MODELS[found[1]]).objects.values_list("pk", flat=True):
                yield route.replace("<int:pk>", str(pk))


def _routes(patterns, prefix):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from _routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern), pattern


def _choices(route, parameter, view, owner):
    name = parameter[1] or parameter[2]
    word = re.findall(r"[\w-]+", route[: parameter.start()])[-1]
    if name not in ("pk", "id", "bridge"):
        values = _VALUES.get(word if name == "key" or word == "report" else name)
        assert values, f"tests/helpers/routes.py has no value for {name} in {route}"
        return values
    queryset = getattr(view.cls, "queryset", None) if hasattr(view, "actions") else None
    if queryset is not None:
        kind = queryset.model
    elif word in _MODELS:
        kind = model(_MODELS[word])
    else:
        kind = getattr(view, "view_initkwargs", {}).get("model")
        kind = kind or getattr(getattr(view, "view_class", None), "model", None)
    assert kind, f"tests/helpers/routes.py has no model for {route}"
    rows = kind.objects.order_by("pk")
    if owner:
        rows = visible(rows, owner) if issubclass(kind, Scoped) else rows.none()
    return list(rows[: 2 if kind.__name__ == "Detail" else 1])


def body(response):
    if response.streaming:
        response.whole = getattr(response, "whole", None) or b"".join(response.streaming_content)
        return response.whole
    return response.content


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Crashes(logging.Handler):
    """The places in our code at which requests failed, each with one example."""

    def __init__(self):
        super().__init__(logging.ERROR)
        self.places, self.doing = {}, ""

    def emit(self, record):
        if record.exc_info:
            frames = traceback.extract_tb(record.exc_info[2])
            ours = [f for f in frames if f.filename.startswith(str(ROOT))][-2:] or frames[-1:]
            place = " > ".join(f"{f.filename.removeprefix(str(ROOT))}:{f.lineno}" for f in ours)
            error = f"{record.exc_info[1]!r:.120}"
            self.places.setdefault(f"{place} {error[:30]}", f"{error} from {self.doing:.250}")

    def __str__(self):
        return "\n".join(f"{place}: {example}" for place, example in self.places.items())
