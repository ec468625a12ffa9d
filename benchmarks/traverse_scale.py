"""Time and memory to fill and audit a long traverse, against one a tenth as long.

    python benchmarks/traverse_scale.py [STATIONS]

Each run has a process of its own. Its time is CPU time and its memory the rise in the peak resident size,
both counted from after a three-station traverse has loaded the code.
"""

import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

from geographiclib.geodesic import Geodesic
from tabulate import tabulate

from formcalc import Sheet, audit, fill

REPEATS = 3


def observed(stations: int, adjustment: str) -> Sheet:
    """A traverse that winds along true geodesics, with 2″ of noise in its angles."""
    rng = random.Random(stations)
    lat, lon, backsight = 38.0, -91.0, 250.0
    entries = {"phi_start": "38.0", "lambda_start": "91.0", "azimuth_start": "70.0"}
    for row in range(1, stations + 1):
        azimuth, metres = rng.uniform(10, 130), round(rng.uniform(150, 600), 3)
        entries[f"rows.{row}.station"] = f"T{row}"
        entries[f"rows.{row}.angle"] = f"{(azimuth - backsight + rng.gauss(0, 2) / 3600) % 360:.5f}"
        if row < stations:
            entries[f"rows.{row}.distance"] = f"{metres:.3f}"
            line = Geodesic.WGS84.Direct(lat, lon, azimuth, metres)
            lat, lon, backsight = line["lat2"], line["lon2"], line["azi2"] + 180
    entries |= {"phi_end": f"{lat:.8f}", "lambda_end": f"{-lon:.8f}", "azimuth_end": f"{azimuth + 180:.6f}"}
    return Sheet("traverse", entries, options={"adjustment": adjustment, "factors": "course"})


def fill_and_audit(sheet: Sheet, stations: int) -> tuple[float, float]:
    """The sheet is audited with one entry miscopied, which the audit must find."""
    start = time.process_time()
    filled = fill(sheet).sheet
    middle = time.process_time()
    cell = f"rows.{stations // 2}.dphi"
    miscopied = {**filled.entries, cell: f"{float(filled.entries[cell]) + 0.5:.3f}"}
    findings = audit(replace(filled, entries=miscopied)).findings
    assert [finding.cell for finding in findings] == [cell], findings
    return middle - start, time.process_time() - middle


def measure(stations: int, adjustment: str) -> tuple[float, float, float]:
    fill_and_audit(observed(3, adjustment), 3)
    sheet = observed(stations, adjustment)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    seconds = fill_and_audit(sheet, stations)
    return *seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024


def main(stations: int) -> None:
    table = []
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for adjustment in ("compass", "least-squares"):
            runs = [
                [pool.submit(measure, count, adjustment).result() for count in (stations // 10, stations)]
                for _ in range(REPEATS)
            ]
            short, long = ([min(column) for column in zip(*size, strict=True)] for size in zip(*runs, strict=True))
            table.append((adjustment, stations // 10, *short, None, None))
            table.append((adjustment, stations, *long, sum(long[:2]) / sum(short[:2]), long[2] / short[2]))
    headers = ("adjustment", "stations", "fill, s", "audit, s", "memory, MB", "time ratio", "memory ratio")
    print(tabulate(table, headers, floatfmt=".2f"))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
