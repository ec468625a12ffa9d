"""The 10-place Puissant table against a plain mpmath loop, and the memory of a row for every second.

python benchmarks/table_speed.py [ROWS]
"""

import resource
import subprocess
import sys
import time

from mpmath import cos_sin, log10, mp, mpf, nint, pi, sqrt

import formcalc

PLACES = 10


def plain_loop(seconds):
    """The loop that anyone would write, with its constants worked out once."""
    mp.dps = 30
    a, b = mpf("6378206.4"), mpf("6356583.8")
    e2, rho, one = 1 - (b / a) ** 2, 648000 / pi, 10**PLACES
    for second in seconds:
        cos, sin = cos_sin(second / rho)
        tan, w2 = sin / cos, 1 - e2 * sin**2
        n = a / sqrt(w2)
        m = n * (1 - e2) / w2
        factors = (
            rho / n,
            rho / m,
            rho * tan / (2 * m * n),
            3 * e2 * sin * cos / (2 * rho * w2),
            (1 + 3 * tan**2) / (6 * n**2),
            sin * cos**2 / (12 * rho**2),
        )
        units = [int(nint(log10(factor) * one)) % (10 * one) for factor in factors]
        yield [f"{unit // one}.{unit % one:0{PLACES}}" for unit in units]


def timed(work):
    """The result, and the least processor time of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return result, min(times)


def main(rows):
    # First, while this process is small: a child's peak counts its parent's size at the fork.
    command = f"-m formcalc table puissant --places {PLACES} --to 72 --format csv".split()
    subprocess.run([sys.executable, *command, "--step", "0 00 01"], stdout=subprocess.DEVNULL, check=True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)

    step = 72 * 3600 // rows
    angle = f"{step // 3600} {step // 60 % 60} {step % 60}"
    table = formcalc.table("puissant", start=angle, stop=72, step=angle, places=PLACES)
    ours, our_time = timed(lambda: list(table))
    theirs, their_time = timed(lambda: list(plain_loop(range(step, 72 * 3600 + 1, step))))
    differing = sum(list(row.values())[1:] != other for row, other in zip(ours, theirs, strict=True))
    print(f"plain mpmath loop  {1e6 * their_time / len(table):7.1f} µs a row")
    print(f"formcalc.table     {1e6 * our_time / len(table):7.1f} µs a row, {their_time / our_time:.1f} times as fast")
    print(f"rows that differ   {differing} of {len(table):,}")
    print(f"every second from 0° to 72°, as CSV: {usage.ru_utime:.1f} s, {usage.ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 8640)
