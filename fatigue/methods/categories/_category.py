from dataclasses import dataclass

from django_stubs_ext import StrOrPromise

from core.names import local_name
from mechanics import curves


@dataclass(frozen=True)
class Category:
    key: str
    curve: str
    group: StrOrPromise
    description: StrOrPromise
    reference: str
    size_effect: str = ""  # the rule that applies to thick parts: "plate" or "bolt"
    checked: bool = True  # whether a public source was found for this classification

    @property
    def confirmed(self) -> bool:
        return self.checked and curves.get(self.curve).confirmed

    @property
    def curve_name(self) -> str:
        return local_name(curves.get(self.curve))

    @property
    def strength(self) -> float:
        """The range at 2 million cycles, in MPa."""
        return curves.get(self.curve).strength(2e6)
