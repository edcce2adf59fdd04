"""The local axes of a member: x along it, y to its top in the plane of the web, z to its right.

A beam has its web in a vertical plane and its top upwards. That rule is undefined for a vertical
member, so a post has a rule of its own: its web lies along the bridge and its top faces −x if it is
drawn upwards, or +x if it is drawn downwards. Each rule is continuous. No single rule can be
continuous in every direction, so a member that leans near the limit between the two should say
which it follows.
"""

import math

import numpy as np

from mechanics.arrays import Floats

ORIENTATIONS = ("automatic", "beam", "post")

# A lean is the horizontal over the vertical distance between the ends. The limit lies above the
# gradients and crossfalls that tilt a post, and below the batter of a trestle's leg (1 in 12).
_MOST_POST_LEAN = 0.072
_LEANS_NEAR_LIMIT = (0.070, 0.078)
_SAME_AXIS = math.sin(math.radians(0.1))
# The least sine of the angle between a member and the direction in which its rule is undefined.
_CLEAR = 0.01
_UP, _ACROSS = np.array([0.0, 1.0, 0.0]), np.array([0.0, 0.0, 1.0])


def member_axes(span: Floats, orientation: str = "automatic", rotation: float = 0.0) -> Floats:
    """Return the unit vectors of a member's local x, y and z axes, as rows.

    `span` runs from the start node to the end node, and `rotation` is in degrees about it.
    Raises ValueError if the orientation defines no web for this direction.
    """
    x = span / np.linalg.norm(span)
    z = _lateral_axis(x, orientation)
    y, angle = np.cross(z, x), math.radians(rotation)
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([x, cos * y + sin * z, cos * z - sin * y])


def element_axes(axes: Floats, span: Floats) -> Floats:
    """Turn a member's `axes` by the least angle that lays them along `span`.

    An eccentric end or a kink tilts an element in this way, and does not twist its section.
    """
    x = span / np.linalg.norm(span)
    z = axes[2] - (axes[2] @ x) / (1 + axes[0] @ x) * (axes[0] + x)
    return np.array([x, np.cross(z, x), z])


def is_ambiguous(span: Floats) -> bool:
    """Tell whether a member leans near the limit between a post and a beam, and the rules differ.

    A small move of one of its nodes can then turn its section, unless it has an orientation.
    """
    x = span / np.linalg.norm(span)
    least, most = _LEANS_NEAR_LIMIT
    if not least * abs(x[1]) < math.hypot(x[0], x[2]) < most * abs(x[1]):
        return False
    return bool(np.linalg.norm(_of_beam(x) - _of_post(x)) > _SAME_AXIS)


def _lateral_axis(x: Floats, orientation: str) -> Floats:
    if orientation == "automatic":
        is_post = math.hypot(x[0], x[2]) <= _MOST_POST_LEAN * abs(x[1])
    else:
        is_post = orientation == "post"
    return _of_post(x) if is_post else _of_beam(x)


def _of_beam(x: Floats) -> Floats:
    return _unit(np.cross(x, _UP), "it is vertical, so its orientation cannot be beam")


def _of_post(x: Floats) -> Floats:
    return _unit(_ACROSS - x[2] * x, "it lies along z, so its orientation cannot be post")


def _unit(vector: Floats, fault: str) -> Floats:
    size = float(np.linalg.norm(vector))
    if size < _CLEAR:
        raise ValueError(fault)
    return vector / size
