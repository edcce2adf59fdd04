"""Each code's way from a detail's ledger to damage and checks."""

from fatigue.inputs.detail_inputs import DetailInputs
from fatigue.methods.codes._aashto import Aashto
from fatigue.methods.codes._arema import Arema, AremaMiner
from fatigue.methods.codes._base import Calculation
from fatigue.methods.codes._classical import Classical
from fatigue.methods.codes._eurocode import Eurocode
from fatigue.methods.codes._hot_spot import HotSpotStress
from fatigue.methods.codes._plain import Bs5400, Ds805, OwnCurve

__all__ = ["Calculation", "calculate"]

_CALCULATIONS: dict[str, type[Calculation]] = {
    each.method: each
    for each in (
        OwnCurve,
        Eurocode,
        Bs5400,
        Arema,
        AremaMiner,
        Aashto,
        Ds805,
        Classical,
        HotSpotStress,
    )
}


def calculate(
    case: DetailInputs, method: str | None = None, dynamic_factor: str | None = None
) -> Calculation:
    """By default with the governing method and the stress model's own dynamic factor.

    Nothing is computed until it is asked for. That raises ValueError where the inputs fall short.
    """
    settings = case.method_settings
    return _CALCULATIONS[method or settings.method](case, settings, dynamic_factor)
