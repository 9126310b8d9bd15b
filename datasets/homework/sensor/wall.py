"""A wall's distance, and the direction of its normal."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def wrap(angle: float) -> float:
    return float((angle + np.pi) % (2 * np.pi) - np.pi)


def compare(sensor: Array, landmark: Array, z: Array) -> tuple[Array, Array, Array]:
    """The innovation, and the expected reading's Jacobians by the sensor's pose and by the landmark."""
    c, s = np.cos(landmark[1]), np.sin(landmark[1])
    turn = wrap(z[1] - landmark[1] + sensor[2])
    side = 1 if abs(turn) <= np.pi / 2 else -1  # of the wall's two forms, the one that faces as the reading does
    rho = landmark[0] - sensor[0] * c - sensor[1] * s
    innovation = np.array([z[0] - side * rho, turn if side == 1 else wrap(turn + np.pi)])
    by_landmark = np.array([[side, side * (sensor[0] * s - sensor[1] * c)], [0, 1]])
    return innovation, np.array([[-side * c, -side * s, 0], [0, 0, -1]]), by_landmark


def place(sensor: Array, z: Array, R: Array, data: dict[str, Array]) -> tuple[Array, Array, Array]:
    """The landmark, its Jacobian by the sensor's pose, and the covariance that it gets from the reading."""
    alpha = sensor[2] + z[1]
    c, s = np.cos(alpha), np.sin(alpha)
    G = np.array([[1, sensor[1] * c - sensor[0] * s], [0, 1]])
    landmark = np.array([z[0] + sensor[0] * c + sensor[1] * s, alpha])
    return landmark, np.array([[c, s, G[0, 1]], [0, 0, 1]]), G @ R @ G.T
