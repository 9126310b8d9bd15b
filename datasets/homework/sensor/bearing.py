"""The bearing of a point."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def wrap(angle: float) -> float:
    return float((angle + np.pi) % (2 * np.pi) - np.pi)


def compare(sensor: Array, landmark: Array, z: Array) -> tuple[Array, Array, Array]:
    """The innovation, and the expected reading's Jacobians by the sensor's pose and by the landmark."""
    dx, dy = landmark - sensor[:2]
    r = np.hypot(dx, dy)
    H = np.array([[-dy / r**2, dx / r**2]])
    return np.array([wrap(z[0] - np.arctan2(dy, dx) + sensor[2])]), np.column_stack([-H, [-1]]), H


def place(sensor: Array, z: Array, R: Array, data: dict[str, Array]) -> tuple[Array, Array, Array]:
    """The landmark, its Jacobian by the sensor's pose, and the covariance that it gets from the reading."""
    r, c, s = data["max_range"][0] / 2, np.cos(sensor[2] + z[0]), np.sin(sensor[2] + z[0])
    G = np.array([[c, -r * s], [s, r * c]])
    return sensor[:2] + r * G[:, 0], np.column_stack([np.eye(2), G[:, 1]]), G @ np.diag([r**2, R[0, 0]]) @ G.T
