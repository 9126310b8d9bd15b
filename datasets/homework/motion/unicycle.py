"""Moves along the heading, then turns."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def move(heading: float, u: Array, dt: float, data: dict[str, Array]) -> tuple[Array, Array]:
    """The change of the pose, and its Jacobian by u."""
    G = dt * np.array([[np.cos(heading), 0], [np.sin(heading), 0], [0, 1]])
    return G @ u, G
