"""Has `slamscope check` judge the traces of a seeded class of filters, and prints how it fares as a Markdown table."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random

import numpy as np
from check_study import LISTED, MISREADING, SHAPELESS, STAGES, UNLISTED, can_have, draw_student, sigma_flags
from slamscope_trace import Trace
from student_filter import Filter, Student
from student_logs import Array, Log, corke, freiburg, mrclam, woods

COLUMNS = {
    "correct filters that agree": ("agree", "correct"),
    "buggy ones that agree": ("missed", "buggy"),
    "bugs in the right stage": ("placed", "bugs"),
    "left untested": ("untested", "bugs"),
    "right stages called wrong": ("blamed", "sound"),
    "listed bugs named": ("named", "listed"),
}


def stages_of(bug: str, form: int, student: Student) -> set[str]:
    """The stages whose lines hold the bug. It is placed if one of them is called wrong."""
    adds = {"new_landmark"} if student.slam else set()
    if bug == "degrees_for_radians" and form % 2 == 1 or bug == "no_sensor_offset":
        return {"innovation"} | adds
    if bug in MISREADING and bug != "noise_without_dt":
        return {"predict_covariance", "gain"} | adds
    return {STAGES[bug]}


def shows(bug: str, student: Student, log: Log, count: int, rows: Array) -> bool:
    """A bug may never act, such as a missing wrap where no bearing crosses ±π."""
    others = {name: form for name, form in student.bugs.items() if name != bug}
    mended = Filter(replace(student, bugs=others), log).run(count)
    return not np.allclose(rows, mended, rtol=1e-6, atol=1e-9, equal_nan=True)


def examine(seed: int, logs: list[Log], arguments: argparse.Namespace, folder: Path) -> tuple[str, Counter[str]]:
    rng = Random(seed)
    log = logs[seed // 2 % len(logs)]
    student = draw_student(log, rng)
    for i in range(rng.choice([1, 2, 3]) if seed % 2 or arguments.shapeless else 0):
        table = SHAPELESS if arguments.shapeless and i == 0 else UNLISTED if rng.random() < 0.25 else LISTED
        student.bugs[rng.choice([bug for bug in table if can_have(bug, student, log)])] = rng.randrange(60)
    count = 1200 if log.is_clocked else 300  # that robot is parked at first
    path = folder / f"{seed}.trace"
    with Trace(path) as trace:
        rows = Filter(student, log, trace, gives_ids=rng.random() < 0.7).run(count)
    flags = sigma_flags(student, log) if MISREADING & student.bugs.keys() else []
    command = [arguments.program, "check", str(log.path), str(path), "--json", *flags]
    answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    wrong = {stage for stage, status in answer["stages"].items() if status == "wrong"}
    untested = {stage for stage, status in answer["stages"].items() if status == "untested"}

    homes = {bug: stages_of(bug, form, student) for bug, form in student.bugs.items()}
    sound = answer["stages"].keys() - set().union(*homes.values())
    acting = [bug for bug in homes if homes[bug] & wrong or shows(bug, student, log, count, rows)]
    counts = Counter(sound=len(sound), blamed=len(sound & wrong))
    if not homes:
        counts.update(correct=1, agree=answer["agrees"])
    if acting:
        counts.update(buggy=1, missed=answer["agrees"])
    for bug in acting:
        is_placed = bool(homes[bug] & wrong)
        counts.update(bugs=1, placed=is_placed, untested=not is_placed and bool(homes[bug] & untested))
        counts.update(listed=bug in LISTED, named=bug in LISTED and bug in answer["mistakes"])
    if counts["blamed"] or counts["agree"] + counts["placed"] < counts["correct"] + counts["bugs"]:
        if arguments.keep:
            print(seed, *command[1:], student, acting, answer["explanation"], sep="\n", end="\n\n", file=sys.stderr)
    else:
        path.unlink()
    return ["none", "one", "two", "three"][len(homes)], counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the slamscope executable")
    parser.add_argument("data", type=Path, help="the folder of public data")
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--keep", type=Path, help="leave the trace of each miss in this folder, and list it")
    parser.add_argument("--shapeless", action="store_true", help="give every filter one bug of an unforeseen shape")
    parser.add_argument("--jobs", type=int, help="processes at once; by default one a core")
    arguments = parser.parse_args()
    np.seterr(all="ignore")  # some of these filters blow up
    logs = [read(arguments.data) for read in (woods, freiburg, corke, mrclam)]
    totals: dict[str, Counter[str]] = {name: Counter() for name in ["none", "one", "two", "three", "all"]}
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(arguments.jobs) as pool:
        one = partial(examine, logs=logs, arguments=arguments, folder=arguments.keep or Path(scratch))
        seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
        for group, counts in pool.map(one, seeds, chunksize=20):
            totals[group].update(counts)
            totals["all"].update(counts)
    print("| bugs in a filter | " + " | ".join(COLUMNS) + " |\n|" + "---|" * (len(COLUMNS) + 1))
    for name, c in totals.items():
        if c:
            cells = [f"{c[part]} of {c[whole]}" if c[whole] else "" for part, whole in COLUMNS.values()]
            print(f"| {name} | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    main()
