"""Compute a detail's cycles from the traffic, by its stress model or by its given spectra."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.i18n import gettext as _
from core.names import key_and_name, local_name
from core.notices import Notice, NoticeKind, Severity, gettext_noop, rounded
from fatigue.computed.meeting_rates import Classes, meeting_rates, rates_of_runs
from fatigue.computed.response import Given, Response, given_cycles
from mechanics import meetings
from mechanics.cycles import Cycles
from mechanics.ledger import Origin, Source, Stream
from mechanics.passages import TrainCrossing, meeting_cycles, severity
from mechanics.timeline import Rate
from mechanics.traffic_history import compact_rate
from traffic.flows import Flow, Traffic
from traffic.train_names import NamedTrain, first_train_names

# Pairs grow with the square of the trains on a track, so many trains meet in classes.
_MOST_CLASSES = 24

_ONE_TRACK = NoticeKind(
    "model.one_track",
    gettext_noop("The traffic history has only one track, so no crossing spectrum counts."),
)
_SHEAR_LEFT_OUT = NoticeKind(
    "model.shear_left_out",
    gettext_noop("Given shear cycles are left out: give a von Mises spectrum to count them."),
)
_TRACK_MISSING = NoticeKind(
    "model.track_missing",
    gettext_noop(
        "Track or lane %d stresses this detail, but the traffic history does not have it. Add it "
        "there, with a closure if nothing ran on it."
    ),
    Severity.ERROR,
)
_TRAINS_MISSING = NoticeKind(
    "model.trains_missing",
    gettext_noop(
        "There is neither a spectrum nor a stress model for %(trains)s (%(share).3g %% of "
        "passages). Their damage is missing, so the result is too low."
    ),
    trains=first_train_names,
)
_NO_CROSSING_SPECTRUM = NoticeKind(
    "model.no_crossing_spectrum",
    gettext_noop(
        "Trains meet on this bridge, but %(trains)s has no crossing spectrum: it counts alone."
    ),
    trains=first_train_names,
)
_RAILWAY_FACTOR = NoticeKind(
    "model.railway_factor",
    gettext_noop(
        "The dynamic factor “%(name)s” is meant for railways, but the traffic is lorries."
    ),
    name=local_name,
)
_USUAL_VEHICLE_ONLY = NoticeKind(
    "model.usual_vehicle_only",
    gettext_noop(
        "Modal analysis runs only the usual vehicle of %(trains)s, and its amplification is given"
        " to all that were weighed. Others may resonate more."
    ),
    trains=first_train_names,
)
_TOO_FAST = NoticeKind(
    "model.too_fast",
    gettext_noop(
        "The dynamic factor is used above %(speed).0f km/h, its stated limit (unconfirmed), for "
        "%(trains)s. It does not cover resonance."
    ),
    trains=first_train_names,
)


@dataclass(frozen=True)
class Computed:
    """The computed cycles of a detail. `source` is None if no train's cycles are known."""

    source: Source | None
    warnings: tuple[Notice, ...] = ()
    modelled: tuple[Flow, ...] = ()  # the flows that ran over the response


@dataclass(frozen=True, eq=False)
class _Passage:
    flow: Flow
    alone: Cycles | None
    crossing: Cycles | None
    modelled: bool


def compute(
    traffic: Traffic,
    response: Response | None,
    spectra: Sequence[Given] = (),
    component: str = "direct",
) -> Computed:
    """Compute a stream of cycles for each train, and for each pair that meets.

    A given spectrum is used before the model.
    """
    passages = [_passage(flow, response, spectra, component) for flow in traffic.running]
    known = [each for each in passages if each.alone is not None]
    unknown = [each.flow for each in passages if each.alone is None]
    if unknown and not known and component == "shear":
        return Computed(None)
    warnings = [_unknown_warning(unknown, traffic)] if unknown else []
    if absent := absent_tracks(traffic, response, spectra):
        warnings.append(absent_warning(min(absent)))
    if not known:
        return Computed(None, tuple(warnings))

    if traffic.meeting_share:
        streams = _with_meetings(passages, traffic, response, component)
        warnings += _crossing_warning(known, traffic)
    else:
        streams = [Stream(each.flow.label, _alone(each), each.flow.rate) for each in known]
    if traffic.tracks < 2 and any(each.crossing for each in spectra):
        warnings.append(_ONE_TRACK())
    given = {each.component for each in spectra}
    if component == "von_mises" and "shear" in given and component not in given:
        warnings.append(_SHEAR_LEFT_OUT())
    modelled = [each.flow for each in known if each.modelled]
    if response and modelled:
        warnings += _factor_warnings(modelled, response, traffic)
    kind = Origin.COMPUTED if modelled else Origin.GIVEN
    unloaded = response.unstressed_by if response and not spectra else ()
    missing = _missing_share(unknown, traffic, set(traffic.unknown) - set(unloaded))
    if absent:
        missing = Rate.during(traffic.cover)
    source = Source(kind, traffic.cover, tuple(streams), missing)
    return Computed(source, tuple(warnings), tuple(modelled))


