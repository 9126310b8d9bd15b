"""Runs the filter of ekf.py on data.npz, and records it in mine.trace."""

from __future__ import annotations

from pathlib import Path

import ekf
import numpy as np
from slamscope_trace import Trace


def main() -> None:
    here = Path(__file__).parent
    data = dict(np.load(here / "data.npz"))
    controls, sightings = data["controls"], data["sightings"]
    known = {int(row[0]): row[1:] for row in data["map"]}
    control_size, reading_size = (controls.shape[1] - 2) // 2, (sightings.shape[1] - 2) // 2
    landmark_size = data["map"].shape[1] - 1
    rows: dict[int, int] = {}  # where each landmark starts in x
    x, P = data["start"].copy(), np.diag(data["start_sigma"] ** 2)

    with Trace(here / "mine.trace") as trace:
        trace.start(x, P)
        for step in range(len(controls) + 1):
            if step > 0:
                time, dt = controls[step - 1, :2]
                u, sigma = controls[step - 1, 2:].reshape(2, control_size)
                x, P = ekf.predict(x, P, u, np.diag(sigma**2), dt, data)
                trace.predicted(x, P, t=time)
            for sighting in sightings[sightings[:, 0] == step]:
                name = int(sighting[1])
                z, sigma = sighting[2 : 2 + 2 * reading_size].reshape(2, reading_size)
                R = np.diag(sigma**2)
                if len(sighting) > 2 + 2 * reading_size:
                    R[0, 1] = R[1, 0] = sighting[-1]
                if name in known or name in rows:
                    row = rows.get(name)
                    landmark = known[name] if row is None else x[row : row + landmark_size].copy()
                    x, P = ekf.update(x, P, z, R, landmark, row, data)
                    trace.updated(x, P, landmarks=[name], z=z, sensor_noise=R)
                else:
                    rows[name] = len(x)
                    x, P = ekf.add_landmark(x, P, z, R, data)
                    trace.added(x, P, landmarks=[name], z=z, sensor_noise=R)
    print(f"The last pose is {x[:3]}. Now run: slamscope check log.csv mine.trace")


if __name__ == "__main__":
    main()
