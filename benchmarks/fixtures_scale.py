"""Memory and time to write many fixtures and to check them. Usage: fixtures_scale.py [--count N] [--jobs N]

The answers are the fixtures themselves, shuffled, so every cell is checked and none comes in order. Linux only.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random

from tabulate import tabulate

EXAMPLE = Path(__file__).parents[1] / "examples" / "conformance" / "puissant.py"


def resident_mb(pid: int) -> float:
    """Of a process and all that it started. Pages that they share are counted in each."""
    try:
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
        children = [
            child for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split()
        ]
    except OSError:
        return 0
    return own + sum(resident_mb(int(child)) for child in children)


def measure(*arguments: object, status: int = 0) -> tuple[float, float]:
    """The command's processor seconds, and its peak memory."""
    process = subprocess.Popen([sys.executable, "-m", "formcalc", *map(str, arguments)], stdout=subprocess.DEVNULL)
    peak = 0.0
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        peak = max(peak, resident_mb(process.pid))
        time.sleep(0.1)
    process.returncode = os.waitstatus_to_exitcode(ended[1])
    if process.returncode != status:
        sys.exit(f"formcalc {arguments[0]} ended with status {process.returncode}")
    usage = ended[2]
    return usage.ru_utime + usage.ru_stime, max(peak, usage.ru_maxrss / 1024)


def shuffle(source: Path, target: Path) -> None:
    with source.open("rb") as lines, target.open("wb") as shuffled:
        starts = [lines.tell() - len(line) for line in iter(lines.readline, b"")]
        Random(1).shuffle(starts)
        for start in starts:
            lines.seek(start)
            shuffled.write(lines.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    jobs, rows = ("--jobs", options.jobs), []
    with tempfile.TemporaryDirectory() as folder:
        cases, answers, faulty = (Path(folder, name) for name in ("cases.jsonl", "answers.jsonl", "faulty.py"))
        faulty.write_text(EXAMPLE.read_text().replace("term4 = -h", "term4 = h"))
        for count in (options.count // 100, options.count):
            steps = {"write": measure("fixtures", "puissant-direct", "--count", count, "-o", cases, *jobs)}
            shuffle(cases, answers)
            steps["check every cell"] = measure("check", cases, answers, *jobs)
            run = f'"{sys.executable}" "{faulty}"'
            steps["run and diagnose a faulty program"] = measure("check", cases, "--run", run, *jobs, status=1)
            rows += [(count, step, 1000 * seconds / count, peak) for step, (seconds, peak) in steps.items()]
        print(f"{options.count:,} cases fill {cases.stat().st_size / 2**20:.0f} MB; {options.jobs} job(s)")
    print(tabulate(rows, ("cases", "step", "processor ms a case", "peak MB"), floatfmt=".1f"))


if __name__ == "__main__":
    main()
