"""Your filter. x is the pose and then the landmarks, and P is its covariance. README.md has the models."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Data = dict[str, Array]


def predict(x: Array, P: Array, u: Array, M: Array, dt: float, data: Data) -> tuple[Array, Array]:
    """Moves the pose by the control u, whose covariance is M."""
    # Your code: the new pose, its Jacobians F and G, and the new P.
    return x, P


def update(x: Array, P: Array, z: Array, R: Array, landmark: Array, row: int | None, data: Data) -> tuple[Array, Array]:
    """Corrects the state by the reading z of a landmark. That starts at `row` of x, or is on the given map."""
    # Your code: the innovation, H, S and K, and the new x and P.
    return x, P


def add_landmark(x: Array, P: Array, z: Array, R: Array, data: Data) -> tuple[Array, Array]:
    """Appends the landmark that the reading z shows for the first time."""
    size = data["map"].shape[1] - 1
    x, P = np.pad(x, (0, size)), np.pad(P, (0, size))
    # Your code: the landmark's place in x, its own block of P, and its cross-covariance.
    return x, P
