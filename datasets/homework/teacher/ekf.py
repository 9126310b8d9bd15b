"""The solution. x is the pose and then the landmarks, and P is its covariance."""

from __future__ import annotations

import numpy as np
from motion_model import move
from numpy.typing import NDArray
from sensor_model import compare, place

Array = NDArray[np.float64]
Data = dict[str, Array]


def sensor_pose(x: Array, mount: Array) -> tuple[Array, Array]:
    """With its Jacobian by the robot's pose."""
    c, s = np.cos(x[2]), np.sin(x[2])
    lever = np.array([c * mount[0] - s * mount[1], s * mount[0] + c * mount[1], mount[2]])
    return x[:3] + lever, np.array([[1, 0, -lever[1]], [0, 1, lever[0]], [0, 0, 1]])


def predict(x: Array, P: Array, u: Array, M: Array, dt: float, data: Data) -> tuple[Array, Array]:
    """Moves the pose by the control u, whose covariance is M."""
    change, G = move(x[2], u, dt, data)
    F = np.eye(len(x))
    F[:2, 2] = -change[1], change[0]
    x = x.copy()
    x[:3] += change
    P = F @ P @ F.T
    P[:3, :3] += G @ M @ G.T + np.diag(data["pose_sigma"] ** 2)
    return x, P


def update(x: Array, P: Array, z: Array, R: Array, landmark: Array, row: int | None, data: Data) -> tuple[Array, Array]:
    """Corrects the state by the reading z of a landmark. That starts at `row` of x, or is on the given map."""
    sensor, J = sensor_pose(x, data["mount"])
    innovation, by_sensor, by_landmark = compare(sensor, landmark, z)
    H = np.zeros((len(z), len(x)))
    H[:, :3] = by_sensor @ J
    if row is not None:
        H[:, row : row + len(landmark)] = by_landmark
    S = H @ P @ H.T + R
    K = P @ H.T @ np.linalg.inv(S)
    P = P - K @ S @ K.T
    return x + K @ innovation, (P + P.T) / 2


def add_landmark(x: Array, P: Array, z: Array, R: Array, data: Data) -> tuple[Array, Array]:
    """Appends the landmark that the reading z shows for the first time."""
    sensor, J = sensor_pose(x, data["mount"])
    landmark, by_sensor, own_noise = place(sensor, z, R, data)
    G = by_sensor @ J
    cross = G @ P[:3]
    return np.concatenate([x, landmark]), np.block([[P, cross.T], [cross, G @ P[:3, :3] @ G.T + own_noise]])
