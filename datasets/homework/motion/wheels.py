"""A differential drive, which moves along the heading that it has halfway."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def move(heading: float, u: Array, dt: float, data: dict[str, Array]) -> tuple[Array, Array]:
    """The change of the pose, and its Jacobian by u."""
    by_wheels = np.array([[0.5, 0.5], [1 / data["track"][0], -1 / data["track"][0]]])
    distance, turn = by_wheels @ u
    c, s = np.cos(heading + turn / 2), np.sin(heading + turn / 2)
    by_motion = np.array([[c, -distance * s / 2], [s, distance * c / 2], [0, 1]])
    return np.array([distance * c, distance * s, turn]), by_motion @ by_wheels
