"""Has `slamscope check` judge the paths of a seeded class of filters, and prints how it fares as a Markdown table."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from scipy.io import savemat  # type: ignore
from student_filter import Filter, Student
from student_logs import Array, Log, corke, freiburg, mrclam, woods

# The stage of each bug. Those of the second table are on no list of Slamscope's, and can only be placed.
LISTED = {
    "no_angle_wrap": "innovation",
    "no_cross_covariance_predict": "predict_covariance",
    "no_pose_term_in_new_landmark": "new_landmark",
    "jacobian_after_move": "predict_covariance",
    "bearing_jacobian_sign": "gain",
    "sigma_as_variance": "",
    "noise_without_dt": "predict_covariance",
    "no_sensor_offset": "innovation",
    "motion_jacobian": "predict_covariance",
    "measurement_jacobian": "gain",
    "jacobian_at_old_pose": "gain",
    "gains_summed": "gain",
    "motion_lost": "predict_mean",
    "q_and_r_swapped": "",
    "degrees_for_radians": "",
    "ids_off_by_one": "innovation",
    "covariance_never_updated": "gain",
}
UNLISTED = {
    "turn_before_move": "predict_mean",
    "wrong_step": "predict_mean",
    "transposed_f": "predict_covariance",
    "inflated_p": "predict_covariance",
    "noise_in_world_axes": "predict_covariance",
    "wrong_expectation": "innovation",
    "scaled_gain": "gain",
    "misplaced_landmark": "new_landmark",
}
# Slamscope has no number that bends a stage into one of these. Only the study of traces has them.
SHAPELESS = {
    "one_sided_step": "predict_mean",
    "heading_row_lost": "predict_covariance",
    "noise_in_every_entry": "predict_covariance",
    "clipped_innovation": "innovation",
    "rounded_reading": "innovation",
    "jacobian_in_robot_axes": "gain",
    "gain_without_correlations": "gain",
}
STAGES = LISTED | UNLISTED | SHAPELESS
# These give the path of a correct filter with other sigmas, so only one who knows the meant sigmas can find them.
MISREADING = {"sigma_as_variance", "noise_without_dt", "q_and_r_swapped", "degrees_for_radians"}
FORMS = ["csv", "csv", "csv", "bare", "untimed", "transposed", "npy", "npz", "mat"]


def draw_student(log: Log, rng: Random) -> Student:
    student = Student(log.motion, log.sensor, log.start, log.start_sigma)
    student.slam = not log.landmarks or rng.random() < (0.25 if log.name == "woods" else 0.7)
    student.additive = log.kind == "turns" or rng.random() < 0.3
    if student.additive and log.kind != "turns":
        student.motion = log.motion[[0, 0, 1]] * (0.1 if log.kind == "velocities" else 1)
    if rng.random() < 0.7:
        digits = rng.choice([1, 2, 8])
        student.motion, student.sensor = (
            np.array([float(f"{sigma * 4 ** rng.uniform(-1, 1):.{digits}g}") for sigma in sigmas])
            for sigmas in (student.motion, student.sensor)
        )
        if student.additive:
            student.motion[1] = student.motion[0]
    if rng.random() < 0.3:
        student.start = np.round(log.start + [rng.gauss(0, 0.2), rng.gauss(0, 0.2), rng.gauss(0, 0.05)], 2)
    if rng.random() < 0.3:
        student.start_sigma = np.full(3, rng.choice([0.01, 0.1, 0.3]))
    student.predicts_first = rng.random() < (0.4 if log.name == "woods" else 0.85)
    student.updates_first = rng.random() < 0.8
    student.control_lag = int(not log.is_clocked and rng.random() < 0.2)
    student.saves_before_update = rng.random() < 0.15
    student.integration = rng.choice(["euler", "euler", "midpoint", "arc"])
    student.batch = rng.random() < 0.5
    student.order = rng.choice(["log", "log", "log", "reversed", "nearest"])
    if rng.random() < 0.25:
        student.max_range = rng.choice([3, 3.5] if log.name == "corke" else [3, 3.5, 4, 4.5, 5])
    if not student.slam and rng.random() < 0.25:
        student.rows = (rng.randrange(2),)
    if student.slam and rng.random() < 0.35:
        student.first_variance = rng.choice([100, 1000, 1e4, 1e6])
    student.wraps_heading = rng.random() < 0.6
    student.joseph = rng.random() < 0.3
    return student


def can_have(bug: str, student: Student, log: Log) -> bool:
    needs = {
        "no_cross_covariance_predict": student.slam,
        "no_pose_term_in_new_landmark": student.slam and not student.first_variance,
        "misplaced_landmark": student.slam,
        "ids_off_by_one": not student.slam,
        "no_sensor_offset": log.offset != 0,
        "motion_lost": log.is_clocked,
        "noise_without_dt": log.kind == "velocities" and not student.additive,
        "q_and_r_swapped": not student.additive,
        "noise_in_world_axes": not student.additive,
        "turn_before_move": log.kind != "turns" and student.integration == "euler",
        "gains_summed": log.name != "corke",
    }
    return needs.get(bug, True) and bug not in student.bugs


def plant_bugs(student: Student, log: Log, rng: Random) -> None:
    for _ in range(rng.choice([1, 2])):
        table = UNLISTED if not student.bugs and rng.random() < 0.25 else LISTED
        student.bugs[rng.choice([bug for bug in table if can_have(bug, student, log)])] = rng.randrange(60)


def sigma_flags(student: Student, log: Log) -> list[str]:
    names = ["v", "omega"] if log.kind == "velocities" else ["distance", "turn"]
    motion = dict(zip(["xy", "xy", "theta"] if student.additive else names, student.motion))
    flags = [f"--motion.sigma_{name}={sigma}" for name, sigma in motion.items()]
    flags += [f"--sensor.sigma_{name}={sigma}" for name, sigma in zip(["range", "bearing"], student.sensor)]
    return flags + [f"--motion.noise={'additive' if student.additive else 'controls'}"]


def save(rows: Array, decimals: int, log: Log, stem: Path, rng: Random) -> Path:
    rows = rows.copy()
    if rng.random() < 0.1:
        rows[:, 3] = np.degrees(rows[:, 3])
    rows[:, 1:4] = np.round(rows[:, 1:4], decimals)
    names = ["time", "x", "y", "theta", "p_xx", "p_xy", "p_xt", "p_yy", "p_yt", "p_tt"][: rows.shape[1]]
    form = rng.choice(FORMS)
    path = stem.with_suffix("." + (form if form in ("npy", "npz", "mat") else "csv"))
    if form == "npy":
        np.save(path, rows)
    elif form == "npz":
        np.savez(path, t=rows[:, 0], x=rows[:, 1], y=rows[:, 2], theta=rows[:, 3])
    elif form == "mat":
        savemat(path, {"t": rows[:, 0], "mu": rows[:, 1:4].T})
    else:
        table = rows[:, 1:4] if form == "untimed" and not log.is_clocked else rows.T if form == "transposed" else rows
        np.savetxt(path, table, "%.15g", ",", header=",".join(names) if form == "csv" else "", comments="")
    return path


@dataclass
class Case:
    group: str  # its row in the table
    student: Student
    showing: list[str]  # the bugs that move the path by more than its rounding
    answer: dict[str, Any]


def examine(seed: int, logs: list[Log], program: str, folder: Path) -> Case:
    rng = Random(seed)
    log = logs[seed // 2 % len(logs)]
    student = draw_student(log, rng)
    if seed % 2:
        plant_bugs(student, log, rng)
    count = len(log.steps) if rng.random() < 0.6 else len(log.steps) * 2 // 3
    decimals = rng.choice([4, 6, 6, 8, 14])
    rows = Filter(student, log).run(count)
    showing = []
    for bug in student.bugs:
        others = {name: form for name, form in student.bugs.items() if name != bug}
        gap = (rows - Filter(replace(student, bugs=others), log).run(count))[:, 1:4]
        gap[:, 2] = np.sin(gap[:, 2] / 2) * 2
        if not np.all(np.abs(gap) < max(10.0**-decimals, 1e-6)):
            showing.append(bug)
    flags = sigma_flags(student, log) if MISREADING & student.bugs.keys() else []
    has_covariance = rng.random() < 0.25
    columns = rows if has_covariance else rows[:, :4]
    path = save(columns, decimals, log, folder / str(seed), rng)
    command = [program, "check", str(log.path), str(path), "--json", *flags]
    answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return Case(log.name, student, showing, answer)


def tally(case: Case) -> Counter[str]:
    answer, bugs = case.answer, case.student.bugs
    counts = Counter({"wrong": len(set(answer["mistakes"]) - bugs.keys())})
    if not bugs:
        counts.update(correct=1, agree=answer["agrees"], blamed=answer["verdict"] not in ("correct", "cannot_tell"))
        return counts
    counts.update(buggy=1, missed=answer["agrees"] and bool(case.showing))
    guesses = set(answer["guesses"])
    counts["misguessed"] += bool(guesses) and not guesses & {*bugs, *(STAGES[bug] for bug in bugs)}
    for bug in case.showing:
        is_named = bug in answer["mistakes"]
        counts.update(bugs=1, named=is_named, placed=not is_named and answer["place"] == STAGES[bug])
        counts["guessed"] += not is_named and answer["place"] != STAGES[bug] and bool({bug, STAGES[bug]} & guesses)
    is_unlisted = "none of the known mistakes" in answer["explanation"]
    counts["misplaced"] += is_unlisted and not {STAGES[bug] for bug in bugs} & {answer["place"], ""}
    return counts


def print_table(totals: dict[str, Counter[str]]) -> None:
    print(
        "| log | correct filters that agree | correct ones blamed | buggy ones that agree | bugs named or placed "
        "| named wrongly | placed wrongly | only guessed | wrong guesses |\n|" + "---|" * 9
    )
    for name, c in totals.items():
        found = c["named"] + c["placed"]
        print(
            f"| {name} | {c['agree']} of {c['correct']} ({c['agree'] / max(c['correct'], 1):.1%}) | {c['blamed']} "
            f"| {c['missed']} of {c['buggy']} | {found} of {c['bugs']} ({found / max(c['bugs'], 1):.1%}) "
            f"| {c['wrong']} | {c['misplaced']} | {c['guessed']} | {c['misguessed']} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the slamscope executable")
    parser.add_argument("data", type=Path, help="the folder of public data")
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--keep", type=Path, help="leave the estimates in this folder, and list each miss")
    parser.add_argument("--jobs", type=int, help="processes at once; by default one a core")
    arguments = parser.parse_args()
    np.seterr(all="ignore")  # some of these filters blow up
    logs = [read(arguments.data) for read in (woods, freiburg, corke, mrclam)]
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(arguments.jobs) as pool:
        folder = arguments.keep or Path(scratch)
        one = partial(examine, logs=logs, program=arguments.program, folder=folder)
        cases = list(pool.map(one, seeds))
    groups = sorted({case.group for case in cases})
    totals: dict[str, Counter[str]] = {name: Counter() for name in [*groups, "all"]}
    for seed, case in zip(seeds, cases):
        c = tally(case)
        totals[case.group].update(c)
        totals["all"].update(c)
        if arguments.keep and (c["wrong"] or c["agree"] + c["named"] + c["placed"] < c["correct"] + c["bugs"]):
            print(seed, case.group, case.student, case.showing, case.answer["explanation"], file=sys.stderr)
    print_table(totals)


if __name__ == "__main__":
    main()
