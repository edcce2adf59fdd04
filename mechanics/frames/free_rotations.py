"""Restrain the rotations that a frame's hinges leave free, or almost free.

A joint between parallel hinges can turn, and so can a bar about its own axis, with no effect on
any force. Where round-off sets the hinges slightly askew or kinks the bar, a linear analysis turns
them through a huge angle, which releases real forces. Weak springs against just these rotations
prevent that. They carry nothing in the exact frame.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from mechanics.arrays import Bools, Floats, Ints

# Restraint is geometric: the sum of the squared cosines between a rotation and what resists it.
_ALMOST_FREE = 1e-4  # axes within about 0.6° of each other
_WEAK = 0.1  # only directions with less restraint than this are searched


def springs(
    ends: Ints, axes: Floats, released: Bools, held: Bools, stiffness: Floats
) -> sparse.csr_matrix:
    """Return the springs' stiffness matrix, over all six freedoms of every point.

    `ends` holds each element's two points, `axes` its local axes as rows, and `released` its
    releases as [element, end, local axis]. `held` marks each point's supported rotations, and
    `stiffness` is the rotational stiffness of its members.
    """
    size = 6 * len(held)
    bending = held[:, :, None] * np.eye(3)
    np.add.at(
        bending, ends, np.einsum("eka,eai,eaj->ekij", ~released[:, :, 1:], *[axes[:, 1:]] * 2)
    )
    restraints, directions = np.linalg.eigh(bending)
    points, which = np.nonzero(restraints < _WEAK)
    basis = _rows(points, directions[points, :, which], size).T
    twisting = ~released[:, :, 0].any(axis=1)
    starts, stops = (_rows(ends[twisting, end], axes[twisting, 0], size) for end in (0, 1))
    twist = (stops - starts) @ basis
    restraint = (sparse.diags(restraints[points, which]) + twist.T @ twist).tocsr()
    return (basis @ _shortfall(restraint, stiffness[points]) @ basis.T).tocsr()


def _rows(points: Ints, directions: Floats, size: int) -> sparse.csr_matrix:
    """Build a matrix whose rows give each point's rotation about its direction."""
    columns = (6 * points[:, None] + np.arange(3, 6)).ravel()
    rows = np.repeat(np.arange(len(points)), 3)
    return sparse.csr_matrix((directions.ravel(), (rows, columns)), shape=(len(points), size))


def _shortfall(restraint: sparse.csr_matrix, stiffness: Floats) -> sparse.csr_matrix:
    """Find the stiffness that raises each mode of rotation to the least restraint."""
    if not len(stiffness):
        return restraint
    groups = connected_components(abs(restraint) > _WEAK / 10, directed=False)[1]
    order = groups.argsort(kind="stable")
    blocks = []
    for group in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
        values, modes = np.linalg.eigh(restraint[group][:, group].toarray())
        lacking = np.maximum(_ALMOST_FREE - values, 0.0) * stiffness[group].max()
        blocks.append(sparse.csr_matrix(modes * lacking @ modes.T))
    back = order.argsort()
    return sparse.block_diag(blocks, format="csr")[back][:, back]
