"""What recording and checking a trace of Woods cost, as ratios of CPU time."""

import argparse
import json
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from slamscope_trace import Trace

Log = dict[str, NDArray[np.float64]]


def ekf(log: Log, path: Path | None, slam: bool = False, buggy: bool = False) -> None:
    """As lean as a student's gets, so that the recorder's share is as large as it gets."""
    trace = Trace(path) if path else None
    x, P = np.array([log["x_true"][0], log["y_true"][0], log["th_true"][0]]), np.diag([1, 1, 0.1])
    M, R = np.diag([log["v_var"], log["om_var"]]), np.diag([log["r_var"], log["b_var"]])
    d, rows = float(log["d"]), dict[int, int]()
    if trace:
        trace.start(x, P)
    for k in range(1, len(log["t"])):
        G, F = np.zeros((len(x), 2)), np.eye(len(x))
        G[:3] = 0.1 * np.array([[np.cos(x[2]), 0], [np.sin(x[2]), 0], [0, 1]])
        step = G @ [log["v"][k], log["om"][k]]
        F[:2, 2] = step[1] if buggy else -step[1], step[0]
        x, P = x + step, F @ P @ F.T + G @ M @ G.T
        if trace:
            trace.predicted(x, P)
        for j in np.flatnonzero(log["r"][k] > 0):
            c, s, r, b = np.cos(x[2]), np.sin(x[2]), log["r"][k, j], log["b"][k, j]
            if slam and j not in rows:
                n, ray = len(x), np.array([np.cos(x[2] + b), np.sin(x[2] + b)])
                arm, J, Z = r * ray + [d * c, d * s], np.eye(n + 2, n), np.zeros((n + 2, 2))
                J[n:, :3], Z[n:] = [[1, 0, -arm[1]], [0, 1, arm[0]]], [[ray[0], -r * ray[1]], [ray[1], r * ray[0]]]
                rows[j], x, P = n, np.append(x, x[:2] + arm), J @ P @ J.T + Z @ R @ Z.T
                if trace:
                    trace.added(x, P, landmarks=[j + 1])
                continue
            dx, dy = (x[rows[j] : rows[j] + 2] if slam else log["l"][j]) - x[:2] - [d * c, d * s]
            q = np.hypot(dx, dy)
            H = np.zeros((2, len(x)))
            H[0, :3] = -dx / q, -dy / q, d * (dx * s - dy * c) / q
            H[1, :3] = dy / q**2, -dx / q**2, -d * (dx * c + dy * s) / q**2 - 1
            if slam:
                H[:, rows[j] : rows[j] + 2] = -H[:, :2]
            turn = (b - np.arctan2(dy, dx) + x[2] + np.pi) % (2 * np.pi) - np.pi
            S = H @ P @ H.T + R
            K = P @ H.T @ np.linalg.inv(S)
            x, P = x + K @ [r - q + (0.1 if buggy else 0), turn], P - K @ H @ P
            P = (P + P.T) / 2
            if trace:
                trace.updated(x, P, landmarks=[j + 1])
    if trace:
        trace.close()


def least_cpu_time(work: Callable[[], object]) -> float:
    def now() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    times = []
    for _ in range(3):
        start = now()
        work()
        times.append(now() - start)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the slamscope executable")
    parser.add_argument("woods", type=Path, help="dataset.npz")
    arguments = parser.parse_args()
    whole = {name: np.squeeze(value) for name, value in np.load(arguments.woods).items()}
    steps = len(whole["t"])
    tenth = {name: value[: steps // 10] if value.shape[:1] == (steps,) else value for name, value in whole.items()}

    def command(*words: object) -> bytes:
        return subprocess.run([arguments.program, *map(str, words), "--json"], capture_output=True, check=True).stdout

    with tempfile.TemporaryDirectory() as scratch:
        trace, short_log = Path(scratch, "mine.trace"), Path(scratch, "tenth.npz")
        for slam in (False, True):
            bare, recording = (least_cpu_time(partial(ekf, tenth, path, slam)) for path in (None, trace))
            print(f"recording {'SLAM' if slam else 'localization'}: adds {recording / bare - 1:.0%}")
        np.savez(short_log, **tenth)
        for slam, buggy in ((False, False), (False, True), (True, False)):
            task = "slam" if slam else "localization"
            seconds = []
            for log, file in ((tenth, short_log), (whole, arguments.woods)):
                ekf(log, trace, slam, buggy)
                seconds.append(least_cpu_time(partial(command, "check", file, trace)))
            plain = least_cpu_time(partial(command, "run", arguments.woods, f"--filter.task={task}"))
            print(
                f"checking {task}, {json.loads(command('check', arguments.woods, trace))['verdict']}, "
                f"{trace.stat().st_size / 1e6:.0f} MB: {seconds[1]:.2f} s, {seconds[1] / plain:.1f} plain runs, "
                f"{seconds[1] / seconds[0]:.1f} times a tenth of it"
            )


if __name__ == "__main__":
    main()
