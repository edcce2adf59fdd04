"""Join the inputs of bridges and details to the governing method, which gives the life."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property

from bridges.models import Bridge, Detail
from fatigue.inputs.bridge_inputs import BridgeInputs
from fatigue.inputs.detail_inputs import DetailInputs
from fatigue.inputs.loading import InputRows
from fatigue.methods import governing
from mechanics.life import Life, Term, evaluate

# The inputs of this many bridges are in memory together.
_BRIDGES_AT_ONCE = 50


class BridgeCase(BridgeInputs):
    """A bridge's inputs, with a case for each of its details."""

    @classmethod
    def of_many(
        cls, bridges: Sequence[Bridge], as_of: datetime | None = None
    ) -> Iterator["BridgeCase"]:
        """Give a case for each bridge, and read their inputs together in a few queries."""
        for first in range(0, len(bridges), _BRIDGES_AT_ONCE):
            group = bridges[first : first + _BRIDGES_AT_ONCE]
            rows = InputRows(group)
            for bridge in group:
                yield cls(bridge, as_of, rows=rows)

    @cached_property
    def details(self) -> list["DetailCase"]:
        return [DetailCase(self, detail) for detail in self.detail_rows]


class DetailCase(DetailInputs):
    """A detail's inputs, with the damage and life that its governing method gives."""

    @classmethod
    def of(
        cls, detail: Detail, as_of: datetime | None = None, horizon_years: int | None = None
    ) -> "DetailCase":
        """Read the case of a single detail afresh from the database."""
        rows = InputRows([detail.bridge], only=detail)
        return BridgeCase(detail.bridge, as_of, horizon_years, rows).details[0]

    @cached_property
    def terms(self) -> list[Term]:
        """The governing method's terms of damage. Raises ValueError if an input is missing."""
        return governing.terms(self)

    @cached_property
    def life(self) -> Life:
        return evaluate(self.terms)
