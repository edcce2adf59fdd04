"""Draw the manual's figures as SVG. The inputs are invented, and `mechanics` computes the rest."""

from itertools import pairwise
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from mechanics import curves
from mechanics.cycles import Cycles
from mechanics.ledger import Ledger, Measured, Origin, Service, Source, Stream, Volume, build
from mechanics.life import Life, Term, evaluate
from mechanics.resistance import Resistance
from mechanics.timeline import SECONDS_PER_YEAR, Rate

IMAGES = Path(__file__).resolve().parents[1] / "images"
CURVE = curves.get("en1993:71")
TODAY = 2026

# The colours of the site's stylesheet.
INK, BLUE, GREY = "#1d2733", "#1f5f99", "#98a2ad"
GREEN, YELLOW, ORANGE, RED = "#2e7d5b", "#d4a514", "#dd7321", "#b92d2d"

STYLE = {
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "svg.fonttype": "none",
    "svg.hashsalt": "spanlife",  # so that the same figure gives the same file
}

ENGLISH = {
    "classes": ("Routine", "Careful inspection", "Inspect every 3 years", "Inspect yearly"),
    "year": "Year",
    "used": "Life used (%)",
    "notice": "10 years are left",
    "end": "The life ends",
}
PORTUGUESE = {
    "classes": ("Rotina", "Inspeção cuidadosa", "Inspeção a cada 3 anos", "Inspeção anual"),
    "year": "Ano",
    "used": "Vida consumida (%)",
    "notice": "Restam 10 anos",
    "end": "A vida termina",
}


def sn_curve() -> Figure:
    """Draw a spectrum beside its S-N curve, and the damage from each of its ranges."""
    ranges = np.arange(20.0, 101, 10)
    counts = 3e7 * 10 ** (-(ranges - 20) / 22)
    damage = counts / CURVE.endurance(ranges)
    figure = Figure(figsize=(7.5, 3.6))
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=(2.6, 1))

    knee, cutoff = CURVE.strength(5e6), CURVE.strength(1e8)
    left.loglog([1e5, 5e6, 1e8, 5e8], [CURVE.strength(1e5), knee, cutoff, cutoff], color=INK)
    left.hlines(ranges, 1e3, counts, color=BLUE, linewidth=4)
    left.text(1.3e3, 112, "Spectrum: the cycles taken", color=BLUE)
    left.text(1.1e6, 100, "S-N curve, category 71:\nthe cycles endured", color=INK)
    left.text(6e6, knee * 1.04, "knee")
    left.text(1e8, cutoff * 1.06, "cut-off")
    left.set(xlim=(1e3, 5e8), ylim=(17, 160), xlabel="Cycles", ylabel="Stress range (MPa)")
    left.set_yticks([20, 30, 50, 70, 100, 150])
    left.yaxis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())

    right.hlines(ranges, 0, damage, color=ORANGE, linewidth=4)
    right.set(xlim=(0, None), xlabel=f"Damage, {damage.sum():.2f} in all")
    return figure


def sources() -> Figure:
    """Draw the damage of each year of a life, coloured by the source that gave it."""
    traffic = Rate(np.array([1950.0, 1965, 1980, 2000, 2050]), np.array([0.5, 0.7, 0.9, 1.1]))
    recorded = [
        Measured(year, SECONDS_PER_YEAR, 0, Cycles.of(60, cycles))
        for year, cycles in ((2022.0, 33e3), (2023.0, 35e3), (2024.0, 34e3))
    ]
    ledger = build(
        Service(1950, TODAY, 2050),
        measured=recorded,
        sources=[
            _source(Origin.GIVEN, 2005, 2015, Rate.constant(42e3, 2005, 2015)),
            _source(Origin.COMPUTED, 1965, 2050, traffic.times(35e3)),
        ],
        volume=Volume(traffic, ((1950, 2050),)),
    )
    life, widths = _life(ledger), np.diff(ledger.edges)
    figure = Figure(figsize=(7.5, 3.2))
    axes = figure.subplots()
    colours = {
        Origin.MEASURED: GREEN,
        Origin.GIVEN: YELLOW,
        Origin.COMPUTED: BLUE,
        Origin.EXTRAPOLATED: GREY,
    }
    for origin, colour in colours.items():
        yearly = life.by_source[origin] / widths
        axes.stairs(yearly, ledger.edges, fill=True, color=colour, label=origin.capitalize())
    axes.axvline(TODAY, color=INK, linestyle="--", linewidth=1)
    axes.text(TODAY + 1, 0.0122, "Today, then\nthe forecast")
    axes.set(xlim=(1950, 2050), ylim=(0, 0.015), xlabel="Year", ylabel="Damage a year")
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def classes(words: dict) -> Figure:
    """Draw the life used under steady traffic, over the classes that the detail goes through."""
    start, end = 1960, 2070
    steady = _source(Origin.GIVEN, start, end, Rate.constant(41.4e3, start, end))
    life = _life(build(Service(start, TODAY, end), sources=[steady]))
    changes = sorted(life.class_years.values())
    figure = Figure(figsize=(7.5, 3.4))
    axes = figure.subplots()
    periods = pairwise([start, *changes, end])
    colours = (GREEN, YELLOW, ORANGE, RED)
    for period, colour, name in zip(periods, colours, words["classes"], strict=True):
        axes.axvspan(*period, color=colour, alpha=0.3, linewidth=0, label=name)
    years, used = life.ledger.edges, 100 * np.append(0, life.used)
    axes.plot(years, used, color=INK)
    for year, label in ((changes[0], words["notice"]), (life.life_ends, words["end"])):
        point = (year, np.interp(year, years, used))
        axes.plot(*point, "o", color=INK)
        axes.annotate(label, point, (6, -6), textcoords="offset points", va="top")
    axes.set(xlim=(start, end), ylim=(0, 140), xlabel=words["year"], ylabel=words["used"])
    axes.set_yticks([0, 50, 100, 110, 120])
    axes.grid(axis="y", color="white")
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def _source(origin: Origin, start: float, end: float, cycles_a_year: Rate) -> Source:
    return Source(origin, ((start, end),), (Stream("", Cycles.of(60, 1), cycles_a_year),))


def _life(ledger: Ledger) -> Life:
    return evaluate([Term(ledger, Resistance(CURVE))])


def main() -> None:
    with mpl.rc_context(STYLE):
        for name, figure in {
            "sn-curve.svg": sn_curve(),
            "sources.svg": sources(),
            "classes.svg": classes(ENGLISH),
            "pt/classes.svg": classes(PORTUGUESE),
        }.items():
            figure.savefig(IMAGES / name, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
