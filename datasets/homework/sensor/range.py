"""The range of a point."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def compare(sensor: Array, landmark: Array, z: Array) -> tuple[Array, Array, Array]:
    """The innovation, and the expected reading's Jacobians by the sensor's pose and by the landmark."""
    dx, dy = landmark - sensor[:2]
    r = np.hypot(dx, dy)
    return z - r, np.array([[-dx / r, -dy / r, 0]]), np.array([[dx / r, dy / r]])


def place(sensor: Array, z: Array, R: Array, data: dict[str, Array]) -> tuple[Array, Array, Array]:
    """The landmark, its Jacobian by the sensor's pose, and the covariance that it gets from the reading."""
    both = np.diag([R[0, 0], (data["fov"][0] / 2) ** 2])
    r, c, s = z[0], np.cos(sensor[2]), np.sin(sensor[2])
    G = np.array([[c, -r * s], [s, r * c]])
    return sensor[:2] + r * G[:, 0], np.column_stack([np.eye(2), G[:, 1]]), G @ both @ G.T
