"""How often `formcalc survey` names a miscopied input alone, at its sheet and cell, on simulated surveys.

    python benchmarks/survey_accuracy.py [SURVEYS]

Each survey has 50 sheets, in shuffled order. SURVEYS is 200 by default, of each kind, sound and faulty.
"""

import sys
from collections import Counter
from random import Random

from simulated_survey import chained, mixed, with_a_miscopy
from tabulate import tabulate

from formcalc.surveying.surveyor import survey

SHEETS = 50
COLUMNS = ("named alone", "with the right value", "corrected audits clean", "sound ones flagged")


def main(count: int) -> None:
    rows = []
    for work in (chained, mixed):
        tally: Counter[str] = Counter()
        for seed in range(1, count + 1):
            rng = Random(seed)
            tally["sound ones flagged"] += survey(rng.sample(work(seed, SHEETS), SHEETS)).status != "clean"
            sheets, source, cell, right = with_a_miscopy(work, seed, SHEETS)
            result = survey(rng.sample(sheets, SHEETS))
            found = [(finding.source, finding.cell, finding.expected) for finding in result.findings]
            tally["named alone"] += [one[:2] for one in found] == [(source, cell)]
            tally["with the right value"] += found == [(source, cell, right)]
            tally["corrected audits clean"] += survey(result.corrected()).status == "clean"
            if found != [(source, cell, right)]:
                wrong = next(sheet.entries[cell] for sheet in sheets if sheet.source == source)
                print(
                    f"{work.__name__} {seed}: {source} {cell} {wrong} for {right}; found {found[:3]}", file=sys.stderr
                )
        rows.append((work.__name__, count, *(tally[column] for column in COLUMNS)))
    print(tabulate(rows, ("kind", "surveys", *COLUMNS)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