def _passage(
    flow: Flow, response: Response | None, spectra: Sequence[Given], component: str
) -> _Passage:
    def given(crossing: bool) -> Cycles | None:
        cycles = given_cycles(spectra, flow, component, crossing=crossing)
        if cycles is None and component == "von_mises":
            # Counted cycles have lost their order, so they cannot be combined sample by sample.
            return given_cycles(spectra, flow, "direct", crossing=crossing)
        return cycles

    alone, crossing = (given(False), given(True)) if spectra else (None, None)
    if alone is None and response and response.on_track(flow.track).has(component):
        return _Passage(flow, response.cycles(flow, component), crossing, modelled=True)
    return _Passage(flow, alone, crossing, modelled=False)


def _alone(passage: _Passage) -> Cycles:
    return Cycles.empty() if passage.alone is None else passage.alone


def _with_meetings(
    passages: list[_Passage], traffic: Traffic, response: Response | None, component: str
) -> list[Stream]:
    rates = meeting_rates(
        traffic,
        tuple(each.flow for each in passages),
        crossing=tuple(each.crossing is not None and each.alone is not None for each in passages),
        weighed=tuple(each.modelled and each.flow.fleet is not None for each in passages),
        classes=_classes(passages),
    )
    label = _("Lorries that meet") if traffic.mode == "road" else _("Trains that meet")
    streams = [
        Stream(each.flow.label, each.alone, rate)
        for each, rate in zip(passages, rates.alone, strict=True)
        if each.alone is not None
    ]
    for index, rate in rates.crossing.items():
        if (cycles := passages[index].crossing) is not None:
            streams.append(Stream(label, cycles, rate))
    if response and rates.pairs:
        # Tracks that stress the detail alike have equal runs, whose meetings are counted once.
        runs: dict[TrainCrossing, int] = {}
        ends = []
        for index in sorted({index for pair in rates.pairs for index in pair}):
            own = [runs.setdefault(run, len(runs)) for run in response.runs(passages[index].flow)]
            ends.append((index, (own[0], own[-1])))
        pairs = rates_of_runs(rates, tuple(ends))
        met = zip(meeting_cycles(tuple(runs), tuple(pairs), component), pairs.values(), strict=True)
        streams += [Stream(label, cycles, rate) for cycles, rate in met]
    return streams


def _classes(passages: list[_Passage]) -> Classes:
    by_track: dict[int, list[int]] = {}
    for index, each in enumerate(passages):
        if each.modelled and each.crossing is None:
            by_track.setdefault(each.flow.track, []).append(index)
    classes = []
    for _track, members in sorted(by_track.items()):
        groups = meetings.classes([severity(_alone(passages[i])) for i in members], _MOST_CLASSES)
        classes.append(tuple(tuple(members[item] for item in group) for group in groups))
    return tuple(classes)


def absent_tracks(
    traffic: Traffic, response: Response | None, spectra: Sequence[Given]
) -> list[int]:
    """List the tracks that are stated to stress the detail, but that the history does not have."""
    stressing = [each.track for each in spectra if each.track and each.cycles.total]
    if response:
        stressing += set(response.tracks).difference(response.unstressed_by)
    return [track for track in stressing if track > traffic.tracks]


def absent_warning(track: int) -> Notice:
    return _TRACK_MISSING(track=track)


def _missing_share(flows: list[Flow], traffic: Traffic, unknown_tracks: set[int]) -> Rate | None:
    """Compute the share of `flows` in the tonnage.

    It is the whole while a track's traffic is unknown.
    """
    if not flows and not unknown_tracks:
        return None
    edges, own = traffic.volume.edges, Rate.sum(flow.volume for flow in flows)
    share = Rate(edges, meetings.ratio(own.at(edges[:-1]), traffic.volume.values))
    total = Rate.sum([share, traffic.unknown_on(unknown_tracks)])
    return compact_rate(total.edges, np.minimum(total.values, 1.0))


def _unknown_warning(unknown: list[Flow], traffic: Traffic) -> Notice:
    def total(rate: Rate) -> float:
        return float(rate.values @ np.diff(rate.edges))

    share = sum(total(flow.rate) for flow in unknown) / total(traffic.passages)
    return _TRAINS_MISSING(trains=_named(unknown), share=rounded(100 * share))


def _crossing_warning(known: list[_Passage], traffic: Traffic) -> list[Notice]:
    single = [each.flow for each in known if not each.modelled and each.crossing is None]
    if not single or traffic.tracks < 2:
        return []
    return [_NO_CROSSING_SPECTRUM(trains=_named(single))]


def _factor_warnings(flows: list[Flow], response: Response, traffic: Traffic) -> list[Notice]:
    warnings, factor = [], response.dynamic_factor
    if traffic.mode == "road" and not factor.for_roads:
        warnings.append(_RAILWAY_FACTOR(name=key_and_name(factor)))
    if response.span and (weighed := [flow for flow in flows if flow.fleet]):
        warnings.append(_USUAL_VEHICLE_ONLY(trains=_named(weighed)))
    # Annex D itself applies its factor to its own fast trains.
    others = [flow for flow in flows if not flow.train.startswith("en1991:train-")]
    if fast := [flow for flow in others if flow.speed > factor.top_speed]:
        warnings.append(_TOO_FAST(speed=factor.top_speed, trains=_named(fast)))
    return warnings


def _named(flows: list[Flow]) -> list[NamedTrain]:
    return list(dict.fromkeys(flow.named for flow in flows))
