"""Describe an assessment's stored inputs with the labels of the forms.

An input that has no description here still shows, under its stored name.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bridges.inspections.models import Finding, Inspection
from bridges.models import Bridge, Detail, Repair
from fatigue.common import assumed
from fatigue.computed.models import StressModel, TrackLine, TrainSpectrum
from fatigue.concrete.models import ConcreteDesign, ConcreteSection, Corrosion
from fatigue.methods.models import HotSpot, MethodSettings
from fatigue.models import GivenSpectrum
from fatigue.reports import wording
from monitoring.models import Exclusion, Recording, Sensor, TrafficStatement
from traffic import catalogue
from traffic.models import Period, TrafficHistory

Stored = dict[str, Any]

# For what no model has a field of that name.
_LABELS: dict[str, Any] = {
    "in_service": gettext_lazy("In service since"),
    "length": gettext_lazy("Length (mm)"),
    "sha256": "SHA-256",
    "owner": gettext_lazy("Belongs to the"),
    "axles": gettext_lazy("Checksum of the axles"),
    "parts": gettext_lazy("Vehicles (loads in kN, lengths in m)"),
    "speed": gettext_lazy("Speed (km/h)"),
    "frame_digest": gettext_lazy("Checksum of the structural model"),
    "recording_count": gettext_lazy("Recordings counted"),
    "recordings_digest": gettext_lazy("Checksum of the recordings and how they were counted"),
    "reference_range": gettext_lazy("Reference range (MPa)"),
    "slopes": gettext_lazy("Slopes m"),
    "knees": gettext_lazy("Knees (cycles)"),
    "cutoff": gettext_lazy("Cut-off (cycles)"),
    "fatigue_limit": gettext_lazy("Fatigue limit (MPa)"),
    "mean_ratio": gettext_lazy("Mean over design strength, r"),
    "scatter": gettext_lazy("Scatter of log N"),
    "is_ds805": gettext_lazy("A curve of DS 805"),
    "confirmed": gettext_lazy("Confirmed by a public source"),
}
_RULES = {"gaps": "gap_rule", "to_opening": "fill_to_opening", "to_today": "fill_to_today"}


@dataclass(frozen=True)
class InputEntry:
    """One input with its label. Comparisons use `stored`. Documents leave out an `idle` entry."""

    label: str
    text: str
    stored: Any
    is_default: bool = False
    idle: bool = False


@dataclass(frozen=True)
class InputGroup:
    """The inputs of one thing, such as a gauge. `key` is empty where the record has no id of it."""

    kind: str
    key: str
    title: str
    entries: dict[str, InputEntry]

    @property
    def shown(self) -> list[InputEntry]:
        entries = self.entries.values()
        return [each for each in entries if each.stored not in wording.EMPTY and not each.idle]

    @property
    def summary(self) -> str:
        return "; ".join(f"{each.label}: {each.text}" for each in self.shown)


def describe(inputs: Mapping[str, Stored]) -> list[InputGroup]:
    """Return the groups of a bridge's or a detail's stored inputs, in the order of a document."""
    known = [
        group for part, read in _PARTS.items() if part in inputs for group in read(inputs[part])
    ]
    others = [_group(part, _spelt(part), inputs[part]) for part in inputs if part not in _PARTS]
    return known + others


def _spelt(name: str) -> str:
    return capfirst(name.replace("_", " "))


def _group(
    kind: str, title: object, stored: Stored, model: type[Model] | None = None, key: object = "only"
) -> InputGroup:
    fields = {field.name: field for field in model._meta.fields} if model else {}
    entries = {name: _entry(name, item, fields.get(name)) for name, item in stored.items()}
    return InputGroup(kind, str(key), capfirst(str(title)), entries)


def _entry(name: str, stored: Any, field: Any) -> InputEntry:
    text = wording.value(stored)
    if name in ("makeup", "train"):
        known: Any = catalogue.trains().get(stored) or catalogue.mixes().get(stored)
        text = str(known.name) if known else text
    elif name == "assumed" and isinstance(stored, list):
        text = assumed.in_words(stored)
    elif name == "owner":
        text = _("line") if stored == "line" else _("bridge")
    elif name in ("axles", "frame_digest", "recordings_digest") or text.startswith("sha256:"):
        text = text[:19] if text.startswith("sha256:") else text[:12]
    if field is None or name == "sha256":
        return InputEntry(str(_LABELS.get(name) or _spelt(name)), text, stored)
    text = next((str(label) for key, label in field.flatchoices if key == stored), text)
    is_default = field.has_default() and field.get_default() == stored
    return InputEntry(capfirst(str(field.verbose_name)), text, stored, is_default)


def _without(stored: Stored, *names: str) -> Stored:
    return {name: item for name, item in stored.items() if name not in names}


def _idle(group: InputGroup, test: Callable[[str, InputEntry], bool]) -> InputGroup:
    entries = {name: replace(each, idle=test(name, each)) for name, each in group.entries.items()}
    return replace(group, entries=entries)


def _bridge(stored: Stored) -> Iterator[InputGroup]:
    yield _group("bridge", _("Bridge"), stored, Bridge)


def _traffic(stored: Stored) -> Iterator[InputGroup]:
    own = _without(stored, "history", "rules", "periods", "trains")
    rules = dict(stored.get("rules", {}))
    if rules:
        rules["growth"] = round(100 * rules["growth"], 10)
        rules["growth_law"] = "compound" if rules.pop("compound") else "linear"
    own |= {_RULES.get(name, name): item for name, item in rules.items()}
    yield _group("traffic", _("Traffic history"), own, TrafficHistory)
    trains = stored.get("trains", {})
    for period in sorted(stored.get("periods", []), key=lambda each: each["start"] or ""):
        dates = {"from": period["start"] or _("the opening"), "until": period["end"]}
        title = (
            _("Traffic from %(from)s to %(until)s") if period["end"] else _("Traffic from %(from)s")
        )
        group = _group("period", title % dates, period, Period, key="")
        if train := trains.get(period["makeup"]):
            group.entries["makeup"] = replace(group.entries["makeup"], text=train["name"])
        yield _idle(group, lambda name, each: name == "empty_returns" and not each.stored)
    for key, train in trains.items():
        yield _group("train", _("Train “%s”") % train["name"], train, key=key)


def _detail(stored: Stored) -> Iterator[InputGroup]:
    yield _group("detail", _("Detail"), stored, Detail)


def _curves(stored: Stored) -> Iterator[InputGroup]:
    for place, curve in enumerate(stored["curves"].values()):
        title = _("Further S-N curve") if place else _("S-N curve")
        group = _group("curve", title, curve, key=place)
        for name in ("reference_range", "fatigue_limit", "mean_ratio", "scatter"):
            if curve.get(name):  # derived, so of any length
                short = wording.value(float(f"{curve[name]:.6g}"))
                group.entries[name] = replace(group.entries[name], text=short)
        yield _idle(group, lambda name, _each: name in ("key", "stress", "material"))


def _method(stored: Stored) -> Iterator[InputGroup]:
    prefix = "hot_spot_"
    spot = {n.removeprefix(prefix): item for n, item in stored.items() if n.startswith(prefix)}
    own = {n: item for n, item in stored.items() if not n.startswith(prefix) and n != "method"}
    group = _group("method", _("Method"), own, MethodSettings)
    group.entries["name"] = replace(group.entries["name"], label=_("Governing method"))
    # The settings hold those of every method; the steps show the defaults that were used.
    yield _idle(group, lambda _name, each: each.is_default)
    if spot:
        yield _group("hot_spot", _("Hot spot"), spot, HotSpot)


def _spectra(stored: Stored) -> Iterator[InputGroup]:
    for key, spectrum in stored.items():
        title = _("Yearly spectrum “%s”") % spectrum["name"]
        group = _group("spectrum", title, spectrum, GivenSpectrum, key)
        label = _("Spectrum (MPa, cycles a year)")
        group.entries["bins"] = replace(group.entries["bins"], label=label)
        yield _idle(group, lambda name, _each: name == "name")


def _repairs(stored: Stored) -> Iterator[InputGroup]:
    for key, repair in stored.items():
        yield _group("repair", _("Repair of %s") % repair["date"], repair, Repair, key)


def _monitoring(stored: Stored) -> Iterator[InputGroup]:
    for gauge in stored.get("gauges", []):
        title = _("Gauge “%s”") % gauge["channel"]
        yield _group("gauge", title, _without(gauge, "sensor"), Sensor, gauge["sensor"])
    for exclusion in stored.get("exclusions", []):
        yield _group("exclusion", _("Excluded interval"), exclusion, Exclusion, key="")
    if statement := stored.get("statement"):
        title, said = TrafficStatement._meta.verbose_name, _without(statement, "id")
        yield _group("statement", title, said, TrafficStatement, statement["id"])
    totals = _without(stored, "gauges", "exclusions", "recordings", "statement")
    yield _group("recordings", _("Recordings"), totals)
    for recording in stored.get("recordings", []):
        title = _("Recording “%s”") % recording["name"]
        yield _group("recording", title, _without(recording, "id"), Recording, recording["id"])


def _model(stored: Stored) -> Iterator[InputGroup]:
    for key, row in stored.items():
        if key == "stress model":
            group = _group("model", _("Stress model"), row, StressModel)
            on_frame = row.get("structure") == "frame"
            yield group if on_frame else _idle(group, lambda name, _each: name.startswith("frame"))
        elif key.startswith("track "):
            yield _group("track", _("Line of track %s") % row["track"], row, TrackLine, key)
        elif key.startswith("spectrum "):
            yield _group("train_spectrum", _("Spectrum for a train"), row, TrainSpectrum, key)
        else:
            yield _group(
                "model", _spelt(key), row if isinstance(row, dict) else {key: row}, key=key
            )


def _concrete(stored: Stored) -> Iterator[InputGroup]:
    models: dict[str, type[Model]] = {
        "concrete_section": ConcreteSection,
        "concrete_design": ConcreteDesign,
        "corrosion": Corrosion,
    }
    for name, row in stored.items():
        model = models.get(name)
        yield _group(name, model._meta.verbose_name if model else _spelt(name), row, model)


def _condition(stored: Stored) -> Iterator[InputGroup]:
    yield _group(
        "inspection", _("Last inspection"), stored.get("last_inspection") or {}, Inspection
    )
    for key, crack in stored.get("open_cracks", {}).items():
        title = _("Open crack “%s”") % crack["name"] if crack["name"] else _("Open crack")
        yield _group("crack", title, _without(crack, "name"), key=key)
    for day, loss in stored.get("section_loss", {}).items():
        title = _("Inspection of %s") % day
        yield _group("section_loss", title, {"section_loss": loss}, Finding, day)


_PARTS: dict[str, Callable[[Stored], Iterator[InputGroup]]] = {
    "bridge": _bridge,
    "traffic": _traffic,
    "detail": _detail,
    "ledger": _curves,
    "method": _method,
    "model": _model,
    "yearly_spectra": _spectra,
    "monitoring": _monitoring,
    "concrete": _concrete,
    "repairs": _repairs,
    "condition": _condition,
}
