"""Read a yearly spectrum from a user's table, and write it back as text."""

from core.tables import Column, Kind, Table
from core.units import MPA_PER_KSI

LARGEST_RANGE, MOST_CYCLES = 3000.0, 1e12

_STRESS = {"MPa": 1.0, "N/mm2": 1.0, "ksi": MPA_PER_KSI}

COLUMNS = (
    Column(
        "range",
        Kind.NUMBER,
        ("stress range", "Δσ", "delta sigma", "faixa de tensão", "faixa", "Schwingbreite"),
        required=True,
        units=_STRESS,
        unit_required=True,
        minimum=0,
        maximum=LARGEST_RANGE,
    ),
    Column(
        "cycles",
        Kind.NUMBER,
        ("cycles a year", "cycles per year", "count", "counts", "n", "ciclos", "Anzahl"),
        required=True,
        minimum=0,
        maximum=MOST_CYCLES,
    ),
    Column(
        "mean",
        Kind.NUMBER,
        ("mean stress", "tensão média", "Mittelspannung"),
        units=_STRESS,
        minimum=-LARGEST_RANGE,
        maximum=LARGEST_RANGE,
    ),
)


def bins_of(table: Table) -> list[dict[str, float]]:
    return [
        {"range": row["range"], "cycles": row["cycles"], "mean": row["mean"] or 0.0}
        for row in table
    ]


def as_text(bins: list[dict[str, float]]) -> str:
    rows = (f"{row['range']:.12g}, {row['cycles']:.12g}, {row['mean']:.12g}" for row in bins)
    return "\n".join(["range (MPa), cycles, mean (MPa)", *rows])
