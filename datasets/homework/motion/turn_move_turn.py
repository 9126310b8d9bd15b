"""Turns, moves, and turns again."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def move(heading: float, u: Array, dt: float, data: dict[str, Array]) -> tuple[Array, Array]:
    """The change of the pose, and its Jacobian by u."""
    c, s = np.cos(heading + u[0]), np.sin(heading + u[0])
    return np.array([u[1] * c, u[1] * s, u[0] + u[2]]), np.array([[-u[1] * s, c, 0], [u[1] * c, s, 0], [1, 0, 1]])
