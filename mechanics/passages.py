"""The stress history and the cycles at a detail as trains pass, alone or two at once."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

import mechanics  # its compiled loops load on first use, as numba is slow to import
from mechanics import moving_loads
from mechanics.arrays import Floats
from mechanics.axles import Axles
from mechanics.cycles import Cycles
from mechanics.polyline import SAME_PLACE, Polyline, on_common_positions

_COMPONENTS = ("direct", "shear", "von_mises")
# Chords ripple about the curved line that they stand for. Cycles below this share of a passage's
# largest are of that kind, and each would do under a thousand-millionth of its damage.
_RIPPLE = 1e-3
_ALIKE_PEAKS = 1e-8
_INSTANT = 10 * SAME_PLACE  # in seconds, and just long enough to be told from none


@dataclass(frozen=True, eq=False)
class Stresses:
    """Direct and shear stress at a detail: in MPa per kN along a track, or in MPa over a passage.

    Equal content compares equal, so spectra are shared among details and years.
    """

    direct: Polyline | None = None
    shear: Polyline | None = None

    @cached_property
    def digest(self) -> bytes:
        """A hash of the content, which is the same in every process."""
        digest = hashlib.sha256()
        for line in (self.direct, self.shear):
            numbers = np.concatenate(([len(line.x)], line.x, line.y)) if line else np.zeros(1)
            digest.update(numbers.tobytes())
        return digest.digest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stresses) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __add__(self, other: "Stresses") -> "Stresses":
        pairs = ((self.direct, other.direct), (self.shear, other.shear))
        return Stresses(*(one + two if one and two else one or two for one, two in pairs))

    @property
    def main(self) -> Polyline:
        """The stress for the detail's own curve: the direct stress, or else the shear."""
        line = self.direct or self.shear
        if line is None:
            raise ValueError("there is neither direct nor shear stress")
        return line

    @cached_property
    def is_plain(self) -> bool:
        """Whether there is only direct stress, and it never jumps."""
        return self.shear is None and self.main.is_continuous

    def has(self, component: str) -> bool:
        return component != "shear" or bool(self.direct and self.shear)

    def component(self, name: str) -> Polyline:
        """Return the direct, shear or von Mises stress.

        "direct" gives `main`, so that a detail in pure shear is never without stress.
        """
        if name not in _COMPONENTS or not self.has(name):
            raise ValueError(f"there is no {name!r} stress here")
        if name == "direct" or self.shear is None:
            return self.main
        if name == "shear":
            return self.shear
        return signed_von_mises(self.direct or self.shear.scaled(0.0), self.shear)

    def each(self, change: Callable[[Polyline], Polyline]) -> "Stresses":
        return Stresses(self.direct and change(self.direct), self.shear and change(self.shear))

    def scaled(self, factor: float) -> "Stresses":
        return self.each(lambda line: line.scaled(factor))

    def mirrored(self) -> "Stresses":
        """The lines for a train from the other end; the same object if they are symmetrical."""
        lines = [line for line in (self.direct, self.shear) if line]
        ends = min(line.x[0] for line in lines) + max(line.x[-1] for line in lines)
        turned = self.each(lambda line: Polyline(ends - line.x[::-1], line.y[::-1]))
        pairs = zip(lines, (line for line in (turned.direct, turned.shear) if line), strict=True)
        return self if all(_alike(*pair) for pair in pairs) else turned

    def under(self, axles: Axles) -> "Stresses":
        """The static stress as `axles` cross these influence lines."""
        return self.each(lambda line: moving_loads.roll(axles.positions, axles.loads, line))


@dataclass(frozen=True)
class TrainCrossing:
    """One train crossing its influence lines at `speed` km/h, with the dynamic `factor`."""

    axles: Axles
    lines: Stresses
    speed: float
    factor: float = 1.0

    @lru_cache(maxsize=64)  # noqa: B019  (a run is a value, and meets many others)
    def stresses(self) -> Stresses:
        """Compute the stress against time in seconds. The speed is taken as at least 1 km/h."""
        pace = 3.6 / max(self.speed, 1.0)
        static = self.lines.under(self.axles)
        return static.each(lambda line: Polyline(line.x * pace, line.y * self.factor))

    def cycles(self, component: str = "direct") -> Cycles:
        """Count the cycles of one passage, with the residue closed."""
        return static_cycles(self.axles, (self.lines,), component).scaled(self.factor)


