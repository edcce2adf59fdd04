"""The design codes. Each computes damage and checks from a detail's ledger."""

from fatigue.inputs.detail_inputs import DetailInputs
from fatigue.methods.codes._aashto import Aashto
from fatigue.methods.codes._arema import Arema, AremaMiner
from fatigue.methods.codes._base import Calculation
from fatigue.methods.codes._classical import Classical
from fatigue.methods.codes._eurocode import Eurocode
from fatigue.methods.codes._hot_spot import HotSpotStress
from fatigue.methods.codes._miner import Bs5400, Ds805, OwnCurve

__all__ = ["DESIGN_CODES", "Calculation", "calculate"]

# One for each member of `Method`. The contributing page says how to add a code.
DESIGN_CODES: tuple[type[Calculation], ...] = (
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
_BY_METHOD: dict[str, type[Calculation]] = {each.method: each for each in DESIGN_CODES}


def calculate(
    case: DetailInputs, method: str | None = None, dynamic_factor: str | None = None
) -> Calculation:
    """Apply a method: by default the governing one, with the stress model's dynamic factor.

    Nothing is computed until it is asked for. That raises ValueError where the inputs fall short.
    """
    settings = case.method_settings
    return _BY_METHOD[method or settings.method](case, settings, dynamic_factor)
