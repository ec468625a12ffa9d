"""Random sheets of every form and shape, mixed in one file, read back the same from every format."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest

import formcalc
from formcalc import Sheet
from formcalc.catalog import all_forms
from formcalc.catalog.parts.position import pair_shape
from formcalc.core.rows import joined_rows
from formcalc.core.sheet import HALVES
from tests.support import example

NAMES = ("Meades Ranch", "ป่าน้ำ", "舒萊", "=SUM(A1)", "'=x", "-1+1", "'t Hoge", 'the "Knob", east', "007", "#5 A;B|C")
ELLIPSOIDS = ("bessel-1841", "wgs-84", "a=6378200 rf=298.5")
SETTINGS = {"places": (8, 10), "lookup": ("interpolate",), "length_unit": ("us-ft", "toise")}


def shapes(form, rng):
    """The inputs of a usual sheet, of a pair, and of the form's hard cases with the most and the fewest."""
    yield (usual := form.sample(rng))
    if form.shape is pair_shape:
        yield {f"{half}.{id}": text for half in HALVES for id, text in usual.items()}
    cases = sorted((case for case in form.hard_cases().values() if len(case) < 60), key=len)
    yield from {len(case): case for case in cases[:1] + cases[-1:] if len(case) != len(usual)}.values()


def settings(form, rng):
    choices = {option.name: (True,) for option in form.options if option.allowed is bool} | SETTINGS
    choices |= {option.name: option.allowed for option in form.options if option.name in ("adjustment", "factors")}
    return {name: rng.choice(values) for name, values in choices.items() if rng.random() < 0.3}


@cache
def archive(seed=0):
    """Sheets that are filled, and some as a person left them: with inputs alone, or with entries lost."""
    rng, sheets = Random(seed), []
    for form in all_forms():
        for entries in shapes(form, rng):
            header = {"project": rng.choice(NAMES), "note": rng.choice(NAMES)}
            sheet = Sheet(form.id, entries, rng.choice(ELLIPSOIDS), settings(form, rng), header)
            filled = formcalc.fill(sheet)
            some = {id: text if id in entries or rng.random() < 0.9 else "?" for id, text in filled.entries.items()}
            sheets.append(
                rng.choice(
                    [filled, filled, replace(filled.sheet, entries=some), replace(filled.sheet, entries=entries)]
                )
            )
    rng.shuffle(sheets)
    return sheets


def as_sheets(items):
    return [getattr(item, "sheet", item) for item in items]


@pytest.mark.parametrize("format", ["json", "csv", "tsv", "xlsx"])
def test_a_mixed_file(tmp_path, format, caplog):
    formcalc.write(archive(), tmp_path / f"a.{format}")
    assert list(formcalc.read_all(tmp_path / f"a.{format}")) == as_sheets(archive())
    assert not caplog.messages


@pytest.mark.parametrize("order", [1, -1])
def test_one_forms_option_is_not_the_unit_of_anothers_length(tmp_path, order):
    sheets = [example("lenox-anutt"), Sheet("puissant-direct", {"phi1": "39 09 55.645", "s": "34407.64"})][::order]
    formcalc.write(sheets, tmp_path / "a.csv")
    assert list(formcalc.read_all(tmp_path / "a.csv")) == sheets


def test_a_mixed_pdf(tmp_path):
    one_of_each = list({sheet.form: sheet for sheet in as_sheets(archive())}.values())
    formcalc.write(one_of_each, tmp_path / "a.pdf")
    assert list(formcalc.read_all(tmp_path / "a.pdf")) == one_of_each


@pytest.mark.parametrize("format", ["toml", "csv"])
def test_each_in_a_file_of_its_own(tmp_path, format):
    for number, sheet in enumerate(archive()):
        formcalc.write(sheet, tmp_path / f"{number:02}.{format}")
    assert list(formcalc.read_all(tmp_path)) == as_sheets(archive())


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_stations_with_many_targets(tmp_path, format):
    def station(count):
        rows = [
            {"from": f"T{n}", "to": f"T{(n + 1) % count}", "angle": f"{360 // count} 00 0{n % 3}"} for n in range(count)
        ]
        return formcalc.fill(Sheet("station-adjustment", joined_rows(rows)))

    sheets = [station(5), station(12)]
    formcalc.write(sheets, tmp_path / f"a.{format}")
    assert "targets.12.correction" in sheets[1].entries
    assert list(formcalc.read_all(tmp_path / f"a.{format}")) == as_sheets(sheets)
