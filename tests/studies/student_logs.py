"""Four public logs, read as a student would read them."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat  # type: ignore

Array = NDArray[np.float64]
Sighting = tuple[int, float, float]  # id, range, bearing


@dataclass
class Step:
    time: float
    dt: float  # 1 for a log of increments
    control: Array
    sightings: list[Sighting]
    is_odometry: bool = True  # else a sighting that arrives between two readings


@dataclass
class Log:
    name: str
    path: Path
    kind: str  # velocities, increments or turns
    steps: list[Step]
    motion: Array  # the log's own sigmas: of the controls, or of the pose for turns
    sensor: Array
    start: Array = field(default_factory=lambda: np.zeros(3))
    start_sigma: Array = field(default_factory=lambda: np.zeros(3))
    landmarks: dict[int, Array] = field(default_factory=dict)
    offset: float = 0.0
    is_clocked: bool = False  # its steps are uneven, and sightings have times of their own


def woods(data: Path) -> Log:
    path = data / "woods/dataset.npz"
    file = {name: np.squeeze(value) for name, value in np.load(path).items()}
    steps = []
    for k in range(1500):
        seen = [(int(j) + 1, file["r"][k, j], file["b"][k, j]) for j in np.flatnonzero(file["r"][k] > 0)]
        steps.append(Step(file["t"][k], 0.1, np.array([file["v"][k], file["om"][k]]), seen))
    return Log(
        "woods",
        path,
        "velocities",
        steps,
        np.sqrt([file["v_var"], file["om_var"]]),
        np.sqrt([file["r_var"], file["b_var"]]),
        np.array([file["x_true"][0], file["y_true"][0], file["th_true"][0]]),
        np.sqrt([1, 1, 0.1]),
        {j + 1: place for j, place in enumerate(file["l"])},
        float(file["d"]),
    )


def freiburg(data: Path) -> Log:
    path = data / "freiburg"
    steps: list[Step] = []
    for line in (path / "sensor_data.dat").read_text().splitlines():
        tag, *cells = line.split()
        if tag == "ODOMETRY":
            steps.append(Step((len(steps) + 1) / 10, 1, np.array([float(c) for c in cells]), []))
        else:
            steps[-1].sightings.append((int(cells[0]), float(cells[1]), float(cells[2])))
    world = {int(row[0]): row[1:] for row in np.loadtxt(path / "world.dat")}
    return Log("freiburg", path, "turns", steps, np.sqrt([0.1, 0.1, 0.01]), np.array([0.1, 0.1]), landmarks=world)


def corke(data: Path) -> Log:
    path = data / "corke/e3.mat"
    file = loadmat(path, variable_names=["odo_s", "z_s", "zind_s"])
    steps = []
    for k, (z, name) in enumerate(zip(file["z_s"].ravel(), file["zind_s"].ravel())):
        seen = [(int(name), float(z.ravel()[0]), float(z.ravel()[1]))] if name else []
        steps.append(Step((k + 1) / 10, 1, file["odo_s"][:, k], seen))
    sigmas = np.array([0.02, np.radians(0.5)]), np.array([0.1, np.radians(1)])
    return Log("corke", path, "increments", steps, *sigmas, start_sigma=np.array([0.01, 0.01, 0.005]))


def mrclam(data: Path) -> Log:
    """An event loop: each command holds until the next, and each event moves the clock."""
    path = data / "mrclam"
    subjects = {int(code): int(name) for name, code in np.loadtxt(path / "Barcodes.dat")}
    commands = {round(row[0] * 1000): row[1:] for row in np.loadtxt(path / "Odometry.dat")}
    seen: dict[int, list[Sighting]] = {}
    for time, code, distance, bearing in np.loadtxt(path / "Measurement.dat"):
        if subjects.get(int(code), 0) > 5:
            seen.setdefault(round(time * 1000), []).append((subjects[int(code)], distance, bearing))
    steps = []
    command, before = np.zeros(2), min(commands)
    for now in sorted(commands.keys() | seen.keys())[:2000]:
        steps.append(Step(now / 1000, (now - before) / 1000, command, seen.get(now, []), now in commands))
        command, before = commands.get(now, command), now
    sigmas = np.array([0.1, 0.4]), np.array([0.15, np.radians(1.5)])
    return Log("mrclam", path, "velocities", steps, *sigmas, is_clocked=True)
