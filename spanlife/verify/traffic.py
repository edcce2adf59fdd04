"""Reference cases of traffic."""

from mechanics.traffic import Mix, loaded_trains
from spanlife.verify.case import ReferenceCase
from traffic import catalogue


def _km11_trains() -> float:
    train = Mix.only(catalogue.get("afonso:standard"))
    return loaded_trains(1_631_310, train, net=True, empty_returns=1, whole=True)


CASES = [ReferenceCase("km11-trains", 710, 1e-9, "Afonso (2007), table 5.7", _km11_trains)]
