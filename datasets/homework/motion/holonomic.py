"""Moves in any direction, given in its own axes."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def move(heading: float, u: Array, dt: float, data: dict[str, Array]) -> tuple[Array, Array]:
    """The change of the pose, and its Jacobian by u."""
    c, s = np.cos(heading), np.sin(heading)
    G = dt * np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])
    return G @ u, G
