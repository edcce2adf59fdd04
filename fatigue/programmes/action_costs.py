"""Say in which currency an action's cost is, and whether it is only an example."""

from fatigue.actions.models import FUNDED, Action
from fatigue.programmes.models import PRICES, PriceList


def is_example(action: Action, prices: PriceList) -> bool:
    """Tell whether the cost comes from prices that the owner has not confirmed.

    An action keeps its cost, so a shipped price stays an example once the owner has replaced it.
    """
    if action.cost is None:
        return False
    is_listed = action.cost in _amounts(prices)
    if prices.are_examples and (is_listed or action.key.startswith(FUNDED)):
        return True
    return not is_listed and action.cost in _amounts(PriceList())


def _amounts(prices: PriceList) -> list[float]:
    return [getattr(prices, name) for name in PRICES]
