"""The batch API on Dask's local cluster, against one process: python benchmarks/dask_cluster.py [SHEETS]"""

import sys
import time
from random import Random

from dask.distributed import Client, LocalCluster
from simulated_computer import Computer

import formcalc


def findings(sheet: formcalc.Sheet) -> list[formcalc.Finding]:
    """Only what is wanted travels back from the workers."""
    return formcalc.audit(sheet).findings


def main(count: int) -> None:
    sheets = []
    for number in range(count):
        computer = Computer("puissant-direct", Random(number))
        computer.err(number % 2)
        sheets.append(computer.sheet())
    start = time.perf_counter()
    alone = list(formcalc.batch(findings, sheets))
    one_process = time.perf_counter() - start
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        executor = client.get_executor(pure=False)
        list(formcalc.batch(findings, sheets[:400], executor))  # the workers import formcalc
        start = time.perf_counter()
        together = list(formcalc.batch(findings, sheets, executor))
        two_workers = time.perf_counter() - start
    assert together == alone
    print(f"{count:,} sheets, the same findings; 2 workers are {one_process / two_workers:.2f} × as fast.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
