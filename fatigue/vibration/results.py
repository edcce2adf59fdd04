"""Compute the results of the vibration jobs as JSON. The serializers describe each field."""

from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np
from django.db import transaction
from django.utils.translation import gettext as _

from bridges.structures.records import as_input_error
from core.errors import InputError
from core.notices import rounded
from core.numbers import significant
from fatigue.vibration import reading
from fatigue.vibration.models import Analysis, Result, SpringFit, Sweep
from fatigue.vibration.notices import IMPLAUSIBLE, PEAKS_REJECTED
from mechanics.arrays import Floats
from mechanics.influence import Beam, Effect, beam_line
from mechanics.traffic import Train
from mechanics.vibration import signals
from mechanics.vibration.identify import Mode, identify
from mechanics.vibration.moving import Span
from mechanics.vibration.sweep import sweep
from monitoring.models import Recording, Sensor
from monitoring.signals.counting_setup import unit_key
from monitoring.upload import intake

Progress = Callable[[float], None]
_POINTS = 1000
_MOST_PLAUSIBLE = 50.0  # m/s²


def of_analysis(analysis: Analysis, progress: Progress) -> Result:
    record = reading.read(analysis)
    values, rate, warnings = record.stretch.values, record.stretch.rate, record.warnings
    if max(analysis.lowest, analysis.cutoff) >= 0.4 * rate:
        text = _("At %s samples a second, the lowest frequency or that of integration is too high.")
        raise InputError(text % significant(rate))
    progress(0.4)
    spectrum = signals.spectrum(values, rate)
    found = identify(values, rate, spectrum, analysis.lowest, analysis.highest)
    progress(0.8)
    if found.rejected:
        warnings.append(PEAKS_REJECTED(frequencies=[rounded(each) for each in found.rejected]))
    shown = (spectrum.frequencies > 0) & (spectrum.frequencies <= 1.25 * analysis.highest)
    channels = [
        {"name": channel.name, "unit": unit}
        | {"spectrum": _curve(spectrum.frequencies[shown], density[shown])}
        | _movement(row, record.stretch, analysis.cutoff)
        for (channel, unit), row, density in zip(
            record.units.items(), values, spectrum.densities, strict=True
        )
    ]
    if max(each["peak_acceleration"] for each in channels) > _MOST_PLAUSIBLE:
        warnings.append(IMPLAUSIBLE())
    _confirm(analysis, record)
    return {
        "start": record.stretch.start,
        "seconds": values.shape[1] / rate,
        "rate": rate,
        "modes": [_mode(mode) for mode in found.modes],
        "channels": channels,
        "notes": warnings,
    }


def of_fit(fit: SpringFit, _progress: Progress) -> Result:
    from mechanics.vibration.springs import fit_springs  # PyNite is slow to import

    with as_input_error():
        found = fit_springs(fit.model.frame, fit.frequency)
    reason = ""
    if found.first_estimate is None:
        reason = _(
            "No spring can reach this: on rigid supports the model has %s Hz, and springs only "
            "lower it. Check its mass, its stiffness and that this is the first vertical mode."
        ) % significant(found.rigid_frequency, 4)
    elif found.stiffness is None:
        reason = _("No equal springs give the model this first vertical frequency.")
    return asdict(found) | {"reason": reason, "digest": fit.model.digest}


def of_sweep(row: Sweep, progress: Progress) -> Result:
    span = Span(row.span, row.frequency, row.damping / 100)
    moment = beam_line(Beam((row.span,)), Effect.MOMENT, row.span / 2)
    line = moment.scaled(1e-3 / row.section_modulus)
    speeds = np.append(np.arange(row.slowest, row.fastest, row.step), row.fastest)
    trains, found = row.chosen_trains(), []
    for done, train in enumerate(trains):
        progress(done / len(trains))
        coach = _coach_length(train)
        curve = sweep(span, row.mass, line, train.axles, speeds, coach)
        over = curve.speeds[curve.accelerations > row.acceleration_limit]
        found.append(
            {
                "key": train.key,
                "name": train.name,
                "coach_length": coach,
                "static_range": curve.static_range,
                "largest_range": float(curve.stress_ranges.max()),
                "largest_acceleration": float(curve.accelerations.max()),
                "exceeds_at": float(over[0]) if len(over) else None,
                "resonances": [asdict(each) for each in curve.resonances],
                "speeds": curve.speeds.tolist(),
                "stress_ranges": _short(curve.stress_ranges),
                "accelerations": _short(curve.accelerations),
            }
        )
    first = min((each["exceeds_at"] for each in found if each["exceeds_at"]), default=None)
    return {"modes": len(span.modes), "exceeds_at": first, "trains": found}


def _coach_length(train: Train) -> float | None:
    length, count = Counter(round(each.length, 3) for each in train.vehicles).most_common(1)[0]
    return length if count > 2 else None


def _movement(row: Floats, stretch: signals.EvenSegment, cutoff: float) -> dict[str, Any]:
    times = stretch.start + np.arange(len(row)) / stretch.rate
    velocity, displacement = signals.integrate(row, stretch.rate, cutoff)
    named = {
        "acceleration": row - row.mean(),
        "velocity": 1000 * velocity,
        "displacement": 1000 * displacement,
    }
    peaks = {f"peak_{name}": float(np.abs(each).max()) for name, each in named.items()}
    return peaks | {name: _curve(times, each) for name, each in named.items()}


def _mode(mode: Mode) -> dict[str, Any]:
    return {
        "frequency": mode.frequency,
        "damping": 100 * mode.damping,
        "rough_damping": mode.rough,
        "fit": mode.fit,
        "shape": mode.shape.tolist(),
        "signature": _curve(mode.lags, mode.signature),
        "fitted": _curve(mode.lags, mode.fitted),
    }


def _curve(x: Floats, y: Floats) -> dict[str, list[float]]:
    kept = signals.outline(y, _POINTS) if len(y) else np.empty(0, int)
    return {"x": x[kept].round(5).tolist(), "y": _short(y[kept])}


def _short(values: Floats) -> list[float]:
    return [float(f"{value:.5g}") for value in values]


@transaction.atomic
def _confirm(analysis: Analysis, record: reading.AccelerationRecord) -> None:
    """Confirm a recording that states acceleration in every channel, so Monitoring asks nothing."""
    recording = Recording.objects.filter(pk=analysis.recording_id, status="draft").first()
    stated = {each.name: unit_key(each.unit) or "" for each in record.layout.channels}
    if recording and not analysis.rate and set(stated.values()) <= {"m/s2", "g"}:
        for name, unit in stated.items():
            if not analysis.bridge.sensors.filter(channel=name[:200]).exists():
                Sensor.objects.create(bridge=analysis.bridge, channel=name[:200], unit=unit)
        intake.queue(recording)
