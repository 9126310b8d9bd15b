"""A car with an encoder on one rear wheel, and its pose at the laser."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def move(heading: float, u: Array, dt: float, data: dict[str, Array]) -> tuple[Array, Array]:
    """The change of the pose, and its Jacobian by u."""
    wheelbase, offset, (a, b) = data["wheelbase"][0], data["encoder_offset"][0], data["laser"]
    c, s = np.cos(heading), np.sin(heading)
    curvature = np.tan(u[1]) / wheelbase
    gain = 1 / (1 - curvature * offset)  # the axle's speed over the encoder's
    per_radian = np.array([-a * s - b * c, a * c - b * s, 1])
    along = np.array([c, s, 0]) + curvature * per_radian
    by_steering = gain * u[0] * (gain * offset * along + per_radian) / (wheelbase * np.cos(u[1]) ** 2)
    return dt * gain * u[0] * along, dt * np.column_stack([gain * along, by_steering])
