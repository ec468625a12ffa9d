"""How well real pages of text are audited. Usage: transcription_real.py FOLDER [--only|--except WORK,WORK] [--seed N]

FOLDER has the pages in labelled/, and labels.json. Each label has its page's `file`, its `faults` (`line`, `written`
and `sure`), and the sound numbers that are `plantable`. The truth is the labels', and never our own audit's.
"""

import argparse
import json
import re
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from random import Random

from tabulate import tabulate

from formcalc import FormcalcError
from formcalc.auditing.thresholds import TOLERANCE
from formcalc.transcribing.page_audit import audit_transcript
from formcalc.transcribing.transcriber import transcribe


def audits(text: str) -> list:
    try:
        return [audit_transcript(one) for one in transcribe(text)]
    except FormcalcError:
        return []


def digits(text: str) -> str:
    return "".join(str(int(group)) if len(group) < 3 else group for group in re.findall("[0-9]+", text)).lstrip("0")


def names(finding, line: int, written: str) -> bool:
    ours, theirs = digits(finding.written or ""), digits(written)
    return finding.line == line and bool(ours) and (ours in theirs or theirs in ours)


def planted(text: str, line: int, written: str, rng: Random) -> tuple[str, str]:
    """The page with one digit of the number changed, past the audit's tolerance, and the number as it then stands."""
    places = [place for place, character in enumerate(written) if character.isdigit()]
    at = rng.choice(places)
    others = [digit for digit in range(10) if abs(digit - int(written[at])) > TOLERANCE * (at == places[-1])]
    wrong = f"{written[:at]}{rng.choice(others)}{written[at + 1 :]}"
    lines = text.split("\n")
    lines[line - 1] = lines[line - 1].replace(written, wrong, 1)
    return "\n".join(lines), wrong


def scrambled(text: str, rng: Random) -> str:
    """The same layout and words, with every digit but a number's first drawn afresh."""
    return re.sub(r"(?<=[0-9.,·])[0-9]", lambda _: rng.choice("0123456789"), text)


def measured(folder: Path, seed: int, label: dict) -> tuple[Counter, list[str]]:
    text, rng = (folder / "labelled" / label["file"]).read_text("utf-8"), Random(f"{seed} {label['file']}")
    start = time.process_time()
    reports = audits(text)
    seconds = time.process_time() - start
    findings, suspects = (
        [one for report in reports for one in getattr(report, key)] for key in ("findings", "suspects")
    )
    counts = Counter(pages=1, read=bool(reports), seconds=seconds, checked=sum(report.checked for report in reports))
    counts["derived, and trusted"] = sum(report.derived and report.trusted is True for report in reports)
    told = [f"{label['file']}: {', '.join(report.sheet.form for report in reports)}; {seconds:.1f} s"]
    for fault in (fault for fault in label["faults"] if fault["sure"]):
        where = fault["line"], fault["written"]
        is_named = any(names(one, *where) for one in findings)
        is_suspect = not is_named and any(names(each, *where) for one in suspects for each in (one, *one.ties))
        counts.update({"sure faults": 1, "sure faults, as findings": is_named, "sure faults, as suspects": is_suspect})
        told += [f"  {'suspect' if is_suspect else 'missed'}: line {where[0]}, {where[1]}"] * (not is_named)
    for key, found in (("findings", findings), ("suspects", suspects)):
        for one in found:
            sure = [fault["sure"] for fault in label["faults"] if names(one, fault["line"], fault["written"])]
            counts[f"{key}: {'true' if any(sure) else 'unsure' if sure else 'not in the labels'}"] += 1
            told += [f"  not in the labels, of the {key}: {one.message}"] * (not sure)
    for number in label["plantable"]:
        page, wrong = planted(text, number["line"], number["written"], rng)
        again = audits(page)
        is_named = any(names(one, number["line"], wrong) for report in again for one in report.findings)
        doubts = (each for report in again for one in (*report.suspects, *report.findings) for each in (one, *one.ties))
        is_suspect = not is_named and any(names(one, number["line"], wrong) for one in doubts)
        counts.update({"planted": 1, "planted, as findings": is_named, "planted, as suspects": is_suspect})
        line = (
            f"  planted, {'suspect' if is_suspect else 'missed'}: line {number['line']}, {number['written']} as {wrong}"
        )
        told += [line] * (not is_named)
    chance = [one for report in audits(scrambled(text, rng)) for one in report.findings]
    counts["findings on the pages scrambled"] = len(chance)
    return counts, told + [f"  scrambled: {one.message}" for one in chance]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="the works to score, by the starts of their files' names")
    parser.add_argument("--except", dest="others", default="", help="or those to leave out")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--each", action="store_true", help="list what was missed on each page")
    given = parser.parse_args()
    only, others = tuple(given.only.split(",")), tuple(filter(None, given.others.split(",")))
    labels = json.loads((given.folder / "labels.json").read_text("utf-8"))
    labels = [label for label in labels if label["file"].startswith(only) and not label["file"].startswith(others)]
    total = Counter()
    with ProcessPoolExecutor() as pool:
        for counts, told in pool.map(partial(measured, given.folder, given.seed), labels):
            total.update(counts)
            if given.each:
                print("\n".join(told), flush=True)
    print(tabulate((name, f"{count:.0f}") for name, count in total.items()))


if __name__ == "__main__":
    main()
