"""An EKF as students write it, with whole matrices. It shares nothing with Slamscope."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from student_logs import Array, Log, Sighting, Step


@dataclass
class Student:
    motion: Array
    sensor: Array
    start: Array
    start_sigma: Array
    slam: bool = True
    additive: bool = False
    predicts_first: bool = True
    updates_first: bool = True
    control_lag: int = 0
    saves_before_update: bool = False
    integration: str = "euler"  # or midpoint, arc
    batch: bool = False
    order: str = "log"  # or reversed, nearest
    max_range: float = np.inf
    rows: tuple[int, ...] = (0, 1)  # of (range, bearing) that it reads
    first_variance: float = 0.0  # if not 0, every landmark is in the state from the start
    wraps_heading: bool = True
    joseph: bool = False
    bugs: dict[str, int] = field(default_factory=dict)  # each with a number that picks its form


def wrap(angle: float) -> float:
    return float((angle + np.pi) % (2 * np.pi) - np.pi)


class Filter:
    def __init__(self, student: Student, log: Log, trace: Any = None, gives_ids: bool = True) -> None:
        self.trace, self.gives_ids = trace, gives_ids
        self.who, self.log, self.bugs = student, log, student.bugs
        self.x = student.start.copy()
        self.P = np.diag(student.start_sigma**2)
        self.old_pose = self.x.copy()
        self.index: dict[int, int] = {}
        self.offset = 0.0 if "no_sensor_offset" in self.bugs else log.offset
        self.ids = sorted({z[0] for step in log.steps for z in step.sightings})
        if student.first_variance:
            self.x = np.concatenate([self.x, np.zeros(2 * len(self.ids))])
            self.P = np.diag(np.concatenate([np.diag(self.P), np.full(2 * len(self.ids), student.first_variance)]))
        motion, sensor = student.motion.copy(), student.sensor.copy()
        if "q_and_r_swapped" in self.bugs:
            motion, sensor = sensor, motion
        if self.bugs.get("degrees_for_radians", 1) % 2 == 0:
            motion[-1], sensor[1] = np.degrees(motion[-1]), np.degrees(sensor[1])
        power = 1 if "sigma_as_variance" in self.bugs else 2
        self.M, self.R = np.diag(motion**power), np.diag(sensor**power)

    def record(self, stage: str, sightings: list[Sighting]) -> None:
        if self.trace:
            getattr(self.trace, stage)(self.x, self.P, [z[0] for z in sightings] if self.gives_ids else None)

    def step_from(self, heading: float, u: Array) -> Array:
        """The change of pose, for a control that is already multiplied by dt."""
        if self.log.kind == "turns":
            return np.array([u[1] * np.cos(heading + u[0]), u[1] * np.sin(heading + u[0]), u[0] + u[2]])
        swing = 1 if "turn_before_move" in self.bugs else 0 if self.who.integration == "euler" else 0.5
        length = u[0] * (np.sinc(u[1] / (2 * np.pi)) if self.who.integration == "arc" else 1)
        return np.array([length * np.cos(heading + swing * u[1]), length * np.sin(heading + swing * u[1]), u[1]])

    def predict(self, control: Array, dt: float) -> None:
        u, n = control * dt, len(self.x)
        change = self.step_from(self.x[2], u)
        at = self.x[2] + (change[2] if "jacobian_after_move" in self.bugs else 0)
        dx, dy, _ = self.step_from(at, u)
        F = np.eye(n)
        F[:2, 2] = -dy, dx
        if "motion_jacobian" in self.bugs:
            F[:2, 2] = [(dy, dx), (-dy, -dx), (-dy, dy), (-dx, dx), (0, 0)][self.bugs["motion_jacobian"] % 5]
        if "transposed_f" in self.bugs:
            F = F.T
        if "heading_row_lost" in self.bugs:
            F[2, 2] = 0
        Q = np.zeros((n, n))
        if self.who.additive:
            Q[:3, :3] = self.M if dt > 0 else 0
        else:
            at = 0 if "noise_in_world_axes" in self.bugs else at
            nudges = np.eye(len(u)) * 1e-5
            G = np.array([self.step_from(at, u + h) - self.step_from(at, u - h) for h in nudges]).T / 2e-5
            Q[:3, :3] = G @ self.M @ G.T * (float(dt > 0) if "noise_without_dt" in self.bugs else dt**2)
        P = F @ self.P @ F.T * (1.1 if "inflated_p" in self.bugs else 1) + Q
        if "noise_in_every_entry" in self.bugs:
            P[:3, :3] += np.diag(Q)[:3].max()
        size = 3 if "no_cross_covariance_predict" in self.bugs else n
        self.P[:size, :size] = P[:size, :size]
        if "wrong_step" in self.bugs:
            change *= [(1, -1, 1), (0.9, 0.9, 1), (1, 1, 0.5)][self.bugs["wrong_step"] % 3]
        if "one_sided_step" in self.bugs:
            change[0] = abs(change[0]) if self.bugs["one_sided_step"] % 2 else 0.7 * change[0] + 0.3 * abs(change[1])
        self.x[:3] += change
        self.tidy_heading()
        if self.trace:
            self.trace.predicted(self.x, self.P)

    def tidy_heading(self) -> None:
        if self.who.wraps_heading:
            self.x[2] = wrap(self.x[2])

    def expect(self, pose: Array, name: int) -> tuple[Array, Array]:
        if "ids_off_by_one" in self.bugs:
            name = name - 1 if name - 1 in self.log.landmarks else max(self.log.landmarks)
        at = self.index.get(name, 0)
        place = self.x[at : at + 2] if self.who.slam else self.log.landmarks[name]
        c, s, d = np.cos(pose[2]), np.sin(pose[2]), self.offset
        dx, dy = place[0] - pose[0] - d * c, place[1] - pose[1] - d * s
        q = dx * dx + dy * dy
        r = np.sqrt(q)
        small = np.array(
            [
                [-dx / r, -dy / r, d * (dx * s - dy * c) / r, dx / r, dy / r],
                [dy / q, -dx / q, -d * (dx * c + dy * s) / q - 1, -dy / q, dx / q],
            ]
        )
        if "bearing_jacobian_sign" in self.bugs:
            small[1, 2] *= -1
        if "measurement_jacobian" in self.bugs:
            row, columns, factor = [(0, [1], -1), (1, [0], -1), (1, [0, 1], -1), (1, [0, 1, 3, 4], r), (0, [0], 1 / r)][
                self.bugs["measurement_jacobian"] % 5
            ]
            small[row, columns] *= factor
        if "jacobian_in_robot_axes" in self.bugs:
            small[:, :2] = small[:, :2] @ [[c, -s], [s, c]]
        H = np.zeros((2, len(self.x)))
        H[:, :3] = small[:, :3]
        if self.who.slam:
            H[:, at : at + 2] = small[:, 3:]
        return np.array([r, np.arctan2(dy, dx) - pose[2]]), H

    def linearize(self, sighting: Sighting) -> tuple[Array, Array, Array]:
        expected, H = self.expect(self.x[:3], sighting[0])
        if "jacobian_at_old_pose" in self.bugs:
            H = self.expect(self.old_pose, sighting[0])[1]
        innovation = np.array(sighting[1:]) - expected
        if "wrong_expectation" in self.bugs:
            innovation += [(0.2, 0), (0.05 * expected[0], 0), (0, 0.1)][self.bugs["wrong_expectation"] % 3]
        if "no_angle_wrap" not in self.bugs:
            innovation[1] = wrap(innovation[1])
        if "clipped_innovation" in self.bugs:
            innovation = np.clip(innovation, -0.01, 0.01)
        if "rounded_reading" in self.bugs:
            innovation += np.round(sighting[1:], 1) - sighting[1:]
        rows = list(self.who.rows)
        return innovation[rows], H[rows], self.R[np.ix_(rows, rows)]

    def correction(self, innovation: Array, H: Array, R: Array) -> tuple[Array, Array]:
        K = self.P @ H.T @ np.linalg.inv(H @ self.P @ H.T + R)
        if "scaled_gain" in self.bugs:
            K *= 0.5 + self.bugs["scaled_gain"] % 4 / 10
        if "gain_without_correlations" in self.bugs:
            K = np.diag(np.diag(self.P)) @ H.T @ np.linalg.inv(H @ np.diag(np.diag(self.P)) @ H.T + R)
        rest = np.eye(len(self.x)) - K @ H
        P = rest @ self.P @ rest.T + K @ R @ K.T if self.who.joseph else rest @ self.P
        return K @ innovation, (P + P.T) / 2 - self.P

    def update(self, sightings: list[Sighting]) -> None:
        parts = [self.linearize(z) for z in sightings]
        if "gains_summed" not in self.bugs:
            stacked = np.concatenate([p[0] for p in parts]), np.vstack([p[1] for p in parts])
            parts = [(*stacked, np.kron(np.eye(len(parts)), parts[0][2]).astype(float))]
        for step, shrink in [self.correction(*part) for part in parts]:
            self.x = self.x + step
            if "covariance_never_updated" not in self.bugs:
                self.P = self.P + shrink
        self.tidy_heading()
        self.record("updated", sightings)

    def add(self, sighting: Sighting) -> None:
        name, r, bearing = sighting
        ray = np.array([np.cos(self.x[2] + bearing), np.sin(self.x[2] + bearing)])
        arm = self.offset * np.array([np.cos(self.x[2]), np.sin(self.x[2])]) + r * ray
        place = self.x[:2] + arm + (0.1 * r * ray if "misplaced_landmark" in self.bugs else 0)
        n = self.index[name] = 3 + 2 * self.ids.index(name) if self.who.first_variance else len(self.x)
        if self.who.first_variance:
            self.x[n : n + 2] = place
            return self.record("added", [sighting])
        G = np.zeros((2, n))
        if "no_pose_term_in_new_landmark" not in self.bugs:
            G[:, :3] = [[1, 0, -arm[1]], [0, 1, arm[0]]]
        Z = np.array([ray, [-r * ray[1], r * ray[0]]]).T
        self.x = np.concatenate([self.x, place])
        self.P = np.block([[self.P, self.P @ G.T], [G @ self.P, G @ self.P @ G.T + Z @ self.R @ Z.T]])
        self.record("added", [sighting])

    def sense(self, step: Step) -> None:
        sightings = [z for z in step.sightings if z[1] <= self.who.max_range]
        if self.bugs.get("degrees_for_radians", 0) % 2 == 1:
            sightings = [(name, r, np.radians(bearing)) for name, r, bearing in sightings]
        if self.who.order != "log":
            sightings = sightings[::-1] if self.who.order == "reversed" else sorted(sightings, key=lambda z: z[1])
        at_once = self.who.batch or "gains_summed" in self.bugs
        stack, later = [], []
        for z in sightings:
            if self.who.slam and z[0] not in self.index:
                if at_once and not self.who.first_variance:
                    later.append(z)
                    continue
                self.add(z)
                if not self.who.first_variance:
                    continue
            if at_once:
                stack.append(z)
            else:
                self.update([z])
        if stack:
            self.update(stack)
        for z in later:
            self.add(z)

    def run(self, count: int) -> Array:
        """A row a step: time, pose and the upper triangle of its covariance. NaN from where it breaks."""
        steps = self.log.steps
        rows = np.full((min(count, len(steps)), 10), np.nan)
        rows[:, 0] = [step.time for step in steps[:count]]
        if self.trace:
            self.trace.start(self.x, self.P)
        for k, step in enumerate(steps[:count]):
            self.old_pose = self.x[:3].copy()
            is_lost = "motion_lost" in self.bugs and not step.is_odometry
            if k >= self.who.control_lag and (k > 0 or self.who.predicts_first) and not is_lost:
                self.predict(steps[k - self.who.control_lag].control, step.dt)
            rows[k, 1:] = *self.x[:3], *self.P[np.triu_indices(3)]
            try:
                if k > 0 or self.who.updates_first:
                    self.sense(step)
            except np.linalg.LinAlgError:
                rows[k, 1:] = np.nan
                break
            if not self.who.saves_before_update:
                rows[k, 1:] = *self.x[:3], *self.P[np.triu_indices(3)]
        return rows
