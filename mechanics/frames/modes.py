"""Natural frequencies and mode shapes, with the dead load as the mass."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from mechanics.arrays import Floats
from mechanics.frames import mesh as meshing
from mechanics.frames.model import Frame
from mechanics.frames.sections import GRAVITY
from mechanics.frames.solver import line_loads
from mechanics.frames.system import System

LISTED = 12
_MOST = 60  # slender bracing can have many modes below the deck's first
_PARTS = 32  # masses are lumped at least this often along the frame
_STATION = 0.01  # m: points that are closer along the bridge lie in one cross-section
_VERTICAL = 0.5  # share of a mode's kinetic energy from which it counts as vertical
_GLOBAL = 0.05  # share of the mass that a mode of the whole bridge moves, at least


@dataclass(frozen=True, eq=False)
class Modes:
    """Natural modes, the lowest first. `points` start with the frame's nodes, in their order."""

    frequencies: Floats  # Hz
    points: Floats  # [point, xyz] in m
    masses: Floats  # t at each point
    shapes: Floats  # [mode, point, xyz], scaled to a modal mass of 1 t

    @property
    def mass(self) -> float:
        """The mass of the whole frame, in t."""
        return float(self.masses.sum())

    @property
    def energy_shares(self) -> Floats:
        """Each mode's shares of kinetic energy in x, y and z."""
        return np.einsum("p,mpd->md", self.masses, self.shapes**2)

    @property
    def mass_shares(self) -> Floats:
        """Each mode's effective mass in x, y and z, over the whole mass."""
        return np.einsum("p,mpd->md", self.masses, self.shapes) ** 2 / self.mass

    @property
    def first_vertical(self) -> float | None:
        """The lowest frequency at which the bridge as a whole moves up and down, if among these.

        Twisting and a single bar's vibration move too little of the mass one way to count.
        """
        across = self.points[:, 2] - np.average(self.points[:, 2], weights=self.masses)
        sides = np.sign(across) * (np.abs(across) > _STATION)
        along = np.sort(self.points[:, 0])
        stations = np.searchsorted(along[1:][np.diff(along) > _STATION], self.points[:, 0], "right")
        for frequency, shape, energy in zip(
            self.frequencies, self.shapes, self.energy_shares, strict=True
        ):
            # Summed across the deck first, so that the spans of a continuous beam do not cancel.
            heave = np.abs(np.bincount(stations, self.masses * shape[:, 1])).sum()
            twist = np.abs(np.bincount(stations, self.masses * shape[:, 1] * sides)).sum()
            if energy[1] > _VERTICAL and heave**2 / self.mass > _GLOBAL and heave >= twist:
                return float(frequency)
        return None


def bridge_modes(frame: Frame) -> Modes:
    """The lowest modes, and more if the first vertical one is not among them."""
    modes = natural_modes(frame, LISTED)
    return modes if modes.first_vertical else natural_modes(frame, _MOST)


def natural_modes(frame: Frame, count: int = 10) -> Modes:
    """The `count` lowest modes. Raises ValueError at a mechanism, or if nothing has mass."""
    extent = np.ptp([node.point for node in frame.nodes], axis=0).max()
    mesh = meshing.build(frame, longest=extent / _PARTS)
    system = System(frame, mesh)
    weights = np.zeros(len(mesh.points))
    weights[: len(frame.nodes)] = [node.load for node in frame.nodes]
    halves = line_loads(frame, mesh) * system.lengths / 2
    np.add.at(weights, [element.points for element in mesh.elements], halves[:, None])
    masses = np.maximum(weights, 0.0) / GRAVITY
    if not masses.any():
        raise ValueError("the frame has no mass: give it dead load or its own weight")
    root = np.sqrt(np.outer(masses, [1, 1, 1, 0, 0, 0])).reshape(-1, 1)

    def flexibility(vector: Floats) -> Floats:
        return root * system.displacements(root * vector.reshape(-1, 1))

    operator = LinearOperator((system.size, system.size), flexibility, dtype=float)
    start = np.random.default_rng(0).standard_normal(system.size)
    values, vectors = eigsh(operator, min(count, system.size - 1), which="LA", v0=start)
    order = [i for i in np.argsort(-values) if values[i] > 1e-12 * values.max()]
    shapes = system.displacements(root * vectors[:, order]) / values[order]
    return Modes(
        frequencies=values[order] ** -0.5 / (2 * np.pi),
        points=np.array(mesh.points),
        masses=masses,
        shapes=shapes.T.reshape(len(order), len(mesh.points), 6)[:, :, :3],
    )
