"""How often the audit names planted faults, for each form. Usage: audit_accuracy.py [SHEETS [FORM...]]

The published figures come from seeds that no test uses. Develop on others, by setting SEEDS in the environment.
"""

import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from random import Random

from simulated_computer import Computer, Fault
from simulated_habits import HABITS, changes_the_sheet, extra_places, habitual_sheet
from tabulate import tabulate

from formcalc import Audit, audit
from formcalc.catalog import form_ids

MISSING = 0.3
PUBLISHED = "held out"
# The columns that count the faults whose cell is named: how many a sheet has, and what share of its entries it lacks.
SEVERAL = {"2 faults": (2, 0.0), "3 faults": (3, 0.0), "1, gaps": (1, MISSING), "3, gaps": (3, MISSING)}


def erring(form: str, number: int | str, faults: int, missing: float = 0.0) -> Computer:
    computer = Computer(form, Random(f"{form} {number} {faults} {missing}"))
    computer.err(faults)
    return computer


def trial(form: str, number: int | str, faults: int, missing: float = 0.0) -> tuple[list[Fault], Audit]:
    computer = erring(form, number, faults, missing)
    return computer.faults, audit(computer.sheet(missing))


def found(planted: list[Fault], report: Audit) -> int:
    named = {one.cell for finding in report.findings for one in (finding, *finding.alternatives)}
    return sum(fault.cell in named for fault in planted)


def is_invented(form: str, number: int | str) -> bool:
    """Whether an error that was made at random is given a cause."""
    computer = Computer(form, Random(f"{form} {number} garbled"))
    cell = computer.garble()
    return any(finding.cell == cell and finding.cause != "unknown" for finding in audit(computer.sheet()).findings)


def measure(form: str, sheets: int) -> list[str]:
    counts: Counter[str] = Counter()
    habits = [habit for habit in HABITS if habit is not extra_places]
    for count in range(sheets):
        number = f"{os.environ.get('SEEDS', PUBLISHED)} {count}"
        computer = erring(form, number, 1)
        (fault,), report = computer.faults, audit(computer.sheet())
        counts["traceless"] += computer.traceless
        if len(report.findings) == 1:
            finding = report.findings[0]
            for one in (finding, *finding.alternatives):
                if (one.cell, one.kind) == (fault.cell, fault.kind):
                    counts.update(named=1, first=one is finding, cause=one.cause == fault.cause)
        for name, (faults, missing) in SEVERAL.items():
            counts[name] += found(*trial(form, number, faults, missing))
        counts["invented"] += is_invented(form, number)
        # Sound sheets. Every other one has gaps.
        missing = MISSING * (count % 2)
        counts["plain"] += bool(trial(form, number, 0, missing)[1].findings)
        for name, habit in (("habits", habits[count // 2 % len(habits)]), ("programs", extra_places)):
            # Most habits change nothing on a given form, and such a sheet tests none.
            if changes_the_sheet(form, habit, number):
                counts[name] += bool(audit(habitual_sheet(form, habit, number, missing)).findings)
                counts[f"{name} tried"] += 1
    per_sheet = dict.fromkeys(("named", "first", "cause", "invented"), 1) | {
        name: n for name, (n, _) in SEVERAL.items()
    }
    shares = [f"{100 * counts[name] / (sheets * faults):.1f}%" for name, faults in per_sheet.items()]
    alarms = (f"{counts[name]} of {counts[f'{name} tried']}" for name in ("habits", "programs"))
    return [f"`{form}`", *shares, str(counts["plain"]), *alarms, str(counts["traceless"])]


def main() -> None:
    sheets = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    with ProcessPoolExecutor() as executor:
        rows = list(executor.map(partial(measure, sheets=sheets), sys.argv[2:] or form_ids()))
    headers = ["Form", "1 fault", "Named first", "Cause", "Invented", *SEVERAL]
    print(tabulate(rows, [*headers, "False: plain", "habits", "programs", "No trace"], "github"))


if __name__ == "__main__":
    main()
