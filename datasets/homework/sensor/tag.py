"""A tag's pose in the sensor's axes."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def wrap(angle: float) -> float:
    return float((angle + np.pi) % (2 * np.pi) - np.pi)


def compare(sensor: Array, landmark: Array, z: Array) -> tuple[Array, Array, Array]:
    """The innovation, and the expected reading's Jacobians by the sensor's pose and by the landmark."""
    c, s = np.cos(sensor[2]), np.sin(sensor[2])
    H = np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]])
    expected = H @ (landmark - sensor)
    innovation = z - expected
    innovation[2] = wrap(innovation[2])
    return innovation, np.column_stack([-H[:, :2], [expected[1], -expected[0], -1]]), H


def place(sensor: Array, z: Array, R: Array, data: dict[str, Array]) -> tuple[Array, Array, Array]:
    """The landmark, its Jacobian by the sensor's pose, and the covariance that it gets from the reading."""
    c, s = np.cos(sensor[2]), np.sin(sensor[2])
    G = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])
    arm = G @ z
    return sensor + arm, np.array([[1, 0, -arm[1]], [0, 1, arm[0]], [0, 0, 1]]), G @ R @ G.T
