"""Charts of stored results, as lines and bars in a unit square for Typst to draw."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from core import charts
from core.i18n import decimal_mark
from core.numbers import significant
from fatigue.assessment import series
from fatigue.common.classes import COLOURS, SOURCE_LABELS, Class
from fatigue.common.stored_life import StoredLife
from fatigue.reports.pdf.blocks import Block
from mechanics import ds805

_YEARS_AHEAD = 100
_BRIGHT_BLUE = "#2f86d6"  # told from black on a thin line, too
_SOURCE_COLOURS = {
    "measured": charts.INK,
    "given": "#8a6bb1",
    "computed": charts.ACCENT,
    "extrapolated": "#5fb0b7",
}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class _Axis:
    title: str
    low: float
    high: float
    log: bool = False

    def place(self, value: float) -> float:
        """Map a value to 0 to 1 inside the plot.

        A value far outside is drawn nearer, and clipped.
        """
        scale = math.log if self.log else float
        share = (scale(value) - scale(self.low)) / (scale(self.high) - scale(self.low))
        return round(min(max(share, -50.0), 50.0), 5)

    def ticks(self) -> list[tuple[float, str]]:
        values = self._decades() if self.log else self._steps()
        inside = [value for value in values if 0 <= self.place(value) <= 1]
        return [(self.place(value), self._label(value)) for value in inside]

    def _steps(self) -> list[float]:
        rough = (self.high - self.low) / 6
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough)
        return [n * step for n in range(math.ceil(self.low / step), int(self.high / step) + 2)]

    def _decades(self) -> list[float]:
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        if len(powers) <= 4:
            return [size * 10.0**power for power in powers for size in (1, 2, 5)]
        return [10.0**power for power in powers[:: math.ceil(len(powers) / 8)]]

    def _label(self, value: float) -> str:
        if self.log and self.high > 1e4:
            return "10" + str(round(math.log10(value))).translate(_SUPERSCRIPTS)
        if 0 < self.high < 0.001:
            return significant(value, 2)
        return f"{value:.4g}".replace(".", decimal_mark())


class _Plot:
    def __init__(self, title: str, x: _Axis, y: _Axis) -> None:
        self.x, self.y = x, y
        self.block: Block = {
            "kind": "plot",
            "title": title,
            "x": {"title": x.title, "ticks": x.ticks()},
            "y": {"title": y.title, "ticks": y.ticks()},
            "lines": [],
            "bars": [],
            "key": [],
        }

    def line(
        self,
        xs: Iterable[float],
        ys: Iterable[float],
        colour: str,
        label: object = "",
        dash: str = "solid",
    ) -> None:
        points = [(self.x.place(x), self.y.place(y)) for x, y in zip(xs, ys, strict=True)]
        if len(points) > 1:
            self.block["lines"].append({"points": points, "colour": colour, "dash": dash})
            self.name(label, colour, dash)

    def bar(self, left: float, right: float, bottom: float, top: float, colour: str) -> None:
        box = [self.x.place(left), self.x.place(right), self.y.place(bottom), self.y.place(top)]
        self.block["bars"].append({"box": box, "colour": colour})

    def name(self, label: object, colour: str, dash: str = "bar") -> None:
        if label:
            self.block["key"].append({"text": str(label), "colour": colour, "dash": dash})


def over_time(life: StoredLife, title: str) -> Block:
    """Chart the life used, past and forecast, with today and the limits of the classes."""
    first, now = life.edges[0], life.now
    last = max(min(life.forecast_ends, now + _YEARS_AHEAD), now, first + 1)
    # An assessment of release 1.0.0 has no life used: its class followed the index.
    values, label = (life.life_used, _("Life used")) if life.life_used else (life.index, _("Index"))
    past = [*life.damage[: life.past_steps], *values[: life.past_steps]]
    top = max(1.5, 1.3 * max(past, default=0))
    plot = _Plot(title, _Axis(_("Year"), first, last), _Axis(label, 0, top))
    drawn = [(life.damage, _("Damage"), _BRIGHT_BLUE)] if values != life.damage else []
    for curve, text, colour in (*drawn, (values, label, charts.INK)):
        plot.line(*series.polyline(life, curve, past=True), colour, text)
        plot.line(*series.polyline(life, curve, past=False), colour, dash="dashed")
    plot.name(_("Forecast"), charts.MUTED, "dashed")
    for found, limit in ds805.LIMITS.items():
        plot.line((first, last), (limit, limit), COLOURS[Class(found.value)], dash="dotted")
    plot.name(_("Class limits"), charts.ORANGE, "dotted")
    plot.line((now, now), (0, top), charts.MUTED, _("Assessed"), "dotted")
    return plot.block


def by_year(life: StoredLife) -> Block | None:
    """Chart the damage of each past year by source. Years without data are shaded."""
    sources = life.by_source
    if not sources or not (top := 1.1 * float(np.sum([*sources.values()], axis=0).max())):
        return None
    first, count = life.first_year, len(next(iter(sources.values())))
    x = _Axis(_("Year"), first, first + max(count, 6))
    plot = _Plot(_("Damage of each year, by source"), x, _Axis(_("Damage in the year"), 0, top))
    shade = "#f3dcdc"
    if life.uncovered:
        plot.name(_("No data"), shade)
    for year, share in enumerate(life.uncovered, first):
        if share > 0:
            plot.bar(year, year + 1, 0, top, shade)
    below = [0.0] * count
    for source, values in sources.items():
        plot.name(SOURCE_LABELS[source], _SOURCE_COLOURS[source])
        for n, value in enumerate(values):
            if value > 0:
                plot.bar(
                    first + n, first + n + 1, below[n], below[n] + value, _SOURCE_COLOURS[source]
                )
                below[n] += value
    return plot.block


def spectrum(life: StoredLife) -> Block | None:
    """Chart the cycles so far that exceed each range, under the S-N curve."""
    stored, curve = life.spectrum, life.curve
    bins = [(r, n) for r, n in zip(stored.ranges, stored.counts, strict=True) if r and n]
    if not bins:
        return None
    ranges, counts = np.array(bins[::-1]).T
    exceeding = np.cumsum(counts)
    fewest = min(10.0 ** math.floor(math.log10(exceeding[0])), 1e4)
    most = max(10.0 ** math.ceil(math.log10(exceeding[-1])), 1e9)
    low = min(max(ranges[-1], ranges[0] / 50), curve.strength(most)) / 1.5
    high = 1.5 * max(ranges[0], curve.strength(1e5))
    plot = _Plot(
        _("Spectrum so far, on the S-N curve"),
        _Axis(_("Cycles"), fewest, most, log=True),
        _Axis(_("Factored range (MPa)"), low, high, log=True),
    )
    cycles = sorted({fewest, most, *curve.knees, curve.cutoff or most})
    plot.line(cycles, curve.strength(np.array(cycles)).tolist(), charts.RED, _("S-N curve"))
    stairs = [fewest, *np.repeat(exceeding, 2).tolist()], [*np.repeat(ranges, 2).tolist(), low]
    plot.line(*stairs, charts.ACCENT, _("Cycles of this range or more"))
    return plot.block
