"""The riveted railway bridge at km 11+004 near Santa Maria, Brazil (Afonso 2007)."""

from datetime import date

from bridges.models import Bridge, Detail, Line, Member
from fatigue.computed.models import StressModel, TrainSpectrum
from fatigue.methods.models import Method, MethodSettings
from spanlife import afonso
from traffic.models import Period, TrafficHistory

CODE = "KM11+004"
_STEEL = {"material": "Mild steel", "yield_strength": 240, "ultimate_strength": 392}


def load() -> None:
    bridge = make_bridge()
    history = make_history(bridge)
    for first, last, tonnes in afonso.NET_TONNES:
        Period.objects.create(
            traffic_history=history,
            start=date(first, 1, 1),
            end=date(last, 12, 31),
            makeup=afonso.TRAIN,
            unit=Period.Unit.NET_PER_YEAR,
            amount=tonnes,
            notes={1957: "Afonso’s estimate", 2006: "Part of the year only"}.get(first, ""),
        )


def make_bridge() -> Bridge:
    """Create the bridge and its stringers, without traffic."""
    line = Line.objects.create(code="SM-MR", name="Santa Maria to Marcelino Ramos")
    bridge = Bridge.objects.create(
        code=CODE,
        name="Bridge at km 11+004",
        opened=date(1894, 11, 20),
        line=line,
        km=11.004,
        latitude=-29.62,
        longitude=-53.77,
        material=Bridge.Material.STEEL,
        structure_type=Bridge.StructureType.TRUSS,
        spans=1,
        longest_span=20.7,
        length=20.7,
        notes=(
            "A riveted truss studied by Afonso (2007), strengthened in 1937. Three stringers were "
            "found cracked in December 2005. Assumed: the position on the map, and that the "
            "stringers shown are still in service."
        ),
    )
    _stringer_from_the_study(bridge)
    _isolated_stringer(bridge)
    return bridge


def make_history(bridge: Bridge) -> TrafficHistory:
    return TrafficHistory.objects.create(
        line=bridge.line,
        gap_rule=TrafficHistory.Gaps.MEAN,
        fill_to_opening=False,
        notes=(
            "Net tonnes from Afonso (2007), table 5.6. There are no records from before 1957; "
            "Afonso judges those light trains harmless. Assumed: the mean tonnage from 2007 on."
        ),
    )


def _stringer_from_the_study(bridge: Bridge) -> None:
    detail = Detail.objects.create(
        member=Member.objects.create(bridge=bridge, name="Stringer 1"),
        name="Flange near the cross girder",
        curve="en1993:160",
        notes=(
            "Node 2 in Afonso (2007). The spectrum is already corrected for mean stress, which "
            "suits the classical curve and overstates the ranges for the other methods."
        ),
        **_STEEL,
    )
    MethodSettings.objects.create(
        detail=detail, method=Method.CLASSICAL, stressed_area=1587.5, fatigue_limit_amplitude=98.8
    )
    common = {"detail": detail, "train": afonso.TRAIN, "measure": TrainSpectrum.Measure.AMPLITUDE}
    TrainSpectrum.objects.create(
        state=TrainSpectrum.State.LOADED,
        per=TrainSpectrum.Per.WAGON,
        cycles=[[amplitude, afonso.CYCLES_PER_WAGON, 0] for amplitude in afonso.AMPLITUDES],
        note="Afonso (2007), table 6.2: wagons only, with impact and Goodman’s correction.",
        **common,
    )
    TrainSpectrum.objects.create(
        state=TrainSpectrum.State.EMPTY,
        cycles=[],
        note="Afonso (2007) found that empty wagons do no damage. Locomotives are left out.",
        **common,
    )


def _isolated_stringer(bridge: Bridge) -> None:
    detail = Detail.objects.create(
        member=Member.objects.create(bridge=bridge, name="Stringer, as a fixed beam"),
        name="Top flange at the fixed end",
        curve="arema:A",
        notes=(
            "Afonso’s simplified check of one stringer (6.2.1.2), here on the AREMA curve. With "
            "no traffic known before 1957, its low damage is not enough to call it safe."
        ),
        **_STEEL,
    )
    StressModel.objects.create(
        detail=detail,
        structure=StressModel.Structure.FIXED,
        span=2.3,
        position=0,
        section_modulus=6.21e-4,
        fibre=StressModel.Fibre.TOP,
        load_share=0.5,
        dynamic_factor="nbr7187",
        note="W is worked back from Afonso (2007), table 6.1. The axle spacings are assumed.",
    )
