"""Sheets and tables in grades, against the same work in degrees and against mpmath."""

import io
import random
from fractions import Fraction

import mpmath
import pdfplumber
import pytest

import formcalc
from formcalc import FormcalcError, Sheet, audit, fill, table
from formcalc.catalog import all_forms, find_form
from formcalc.compute.bind import bind
from formcalc.compute.compare import compare
from formcalc.core.notation import Angle
from formcalc.sheets.templates import write_template
from formcalc.sheets.to_text import sheet_text
from tests.support import changed, run

FORMS = [form.id for form in all_forms() if form.sample]
LINE = {"phi1": "54.2736180", "lambda1": "1.2500000 E", "alpha": "379.596300", "s": "34407.64"}
GRADS = {"angles": "grads"}


def twins(form, **options):
    """A random sheet in grades, and the same with each angle marked, which a sheet in degrees reads too."""
    entries = find_form(form).sample(random.Random(form))
    bound = bind(Sheet(form, entries))
    cells = ((bound.graph.cells[index], entry) for index, entry in bound.written.items())
    angles = {
        cell.id: f"{float(entry.fraction) / 3240:.{cell.places + 4}f}"
        for cell, entry in cells
        if isinstance(cell.notation, Angle)
    }
    marked = {id: f"{text} gon" for id, text in angles.items()}
    return Sheet(form, entries | angles, options=GRADS | options), Sheet(form, entries | marked, options=options)


def values(filled):
    bound = bind(filled.sheet)
    cells = bound.graph.cells
    return {cells[index].id: cells[index].notation.to_float(entry) for index, entry in bound.written.items()}


@pytest.mark.parametrize("form", FORMS)
def test_unrounded_work_is_the_same_in_either_notation(form):
    grades, degrees = (fill(sheet, arithmetic="exact", digits=16) for sheet in twins(form))
    assert grades.sheet.options["angles"] == "grads" and "angles" not in degrees.sheet.options
    ours, theirs = values(grades), values(degrees)
    # A logarithm that is very small loses its tens on paper, so the lines that are made from it stand for it.
    plain = [id for id in theirs if "log" not in id]
    assert [ours[id] for id in plain] == pytest.approx([theirs[id] for id in plain], rel=1e-7, abs=2e-4)


@pytest.mark.parametrize("form", FORMS)
def test_a_sheet_in_grades_is_correctly_rounded_and_sound(form):
    sheet, _ = twins(form)
    filled = fill(sheet)
    assert fill(sheet, precision=30).entries == filled.entries
    assert not audit(filled.sheet).findings


def test_terms_and_factors_count_centesimal_seconds():
    entries = fill(Sheet("puissant-direct", LINE, options=GRADS)).entries
    a, b, phi = mpmath.mpf("6378206.4"), mpmath.mpf("6356583.8"), mpmath.mpf(LINE["phi1"]) * mpmath.pi / 200
    e2 = 1 - (b / a) ** 2
    meridian = a * (1 - e2) / (1 - e2 * mpmath.sin(phi) ** 2) ** 1.5
    assert entries["log_B"] == f"{float(mpmath.log10(2e6 / mpmath.pi / meridian)) + 10:.7f}"
    number = {id: Fraction(entries[id]) for id in ("phi1", "phi2", "dphi_dms", "minus_dphi")}
    assert number["phi2"] == number["phi1"] + number["dphi_dms"]
    assert number["dphi_dms"] == round(-number["minus_dphi"] / 10**4, 7)


def test_the_columns_of_a_triangle_add_up_in_grades():
    angles = {"observed1": "37.579913", "observed2": "66.421545", "observed3": "95.999001"}
    filled = fill(Sheet("triangle", {"phi_mean": "52", "side23": "33580.00", **angles}, options=GRADS))
    entry = {id: Fraction(text) for id, text in filled.entries.items() if "log" not in id}
    assert sum(entry[f"plane{n}"] for n in "123") == 200
    assert sum(entry[f"correction{n}"] for n in "123") == entry["closure"]
    assert entry["spherical1"] == entry["observed1"] + entry["correction1"] / 10**4


def test_many_like_sheets_give_one_answer():
    assert len({tuple(fill(Sheet("puissant-short", LINE, options=GRADS)).entries.values()) for _ in range(45)}) == 1


