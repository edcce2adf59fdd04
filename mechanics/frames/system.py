"""A frame's stiffness, assembled by PyNite and factorised once for any number of loads."""

import math

import numpy as np
from Pynite import FEModel3D
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from mechanics.arrays import Bools, Floats, Ints
from mechanics.frames import free_rotations
from mechanics.frames.axes import element_axes
from mechanics.frames.mesh import Element, Mesh
from mechanics.frames.model import DIRECTIONS, Frame

_POISSON = 0.3
_CASE = "load"
# Of the stiffness scaled to 1. Under this eigenvalue round-off could reach 0.1 % of the answer.
_SINGULAR = 1e-13
_SHIFT = 1e-14


class System:
    """The factorised stiffness of a frame.

    Raises ValueError, naming the node or member that moves, if the frame is a mechanism.
    """

    def __init__(self, frame: Frame, mesh: Mesh) -> None:
        self._mesh = mesh
        model = _pynite_model(frame, mesh)
        self._bars = list(model.members.values())
        self.size = 6 * len(mesh.points)
        self.lengths = np.array([bar.L() for bar in self._bars])
        self._rotations = np.array([bar.T() for bar in self._bars])
        points = np.array([element.points for element in mesh.elements])
        self.freedoms: Ints = (6 * points[:, :, None] + np.arange(6)).reshape(-1, 12)

        members = model.Ke(_CASE, check_stability=False).tocsr()
        springs, held = _supports(frame, len(mesh.points))
        reference = _reference_stiffness(members)
        scale = sparse.diags(np.maximum(reference, springs) ** -0.5)
        axes, supported = self._rotations[:, :3, :3], held | (springs > 0)
        hinges = _hinge_springs(frame, mesh, axes, supported, reference)
        stiffness = members + sparse.diags(springs) + hinges
        basis = (_rigid_arms(mesh) @ scale).tocsc()
        scaled = (basis.T @ stiffness @ basis).tocsc()
        active = np.flatnonzero(~held & ~np.isin(np.arange(self.size) // 6, list(mesh.arms)))
        active = np.setdiff1d(active, _free_rotations(scaled, active[active % 6 >= 3]))
        self._basis = basis[:, active]
        self._factors = self._factorise(scaled[active][:, active]) if len(active) else None

    @property
    def down(self) -> Floats:
        """The direction of gravity in each element's own axes."""
        return -self._rotations[:, :3, 1]

    def displacements(self, loads: Floats) -> Floats:
        """Solve for nodal loads that have one row for each freedom and one column for each case."""
        if self._factors is None:
            return np.zeros_like(loads)
        return self._basis @ self._factors.solve(self._basis.T @ loads)

    def start_forces(self, displacements: Floats) -> Floats:
        """Compute the forces at the start of each unloaded element, as [element, freedom, case]."""
        stiffness = np.array([bar.ke()[:6] for bar in self._bars]) @ self._rotations
        forces = np.empty((len(self._bars), 6, displacements.shape[1]))
        for element, freedoms in enumerate(self.freedoms):
            forces[element] = stiffness[element] @ displacements[freedoms]
        return forces

    def fixed_end_forces(self, element: int, load: float, fraction: float | None = None) -> Floats:
        """Compute local fixed-end forces for a downward `load`: kN at `fraction`, or else kN/m."""
        bar, length = self._bars[element], self.lengths[element]
        if fraction is None:
            bar.PtLoads, bar.DistLoads = [], [("FY", -load, -load, 0.0, length, _CASE, False)]
        else:
            bar.PtLoads, bar.DistLoads = [("FY", -load, fraction * length, _CASE)], []
        return bar.fer(_CASE).ravel()

    def nodal_loads(self, element: int, fixed_end_forces: Floats) -> Floats:
        return -self._rotations[element].T @ fixed_end_forces

    def _factorise(self, matrix: sparse.csc_matrix) -> SuperLU:
        try:
            factors, singular = _decompose(matrix), False
        except RuntimeError:
            factors, singular = _decompose(matrix, _SHIFT), True
        # Inverse iteration finds the softest way to move, whether or not any load excites it.
        mode = np.random.default_rng(0).standard_normal(matrix.shape[0])
        for _ in range(4):
            mode = factors.solve(mode)
            mode /= np.linalg.norm(mode)
        if singular or not mode @ (matrix @ mode) > _SINGULAR:
            movement = np.abs(self._basis @ mode).reshape(-1, 6)[:, :3]
            point, direction = np.unravel_index(movement.argmax(), movement.shape)
            raise ValueError(
                f"the frame is a mechanism: {self._mesh.labels[point]} moves freely in "
                f"{DIRECTIONS[direction]}. Add a member or a support, or make a joint rigid"
            )
        return factors


def _decompose(matrix: sparse.csc_matrix, shift: float = 0.0) -> SuperLU:
    shifted = (matrix + shift * sparse.identity(matrix.shape[0])).tocsc()
    options = {"SymmetricMode": True}
    return splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)


def _free_rotations(matrix: sparse.csc_matrix, rotations: Ints) -> Ints:
    """Find the rotations with no stiffness: those of a pin, or of a bar about its own axis."""
    if not len(rotations):
        return rotations
    block = matrix[rotations][:, rotations]
    # A pivot that grows with a tiny shift of the diagonal has no stiffness of its own.
    less, more = (_decompose(block, shift) for shift in (_SHIFT, 10 * _SHIFT))
    grown = more.U.diagonal()[more.perm_c] > 2 * less.U.diagonal()[less.perm_c]
    return rotations[grown]


def _hinge_springs(
    frame: Frame, mesh: Mesh, axes: Floats, supported: Bools, reference: Floats
) -> sparse.csr_matrix:
    """Weak springs against the rotations that the hinges leave almost free."""
    held = supported.reshape(-1, 6)[:, 3:]
    # A rigid arm's rotation moves its tip, so forces resist it.
    held[[*mesh.arms, *mesh.arms.values()]] = True
    releases = [_releases(element, frame.is_plane) for element in mesh.elements]
    released = [
        [[r.get(f"R{axis}{end}", False) for axis in "xyz"] for end in "ij"] for r in releases
    ]
    ends = np.array([element.points for element in mesh.elements])
    return free_rotations.springs(ends, axes, np.array(released), held, reference[3::6])


def _reference_stiffness(members: sparse.csr_matrix) -> Floats:
    """Each point's stiffest translation and rotation.

    Scaling a freedom by its own stiffness would blow round-off up into a support.
    """
    stiffest = members.diagonal().reshape(-1, 2, 3).max(axis=2)
    stiffest[:, 0] = np.maximum(stiffest[:, 0], 1.0)
    stiffest[:, 1] = np.maximum(stiffest[:, 1], 1e-6 * stiffest[:, 0])
    return np.repeat(stiffest.ravel(), 3)


def _supports(frame: Frame, points: int) -> tuple[Floats, Bools]:
    springs, held = np.zeros((points, 6)), np.zeros((points, 6), dtype=bool)
    for index, node in enumerate(frame.nodes):
        springs[index] = [node.springs.get(name, 0.0) for name in DIRECTIONS]
        held[index] = [name in node.held and name not in node.springs for name in DIRECTIONS]
    if frame.is_plane:
        held[:, 2:5] = True
    return springs.ravel(), held.ravel()


def _rigid_arms(mesh: Mesh) -> sparse.csr_matrix:
    """Build the matrix that makes the tip of each rigid arm follow its root."""
    follow = sparse.identity(6 * len(mesh.points), format="lil")
    for tip, root in mesh.arms.items():
        block = np.eye(6)
        block[:3, 3:] = np.cross(np.eye(3), mesh.points[tip] - mesh.points[root]).T
        follow[6 * tip : 6 * tip + 6, 6 * root : 6 * root + 6] = block
    return follow.tocsr()


def _pynite_model(frame: Frame, mesh: Mesh) -> FEModel3D:
    model = FEModel3D()
    model.add_load_combo(_CASE, {_CASE: 1.0})
    # PyNite compares coordinates by their ratio, which is too coarse far from the origin.
    points = (np.array(mesh.points) - mesh.points[0]).round(12)
    for index, point in enumerate(points):
        model.nodes[model.add_node(f"P{index}", *point.tolist())].ID = index
    names = {section.name: f"S{index}" for index, section in enumerate(frame.sections)}
    for section in frame.sections:
        name, modulus = names[section.name], section.modulus * 1000
        model.add_material(name, modulus, modulus / (2 + 2 * _POISSON), _POISSON, 0.0)
        # A plane frame may leave these out: it is held against what they resist.
        lateral = section.lateral_inertia or section.inertia
        model.add_section(name, section.area, lateral, section.inertia, section.torsion or lateral)
    for index, element in enumerate(mesh.elements):
        section_name = names[element.member.section]
        ends = [f"P{point}" for point in element.points]
        name = f"E{index}"
        model.add_member(name, *ends, section_name, section_name)
        model.def_releases(name, **_releases(element, frame.is_plane))
        # The mesh is already cut, so PyNite's search of every node for every member is skipped.
        bar = model.members[name]
        bar.sub_members, bar.active = {name: bar}, {_CASE: True}
        # PyNite's own axes turn abruptly beside the vertical, so they are rotated on to ours.
        span = points[element.points[1]] - points[element.points[0]]
        top = bar.T()[:3, :3] @ element_axes(frame.axes[element.member.name], span)[1]
        bar.rotation = math.degrees(math.atan2(top[2], top[1]))
    return model


def _releases(element: Element, plane: bool) -> dict[str, bool]:
    member = element.member
    start = member.start_joint if element.span[0] == 0 else "rigid"
    end = member.end_joint if element.span[1] == 1 else "rigid"
    # In a plane a hinge is a pin, whichever way the section is turned.
    pins = ("pinned", "hinged") if plane else ("pinned",)
    return {
        "Rzi": start != "rigid",
        "Rzj": end != "rigid",
        "Ryi": start in pins,
        "Ryj": end in pins,
        "Rxi": start == member.end_joint == "pinned",
    }
