"""Form fields for a period's ends, for lists of numbers, and for the choice of what runs."""

import re
from collections import defaultdict
from datetime import date
from itertools import groupby
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import formats
from django.utils.translation import gettext as _

from core.errors import InputError
from mechanics.traffic import LoadSource, Mix
from traffic import dates
from traffic.models import Stock, TrafficHistory

Choices = list[tuple[str, Any]]


class PeriodEndField(forms.Field):
    """A year, month or day. With `last`, a year or month stands for its last day."""

    def __init__(self, *, last: bool, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)
        self._last = last

    def prepare_value(self, value: Any) -> Any:
        return dates.show(value, last=self._last) if isinstance(value, date) else value

    def to_python(self, value: Any) -> date | None:
        try:
            return dates.parse(value, last=self._last) if value and value.strip() else None
        except InputError as error:
            raise ValidationError(str(error)) from None


class NumbersField(forms.Field):
    """A field for numbers separated by spaces or semicolons. “4x225” means four of 225."""

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        runs = ((f"{number:.10g}", len(list(run))) for number, run in groupby(value))
        return " ".join(f"{n}x{text}" if n > 2 else " ".join([text] * n) for text, n in runs)

    def to_python(self, value: Any) -> list[float]:
        text = re.sub(r"\s*[x×*]\s*", "x", (value or "").lower())
        # "200,100" may be one number or two, so a comma parts numbers only before a space.
        words = re.sub(r";|,(?=\s|$)", " ", text).split()
        numbers: list[float] = []
        for word in words:
            plain = word.replace(formats.get_format("DECIMAL_SEPARATOR"), ".")
            match = re.fullmatch(r"(?:([1-9]\d?)x)?(-?(?:\d+\.?\d*|\.\d+))", plain)
            if not match:
                message = _("“%s” is not a number. Write as in “2.5 11 2.5” or “4x225”.")
                raise ValidationError(message % word[:30])
            numbers += [float(match[2])] * int(match[1] or 1)
        return numbers


def marked(name: str, origin: LoadSource | None) -> str:
    return name if not origin or origin.confirmed else _("%s (partly assumed)") % name


def makeup_choices(history: TrafficHistory) -> Choices:
    """List the trains for a railway or the lorries for a road.

    What the history already runs is listed too.
    """
    groups: dict[str, Choices] = defaultdict(list)
    stock, modes = Stock(), history.modes
    running = {period.makeup for period in history.stated()}

    def suits(mix: Mix) -> bool:
        return mix.mode in modes or mix.key in running

    for mix in filter(suits, stock.weighed(history.parent).values()):
        groups[_("Weighed vehicles")].append((mix.key, mix.name))
    own = {train.key for train in stock.own_trains()}
    for mix in filter(suits, stock.makeups()):
        title = _("Your own") if mix.key in own else _group(mix)
        groups[title].append((mix.key, marked(mix.name, mix.origin)))
    return [("", "–"), *groups.items()]


def _group(mix: Mix) -> str:
    if len(mix.shares) > 1:
        return _("Mixes")
    return _("Trains") if mix.mode == "rail" else _("Lorries")


def vehicle_choices() -> Choices:
    groups: dict[str, Choices] = defaultdict(list)
    stock = Stock()
    for vehicle in stock.vehicles():
        origin = None if vehicle.key in stock.own_vehicles else vehicle.origin
        title = f"{origin.standard} ({origin.edition})" if origin else _("Your own")
        groups[title].append((vehicle.key, marked(vehicle.name, vehicle.origin)))
    return [("", "–"), *groups.items()]