@pytest.mark.parametrize("form", ["puissant-direct", "traverse", "triangle"])
@pytest.mark.parametrize("suffix", ["pdf", "csv", "toml"])
def test_a_file_in_grades_reads_back(form, suffix, tmp_path):
    filled, path = fill(twins(form)[0]), tmp_path / f"sheet.{suffix}"
    formcalc.write(filled, path)
    assert formcalc.read(path).entries == filled.entries
    assert formcalc.read(path).options["angles"] == "grads"
    if suffix == "pdf":
        with pdfplumber.open(path) as pdf:
            assert not set("°″") & set("".join(page.extract_text() for page in pdf.pages))


def test_text_templates_and_comparisons_speak_of_grades():
    sheet = Sheet("puissant-direct", LINE, options=GRADS)
    text = sheet_text(fill(sheet))
    assert "grades and centesimal seconds" in text and "54.273618 gon N" in text and "1.25 gon E" in text
    stream = io.BytesIO()
    write_template(Sheet("puissant-direct", options=GRADS), stream, "toml")
    assert "43.5171744" in stream.getvalue().decode() and "39 09" not in stream.getvalue().decode()
    (comparison,) = compare(sheet)
    true = float(comparison.line.entries["phi2"])
    assert all(abs(float(trial.outcome.entries["phi2"]) - true) < 1e-5 for trial in comparison.trials)


def test_a_blank_form_asks_for_grades(tmp_path):
    assert not run("blank", "puissant-short", "--angles", "grads", "-o", tmp_path / "blank.pdf").returncode
    with pdfplumber.open(tmp_path / "blank.pdf") as pdf:
        assert "Type angles as 43.5171744" in pdf.pages[0].extract_text()


@pytest.mark.parametrize("cell", ["log_B", "term1", "phi2", "alpha_back"])
def test_a_slip_is_put_right_in_grades(cell):
    filled = fill(Sheet("puissant-direct", LINE, options=GRADS))
    whole, _, decimals = filled.entries[cell].partition(".")
    findings = audit(changed(filled.sheet, {cell: f"{whole}.{(int(decimals[0]) + 5) % 10}{decimals[1:]}"})).findings
    assert [(finding.cell, finding.expected) for finding in findings] == [(cell, filled.entries[cell])]


def test_degrees_are_not_taken_for_grades():
    with pytest.raises(FormcalcError, match="phi1.*degrees or grades"):
        fill(Sheet("puissant-direct", LINE | {"phi1": "39 09 55.645"}, options=GRADS))


def test_a_table_in_grades():
    rows = list(table("trig", start="37.5", stop="38", angles="grads"))
    assert [row["angle"] for row in rows[:2]] == ["37.5000", "37.5100"] and len(rows) == 51
    for row in rows:
        assert row["log_sin"] == f"{float(mpmath.log10(mpmath.sinpi(mpmath.mpf(row['angle']) / 200))) + 10:.7f}"
    assert list(table("trig", start=100, angles="grads"))[0]["log_cos"] == "—"


def test_a_look_up_interpolates_between_centesimal_minutes(tmp_path):
    sheet = Sheet("puissant-direct", LINE, options=GRADS)
    rows = table("puissant", start="54.27", stop="54.28", angles="grads")
    low, high = (Fraction(row["log_C"]) for row in rows)
    assert Fraction(fill(sheet, lookup="interpolate").entries["log_C"]) == round(low + (high - low) * 3618 / 10**4, 5)
    (tmp_path / "office.csv").write_text("phi,log_C\n54.27,1.90000\n54.28,1.90100\n")
    assert fill(sheet, lookup_table=str(tmp_path / "office.csv")).entries["log_C"] == "1.90036"


def test_a_book_in_grades(tmp_path):
    assert not run(
        "table", "excess", "--angles", "grads", "--from", 50, "--to", 51, "-o", tmp_path / "a.pdf"
    ).returncode
    with pdfplumber.open(tmp_path / "a.pdf") as pdf:
        title, *pages = (page.extract_text() for page in pdf.pages)
    assert "at intervals of 0.01 gon" in title and "619.772" in title
    assert len(pages) == 2 and "50.5 gon to 51 gon" in pages[1]
