"""Helpers that the tests share. They read entries on their own, without formcalc's notation."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

import formcalc
from formcalc.core.resources import FIXTURES

# Sources that may not be kept in the repository. The tests that read them are skipped where the folder is absent.
SHARED = Path(__file__).parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")


def example(name, **corrections):
    """A worked example. In the name of a correction, `__` stands for a dot."""
    sheet = formcalc.read(FIXTURES / f"{name}.toml")
    return changed(sheet, {cell.replace("__", "."): text for cell, text in corrections.items()})


@cache
def audited(name):
    """The audit of a worked example, which for the longest takes seconds."""
    return formcalc.audit(example(name))


def changed(sheet, entries):
    """The sheet with these entries put in. None takes one out."""
    merged = {**sheet.entries, **entries}
    return replace(sheet, entries={cell: text for cell, text in merged.items() if text is not None})


def run(*arguments, stdin=None, **keywords):
    """The command, in a process of its own."""
    command = [sys.executable, "-m", "formcalc", *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", check=False, **keywords)


def seconds(text):
    """An angle in up to three fields, the last of them seconds."""
    fields = text.replace("-", " ").replace("+", " ").split()
    size = sum(Fraction(field) * 60**power for power, field in enumerate(reversed(fields)))
    return -size if text.startswith("-") else size


def dms(degrees, places=5):
    whole, decimals = divmod(round(abs(Fraction(degrees)) * 3600 * 10**places), 10**places)
    return f"{'-' * (degrees < 0)}{whole // 3600} {whole // 60 % 60:02} {whole % 60:02}.{decimals:0{places}}"


def units_apart(ours, printed):
    """How far two entries differ, in units of the coarser one's last place. Their n must agree."""
    assert ours.endswith("n") == printed.endswith("n"), (ours, printed)
    values, places = [], []
    for text in (ours, printed):
        whole, point, decimals = text.rstrip(" n").replace(",", "").partition(".")
        decimals = decimals.replace(" ", "")
        values.append(seconds(whole + point + decimals))
        places.append(len(decimals))
    return abs(values[0] - values[1]) * 10 ** min(places)


def frozen(name):
    """A sheet that the simulator once made, kept so that a change in the simulator cannot take its case away."""
    return formcalc.read(Path(__file__).parent / "auditing" / "frozen" / f"{name}.toml")
