"""How real pictures are read and audited. Usage: scans_real.py FOLDER

The folder has labels.json: for each `file`, whether it is by `hand`, its `numbers` as printed, and its `faults`.
Each is given alone to the commands, as a user would give it. Time and memory are those of its audit.
"""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

from tabulate import tabulate


def run(*arguments: object) -> tuple[list[dict], float, float]:
    """What the command prints as JSON, its CPU seconds, and its peak memory in GB."""
    command = [sys.executable, "-m", "formcalc", *map(str, arguments), "--format", "json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        printed = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return list(map(json.loads, printed.splitlines())), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**20


def digits(text: str) -> str:
    return re.sub("[^0-9½]", "", text)


def row(folder: Path, label: dict) -> list:
    numbers = run("transcribe", "--numbers", folder / label["file"])[0]
    right = (Counter(digits(one["text"]) for one in numbers) & Counter(map(digits, label["numbers"]))).total()
    audits, seconds, memory = run("audit", folder / label["file"])
    findings = [finding for audit in audits for finding in audit["findings"]]
    sure = [digits(one["written"] or "") for one in findings if not one["misread"]]
    named = sum(digits(fault["written"]) in sure for fault in label["faults"])
    checked = sum(int(audit["checked"]) for audit in audits)
    counts = f"{named} of {len(label['faults'])}", len(sure) - named, len(findings) - len(sure)
    return [label["file"], right, len(label["numbers"]), checked, *counts, f"{seconds:.1f}", f"{memory:.2f}"]


def main() -> None:
    folder = Path(sys.argv[1])
    labels = json.loads((folder / "labels.json").read_text("utf-8"))
    rows = [row(folder, label) for label in labels]
    headers = "File", "Read", "Of", "Checked", "Faults named", "False", "Marked misread", "CPU s", "GB"
    print(tabulate(rows, headers, "github", disable_numparse=True))
    for by_hand, name in ((False, "Print"), (True, "Handwriting")):
        own = [one for one, label in zip(rows, labels, strict=True) if label["hand"] == by_hand]
        print(f"{name}: {sum(one[1] for one in own)} of {sum(one[2] for one in own)} numbers read")


if __name__ == "__main__":
    main()