@lru_cache(maxsize=32)
def meeting_cycles(
    runs: tuple[TrainCrossing, ...], pairs: tuple[tuple[int, int], ...], component: str = "direct"
) -> tuple[Cycles, ...]:
    """Count the cycles of two trains that meet, for each pair of indices into `runs`.

    Their peaks coincide, or the trains pass one after the other if that is more severe. The latter
    is worse where the two tracks stress the detail in opposite senses, or where the wagons of one
    train fill the troughs of the other.
    """
    loops = mechanics._passage_kernel
    stresses = [run.stresses() for run in runs]
    lines = (each.component(component) for each in stresses)
    turns = [loops.turning_points(np.ascontiguousarray(line.y, float)) for line in lines]
    plain = component == "direct" and all(each.is_plain for each in stresses)
    leanings = [float(each.main.y.max() + each.main.y.min()) for each in stresses]
    centred: dict[tuple[int, bool], Stresses] = {}

    def together(one: int, two: int) -> Floats:
        # Both highest or both lowest, whichever sum is larger: one of each would cancel.
        highest = leanings[one] + leanings[two] >= 0
        for run in (one, two):
            if (run, highest) not in centred:
                centred[run, highest] = _centred_on_peak(stresses[run], highest=highest)
        first, second = centred[one, highest], centred[two, highest]
        if plain:
            return loops.added(first.main.x, first.main.y, second.main.x, second.main.y)
        return np.ascontiguousarray((first + second).component(component).y, float)

    return tuple(
        Cycles(*loops.meeting_cycles(together(one, two), turns[one], turns[two], _RIPPLE))
        for one, two in pairs
    )


def severity(cycles: Cycles) -> float:
    """Compute the single range that does the damage of `cycles` at slope 5, to rank passages."""
    return float(cycles.counts @ cycles.ranges**5) ** 0.2


def signed_von_mises(direct: Polyline, shear: Polyline) -> Polyline:
    """Compute √(σ² + 3τ²) with the sign of the larger of σ and τ.

    Between vertices it turns only where it is least and where the larger of the two changes, so
    those places are added and the result is exact for counting.

    Parameters
    ----------
    direct, shear : Polyline
        Histories of σ and τ, in MPa.

    References
    ----------
    Afonso (2007), 6.2.1.
    """
    x, sigma, tau = on_common_positions(direct, shear)
    d_sigma, d_tau = np.diff(sigma), np.diff(tau)
    s, t = sigma[:-1], tau[:-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        least = -(s * d_sigma + 3 * t * d_tau) / (d_sigma**2 + 3 * d_tau**2)
        flip = -(s + t) / (d_sigma + d_tau)
    # The sign is that of σ + τ, and jumps where this passes zero: take both sides of it.
    shares = np.column_stack((least, flip - 1e-9, flip + 1e-9))
    steps = np.arange(len(x))
    places = np.union1d(steps, (steps[:-1, None] + shares)[(shares > 0) & (shares < 1)])
    x, sigma, tau = (np.interp(places, steps, values) for values in (x, sigma, tau))
    larger = np.where(np.abs(sigma) >= np.abs(tau), sigma, tau)
    return Polyline(x, np.copysign(np.sqrt(sigma**2 + 3 * tau**2), larger))


@lru_cache(maxsize=8192)
def static_cycles(axles: Axles, ways: tuple[Stresses, ...], component: str) -> Cycles:
    """Count one static passage, averaged over the directions in `ways`. The result is cached."""
    if component == "von_mises" and ways[0].shear:
        passages = (count_passage(way.under(axles).component(component).y) for way in ways)
        return Cycles.join(passages).repeated(1 / len(ways))
    # Copies, since arrays that cannot be written to would need a compiled version of their own.
    loading = axles.positions.copy(), axles.loads.copy()
    return Cycles(
        *mechanics._passage_kernel.rolled_cycles(*loading, *_rows(ways, component), _RIPPLE)
    )


@lru_cache(maxsize=8)
def _rows(ways: tuple[Stresses, ...], component: str) -> tuple[Floats, Floats]:
    lines = [way.component(component) for way in ways]
    return np.array([line.x for line in lines], float), np.array([line.y for line in lines], float)


def count_passage(stress: Floats) -> Cycles:
    """Count the cycles of one passage's stress history, with the residue closed."""
    stress = np.ascontiguousarray(stress, float)
    ranges, means = mechanics._passage_kernel.closed_cycles(stress, _RIPPLE)
    return Cycles(ranges, means, np.ones(len(ranges)))


def _centred_on_peak(stresses: Stresses, *, highest: bool) -> Stresses:
    x, y = stresses.main.x, stresses.main.y
    heights = y if highest else -y
    top = heights.max()
    # Like wagons give like peaks. The first is taken, or rounding would say how the trains overlap.
    at = int((heights >= top - abs(top) * _ALIKE_PEAKS).argmax())
    peak = float(x[at])
    # A peak beside a jump lasts only on one side of it, so time 0 is put just on that side.
    if at == 0 or x[at - 1] == peak:
        peak += _INSTANT
    elif at == len(x) - 1 or x[at + 1] == peak:
        peak -= _INSTANT
    return stresses.each(lambda line: line.shifted(-peak))


def _alike(one: Polyline, other: Polyline) -> bool:
    same_places = np.abs(one.x - other.x).max() <= 1e-9
    return bool(same_places and np.abs(one.y - other.y).max() <= 1e-12 * np.abs(one.y).max())
