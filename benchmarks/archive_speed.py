"""The cost of filling and auditing an archive, against one `Geodesic.Direct` call timed in the same run.

    python benchmarks/archive_speed.py [SHEETS]

Each figure is the whole command, start-up included, reading a CSV table and writing CSV. SHEETS is 10,000
by default. The runs that are compared take turns and are averaged, since a shared machine's speed drifts.
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path
from random import Random
from statistics import mean
from typing import NamedTuple

from geographiclib.geodesic import Geodesic
from simulated_computer import Computer
from tabulate import tabulate

import formcalc

FORM = "puissant-direct"
ROUNDS = 6
DISTINCT = 5000  # sheets, repeated to make a longer table; nothing is cached from one to the next


class Run(NamedTuple):
    seconds: float
    megabytes: float


def command(*arguments: object) -> Run:
    return process("-m", "formcalc", *arguments)


def process(*arguments: object) -> Run:
    start = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    assert os.waitstatus_to_exitcode(status) in (0, 1), arguments
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024)


def direct_call() -> float:
    rng, earth = Random(0), Geodesic(6378206.4, 1 / 294.9786982)
    lines = [(rng.uniform(-60, 60), 0, rng.uniform(0, 360), rng.uniform(1e3, 1e5)) for _ in range(5000)]
    times = []
    for _ in range(5):
        start = time.perf_counter()
        for line in lines:
            earth.Direct(*line)
        times.append((time.perf_counter() - start) / len(lines))
    return mean(times)


def make_tables(folder: Path, count: int) -> None:
    """Run in a process of its own, because a child's peak memory starts from its parent's."""
    sheets: dict[str, list[formcalc.Sheet]] = {"inputs": [], "sound": [], "faulty": []}
    for number in range(min(count, DISTINCT)):
        computer = Computer(FORM, Random(number))
        sheets["inputs"].append(computer.bound.sheet)
        sheets["sound"].append(computer.sheet())
        computer.err(1)
        sheets["faulty"].append(computer.sheet())
    for name, distinct in sheets.items():
        formcalc.write(islice(cycle(distinct), count), folder / f"{name}.csv")
        head, *rows = (folder / f"{name}.csv").read_text(encoding="utf-8").splitlines(keepends=True)
        (folder / f"{name}-long.csv").write_text("".join([head, *rows * 10]), encoding="utf-8")
    formcalc.write(sheets["inputs"][0], folder / "one.toml")
    formcalc.write(sheets["faulty"][0], folder / "one-faulty.toml")


def main(count: int) -> None:
    # As pip leaves an installed package, and as it left mpmath.
    compileall.compile_dir(Path(formcalc.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([sys.executable, __file__, str(count), name], check=True)
        out = folder / "out.csv"
        calls, rows, usual = [], [], {}
        for job, table in (("fill", "inputs"), ("audit", "sound"), ("audit", "faulty")):
            directs, ones, twos, longs = [], [], [], []
            for turn in range(ROUNDS):
                directs.append(direct_call())
                ones.append(command(job, folder / f"{table}.csv", "-o", out).seconds)
                expected = out.read_bytes()
                twos.append(command(job, folder / f"{table}.csv", "-o", out, "--jobs", 2).seconds)
                assert out.read_bytes() == expected
                if turn % 3 == 1:
                    longs.append(command(job, folder / f"{table}-long.csv", "-o", folder / "long.csv"))
            calls += directs
            usual[table] = each = mean(ones) / count
            ratios = each / mean(directs), mean(ones) / mean(twos), mean(run.seconds for run in longs) / mean(ones)
            rows.append([f"{job}, {table}", 1e6 * each, *ratios, max(run.megabytes for run in longs)])
        print(f"One Geodesic.Direct call: {1e6 * mean(calls):.0f} µs. Tables of {count:,} and {10 * count:,} sheets.\n")
        headers = ["job", "µs a sheet", "÷ Direct", "--jobs 2 speed-up", "time, 10× sheets", "MB, 10× sheets"]
        print(tabulate(rows, headers, "github", floatfmt=("", ".0f", ".1f", ".2f", ".1f", ".0f")))
        print(f"\nA faulty sheet costs {usual['faulty'] / usual['sound']:.1f} times a sound one.")
        for job, sheet in (("fill", "one.toml"), ("audit", "one-faulty.toml")):
            pairs = [(command(job, folder / sheet), process("-c", "import mpmath")) for _ in range(20)]
            one, mpmath = map(min, zip(*pairs, strict=True))
            print(
                f"One sheet, {job} to text: {one.seconds / mpmath.seconds:.2f} × import mpmath, {one.megabytes:.0f} MB."
            )


if __name__ == "__main__":
    sheets = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
    make_tables(Path(sys.argv[2]), sheets) if len(sys.argv) > 2 else main(sheets)
