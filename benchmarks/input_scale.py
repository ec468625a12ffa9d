"""How reading and writing scale: ten times the rows should take at most twelve times the time and memory.

python benchmarks/input_scale.py [ROWS]
"""

import random
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from itertools import cycle, islice
from pathlib import Path

from geographiclib.geodesic import Geodesic

import formcalc
from formcalc.catalog import find_form
from formcalc.compute.bind import bind
from formcalc.sheets.write_sheets import write_sheets

FORM = "puissant-direct"
WORKBOOK_SHARE = 10  # workbooks are slow, and get this many times fewer rows
# The process reports on itself, for the peak that its parent is told of includes the parent's own.
MEASURED = r"""
import atexit, re, time
from formcalc.cli import main
atexit.register(lambda: print(time.process_time(), re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1]))
main()
"""


def filled_sheets():
    rng = random.Random(8)
    return [formcalc.fill(formcalc.Sheet(FORM, find_form(FORM).sample(rng))) for _ in range(200)]


def write(path, sheets, count):
    with path.open("wb") as stream:
        write_sheets(islice(cycle(sheets), count), stream, path.suffix[1:])


def station_list(path, count):
    rows = "".join(f"S{number},180 00 0{number % 10}.5,100.25\n" for number in range(1, count))
    path.write_text(f"form,traverse\nstation,angle,distance\n{rows}End,180 00 00,\n")


def cost(*arguments):
    """The processor seconds and the peak megabytes of one command."""
    done = subprocess.run([sys.executable, "-c", MEASURED, *map(str, arguments)], capture_output=True, check=True)
    seconds, kilobytes = map(float, done.stdout.split())
    return seconds, kilobytes / 1024


def compare(title, make, path, command, rows):
    costs = []
    for count in (rows // 10, rows):
        make(count)
        costs.append(cost(command, path, "-o", path.with_stem("out")))
    (few_seconds, few_memory), (seconds, memory) = costs
    ratios = f"time ×{seconds / few_seconds:4.1f}, memory ×{memory / few_memory:3.1f}"
    print(f"{title:22} {rows // 10:6,} → {rows:7,} rows: {ratios}  ({seconds:.1f} s, {memory:.0f} MB)")


def stages(folder, sheets, count=2000):
    """Each stage of one filled sheet's way through a CSV table, in GeographicLib calls."""

    def each(work, number):
        return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=3)) / number

    path = folder / "stages.csv"
    call = each(lambda: [Geodesic.WGS84.Direct(39, -98, 161, 34407) for _ in range(count)], count)
    times = {
        "write": each(lambda: write(path, sheets, count), count),
        "read": each(lambda: sum(1 for _ in formcalc.read_all(path)), count),
        "bind": each(lambda: [bind(filled.sheet) for filled in sheets], len(sheets)),
    }
    ratios = ", ".join(f"{name} {seconds / call:.1f}" for name, seconds in times.items())
    print(f"A sheet of {len(sheets[0].entries)} entries, in GeographicLib calls of {call * 1e6:.0f} µs: {ratios}")


def main(rows):
    sheets = filled_sheets()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        stages(folder, sheets)
        for command, suffix, count in (
            ("fill", "csv", rows),
            ("convert", "json", rows),
            ("convert", "xlsx", rows // WORKBOOK_SHARE),
        ):
            path = folder / f"sheets.{suffix}"
            compare(f"{command} {suffix}", partial(write, path, sheets), path, command, count)
        path = folder / "stations.csv"
        compare("convert a station list", partial(station_list, path), path, "convert", min(rows, 20_000))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
