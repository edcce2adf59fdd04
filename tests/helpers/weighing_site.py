"""A simulated bridge with gauges and detectors. It shares no code with the product.

Its line is a lopsided bell with a dip beyond the support, not the triangle of beam theory.
"""

import numpy as np

RATE, LENGTH, DETECTOR, APART = 256, 24.0, 2.0, 4.0
SHARES = {1: (0.5, 0.3, 0.2), 2: (0.15, 0.35, 0.5)}
RIGID = ((46.7, 108.65, 108.65), (4.6, 1.29))  # Junges (2017), table 19
ARTICULATED = ((51.8, 53.49, 87.56, 87.56, 87.56), (4.27, 3.47, 1.23, 1.23))


def line(x, lane=1):
    """The girders' summed stress in MPa/kN."""
    bell = np.exp(-(((x - 11) / np.where(x < 11, 3.6, 4.4)) ** 2))
    dip = 0.12 * np.exp(-(((x - 20) / 1.5) ** 2))
    return (0.05 if lane == 1 else 0.046) * (bell - dip) * ((x > 0) & (x < LENGTH))


def random_lorry(rng):
    kinds = [(4.5,), (4.4, 1.35), (3.7, 6.0, 1.3), (3.6, 5.6, 1.3, 1.3), (3.3, 1.35, 5.2, 1.3, 1.3)]
    spacings = np.array(kinds[rng.integers(len(kinds))])
    spacings = spacings * rng.uniform(0.92, 1.08, len(spacings))
    level = rng.uniform(30, 100)
    return [rng.uniform(40, 70), *level * rng.uniform(0.85, 1.15, len(spacings))], spacings


def record(runs, rng, noise=0.02, vibration=0.1, tail=6.0):
    """Times and columns A1, B1, A2, B2, G1, G2, G3 for runs of (time, lane, m/s, loads, spacings).

    Noise and vibration are shares of the peak: the noise's deviation, and the amplitude both of
    the bridge's ringing at 4.3 Hz and of each lorry's bounce at 1.5 to 3 Hz.
    """
    times = np.arange(int((max(run[0] for run in runs) + tail) * RATE)) / RATE
    columns, peaks = np.zeros((len(times), 7)), []
    for start, lane, speed, loads, spacings in runs:
        near = slice(max(int((start - 1) * RATE), 0), int((start + 6) * RATE))
        t, static = times[near] - start, 0.0
        for load, behind in zip(loads, np.cumsum([0, *spacings]), strict=True):
            x = speed * t - behind
            static = static + load * line(x, lane)
            for k, place in enumerate((DETECTOR, DETECTOR + APART)):
                columns[near, 2 * lane - 2 + k] += np.exp(-(((x - place) / 0.2) ** 2))
        one, two = rng.uniform(0, 2 * np.pi, 2)
        bounce = np.sin(2 * np.pi * rng.uniform(1.5, 3) * t + one) * static * 0.5
        after = t - t[static.argmax()]
        fading = np.where(after < 0, np.exp(-((after / 0.3) ** 2)), np.exp(-0.8 * np.abs(after)))
        ringing = np.sin(2 * np.pi * 4.3 * t + two) * fading * static.max()
        columns[near, 4:] += np.outer(static + vibration * (ringing + bounce), SHARES[lane])
        peaks.append(static.max())
    columns[:, :4] += rng.normal(0, noise, (len(times), 4))
    columns[:, 4:] += rng.normal(0, noise * np.mean(peaks) / np.sqrt(3), (len(times), 3))
    columns[:, 4:] += np.array([3.0, -7.0, 1.0]) + 0.002 * times[:, None]  # zero and drift
    return times, columns


def calibration_runs(rng, lanes=(1,), each=10):
    plan = [(lane, lorry) for lane in lanes for lorry in (RIGID, ARTICULATED) for _ in range(each)]
    return [(2 + 7 * i, lane, rng.uniform(12, 25), *lorry) for i, (lane, lorry) in enumerate(plan)]


def traffic_runs(rng, count, lanes=(1,)):
    return [
        (2 + 7 * i, lanes[i % len(lanes)], rng.uniform(14, 27), *random_lorry(rng))
        for i in range(count)
    ]


def csv(times, columns):
    head = "Time (s),A1,B1,A2,B2,G1 (MPa),G2 (MPa),G3 (MPa)\n"
    form = "%.8f" + ",%.3f" * 7
    return (head + "\n".join(form % tuple(row) for row in np.c_[times, columns])).encode()
