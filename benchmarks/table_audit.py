"""How well the audit of a table finds misprints among ±1 noise, names the ellipsoid, and estimates it.

python benchmarks/table_audit.py [TABLES]
"""

import csv
import random
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from pathlib import Path

import formcalc
from formcalc.auditing.tables.check_table import audit_table
from formcalc.core.ellipsoids import ELLIPSOIDS
from formcalc.tables.definitions import TABLES

MISPRINTS = 0.01


def miscopied(generator, digits):
    """The digits with one of them wrong, or two of them exchanged, and the cause."""
    at = generator.randrange(1, len(digits))
    if generator.random() < 0.5 and at > 1:
        return digits[: at - 1] + digits[at] + digits[at - 1] + digits[at + 1 :], "transposition"
    return digits[:at] + str(generator.randrange(10)) + digits[at + 1 :], "digit"


def simulated(generator, ellipsoid):
    """Five degrees of the Puissant table, and each misprint's size and cause by its cell."""
    start = generator.randrange(68)
    rows, planted = list(formcalc.table("puissant", ellipsoid=ellipsoid, start=start, stop=start + 5)), {}
    for number, row in enumerate(rows, 1):
        for column, text in list(row.items())[1:]:
            if text == "—":
                continue
            right, length = int(text.replace(".", "")), len(text) - 1
            digits = str((right + generator.randint(-1, 1)) % 10**length).zfill(length)
            if generator.random() < MISPRINTS:
                digits, cause = miscopied(generator, digits)
                planted[f"rows.{number}.{column}"] = abs(int(digits) - right), cause
            row[column] = f"{digits[0]}.{digits[1:]}"
    return rows, planted


def main(tables):
    generator, tally = random.Random(1), Counter()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for number in range(tables):
            true = list(ELLIPSOIDS.values())[number % len(ELLIPSOIDS)]
            rows, planted = simulated(generator, true)
            with path.open("w", newline="", encoding="utf-8") as stream:
                csv.writer(stream).writerows([rows[0], *(row.values() for row in rows)])
            audit = audit_table(path, TABLES["puissant"])
            found = {finding.cell: finding.cause for finding in audit.findings}
            large = {cell: cause for cell, (size, cause) in planted.items() if size > 3}
            tally["misprints over 3 units"] += len(large)
            tally["  found"] += len(large.keys() & found.keys())
            tally["  with the right cause"] += sum(found.get(cell) == cause for cell, cause in large.items())
            tally["findings where nothing was planted"] += len(found.keys() - planted.keys())
            tally["tables"] += 1
            tally["  ellipsoid named first"] += audit.ellipsoid == true
            tally["  named first, or as fitting equally"] += audit.ellipsoid == true or true.id in " ".join(audit.notes)
            a, a_error, rf, rf_error = map(Fraction, audit.estimate[1:])
            tally["  a within 2 standard errors"] += abs(a - Fraction(true.a)) <= 2 * a_error
            tally["  1/f within 2 standard errors"] += abs(rf - 1 / true.flattening) <= 2 * rf_error
    for name, count in tally.items():
        print(f"{name:40}{count:7,}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
