import io
from random import Random

import pytest

import formcalc
from formcalc import FormcalcError, Sheet, limits
from formcalc.auditing.report.withheld import UNPLACED
from formcalc.transcribing.page_audit import audit_transcript
from formcalc.transcribing.transcriber import transcribe
from tests.support import SHARED, example, needs_shared
from tests.transcribing.pages import SAND_POINT, differing, faults

SHORT = "puissant-short"
SOUND = SAND_POINT.replace("3.909715", "3.909175").replace(" .005 ", ".0005 ")


def listed(sheet):
    return "\n".join(formcalc.fill(sheet).sheet.entries.values())


def test_a_page_gives_its_form_and_every_entry_as_written():
    (found,) = transcribe(SAND_POINT, "page.txt")
    assert (found.sheet.form, found.sheet.source, found.sheet.options) == (SHORT, "page.txt", {})
    assert differing(found.sheet, example("sand-point")) == set()
    assert found.spots["log_s_copy"].line == 10
    assert faults(found) == {"log_s_copy", "term3"}


def test_a_figure_with_no_cell_withholds_trust():
    assert audit_transcript(transcribe(SOUND, form=SHORT)[0]).trusted
    (found,) = transcribe(SOUND.replace("mean  28 33 44", "mean  28 33 44       77 56 09.6"), form=SHORT)
    assert [one.text for one in found.unplaced if one.among_entries] == ["77 56 09.6"]
    report = audit_transcript(found)
    assert (report.findings, report.trusted) == ([], None)
    assert "77 56 09.6" in report.summary


def test_an_entry_copied_from_the_wrong_line_is_named():
    (found,) = transcribe(SOUND.replace("9.905196", "8.511666"), form=SHORT)
    assert found.sheet.entries["log_sin_alpha"] == "8.511666"
    assert faults(found) == {"log_sin_alpha"}


def test_a_repeat_that_stands_in_an_empty_cells_place_withholds_trust():
    page = SOUND.replace("9.905196", "8.511666").replace("+ 114.7", "+ 114.7      8.511666   2.195196")
    (found,) = transcribe(page, form=SHORT)
    assert "log_sin_alpha" not in found.sheet.entries
    assert "8.511666" in found.sheet.header[UNPLACED]
    assert audit_transcript(found).trusted is None


def test_a_wrong_entry_is_not_passed_because_its_right_value_stands_elsewhere():
    page = SOUND.replace("9.905196", "8.511666").replace("+ 114.7", "+ 114.7\n9.905196   2.195196")
    (found,) = transcribe(page, form=SHORT)
    assert "8.511666" in found.sheet.header[UNPLACED]
    assert audit_transcript(found).trusted is None


def test_a_wrong_n_on_the_length_is_not_taken_for_another_convention():
    inputs = {"alpha": "53 30 11.3", "phi1": "28 35 02.377", "lambda1": "96 26 59.604", "log_s": "3.909175"}
    entries = formcalc.fill(Sheet(SHORT, inputs | {"alpha": "233 30 11.3"})).sheet.entries  # as a negative s works out
    page = {**entries, **inputs, "log_s": "3.909175 n", "log_s_copy": "3.909175 n"}
    page |= {id: entries[id].removesuffix(" n") for id in ("log_cos_alpha", "log_sin_alpha")}
    (found,) = transcribe("\n".join(text for id, text in page.items() if id != "alpha_back"), form=SHORT)
    report = audit_transcript(found)
    assert (found.sheet.options, report.findings[0].cell, report.trusted) == ({}, "log_s", False)


def test_wrong_degrees_are_not_left_off_to_make_an_entry_right():
    (found,) = transcribe(SOUND.replace("233 28 16.6", "8 28 16.6"), form=SHORT)
    assert (found.sheet.entries["alpha_back"], faults(found)) == ("8 28 16.6", {"alpha_back"})


def test_like_passes_are_told_apart_by_their_sums_and_their_places():
    inputs = {"alpha": "96 41 19.90", "phi1": "42 06 48.165", "lambda1": "94 39 49.451", "s": "8024.09"}
    entries = list(formcalc.fill(Sheet("mid-latitude", inputs)).sheet.entries.items())
    del entries[:-6:7]
    blocks = [entries[start : start + 8] for start in range(0, len(entries), 8)]
    Random(2).shuffle(blocks)
    (found,) = transcribe("\n".join(text for block in blocks for _, text in block), form="mid-latitude")
    assert differing(found.sheet, Sheet("mid-latitude", dict(entries))) == set()


def test_a_miswritten_angle_in_a_list_hides_nothing():
    page = """A - B   102° 47' 51.39"   +0.25   102° 47' 51.64"
    B - C    66° 52' 01.76"   +0.25    66° 32' 02.01"
    C - D   100° 21' 29.30"   +0.25   100° 21' 29.55"
    D - A    90° 18' 36.55"   +0.25    90° 18' 36.80"
    """
    (found,) = transcribe(page, form="station-adjustment")
    assert (found.sheet.entries["rows.3.correction"], faults(found)) == ("+0.25", {"rows.2.angle"})


def test_an_illegible_input_is_neither_supplied_nor_replaced_by_a_like_number():
    (found,) = transcribe(SOUND.replace("28° 35' 02\".377", "(blot)"), form=SHORT)
    assert found.sheet.entries["phi1"] == "?"
    assert differing(found.sheet, example("sand-point")) == {"phi1", "log_s_copy", "term3"}


def test_a_carried_blunder_hides_nothing_below_it():
    sheet = example("sand-point", log_s_copy="3.909175")
    inputs = {id: sheet.entries[id] for id in ("alpha", "phi1", "lambda1", "log_s")}
    worked = formcalc.fill(Sheet(SHORT, inputs | {"alpha": "36 29 48.7"})).sheet  # the sine taken for the cosine
    page = dict(formcalc.fill(Sheet(SHORT, inputs)).sheet.entries)
    page |= {id: worked.entries[id] for id in ("log_cos_alpha", "log_h", "term1")}
    (found,) = transcribe("\n".join(page.values()), form=SHORT)
    assert differing(found.sheet, Sheet(SHORT, page)) == set()


def test_the_ellipsoid_unit_and_conventions_are_found():
    inputs = {"alpha": "95 05 07.50", "phi1": "50 37 07.300", "lambda1": "1 11 36.250", "s": "114307.5"}
    options = {"length_unit": "toise", "azimuth_from": "north", "longitude_positive": "east"}
    sheet = Sheet("puissant-direct", inputs | {"s": "21430.75"}, "bessel-1841", options)
    (found,) = transcribe(listed(sheet), form=sheet.form)
    assert (found.sheet.ellipsoid.name, found.sheet.options) == ("Bessel 1841", options)


def test_a_table_of_triangles_gives_a_sheet_for_each():
    # Delambre's first two, in toises.
    page = """
    Cassel       63 25  6,17    13075,9593
    Dunkerque    42  6  9,73     9803,1307
    Watten       74 28 45,28    14088,2945

    Gravelines   87 34 15,89    13075,9593
    Dunkerque    46 52  0,32     9550,9556
    Watten       45 33 44,65     9344,7937
    """
    found = transcribe(page, form="triangle")
    sides = [[one.sheet.entries[f"side{ends}"] for ends in (23, 13, 12)] for one in found]
    assert sides == [
        ["13075.9593", "9803.1307", "14088.2945"],
        ["13075.9593", "9550.9556", "9344.7937"],
    ]


def test_a_list_of_angles_gives_the_rows_of_a_form():
    page = """Station Hill        observed       weight   corr.   adjusted
    A - B         102° 47' 51.39"    2      +0.06   51.45
    B - C          66° 32' 01.76"    1      +0.12   01.88
    C - D         100° 21' 29.30"    4      +0.03   29.33
    D - A          90° 18' 37.22"    1      +0.12   37.84
    """
    (found,) = transcribe(page)
    assert found.sheet.form == "station-adjustment"
    row = {id[7:]: text for id, text in found.sheet.entries.items() if id.startswith("rows.3.")}
    assert row == {
        "from": "C",
        "to": "D",
        "angle": "100 21 29.30",
        "weight": "4",
        "correction": "+0.03",
        "adjusted": "… 29.33",
    }
    assert faults(found) == {"rows.4.adjusted"}


def test_a_users_form_is_found_like_ours(tmp_path):
    form = tmp_path / "slope.form.toml"
    form.write_text(
        'title = "Slope"\nanswer = ["h"]\n[cells]\nlog_s = { kind = "log", places = 6 }\n'
        'v = { kind = "angle", places = 0 }\nlog_sin = { kind = "log", places = 6, rule = "log(sin(v))" }\n'
        'log_h = { kind = "log", places = 6, rule = "log_s + log_sin" }\n'
        'h = { kind = "length", places = 2, rule = "antilog(log_h)" }\n'
    )
    (found,) = transcribe("53 30 11\n3.909175\n9.905196\n3.814371\n6521.85\n", form=str(form))
    assert found.sheet.entries == {
        "log_s": "3.909175",
        "v": "53 30 11",
        "log_sin": "9.905196",
        "log_h": "3.814371",
        "h": "6521.85",
    }


def unrelated_numbers(generator):
    def angle():
        return f"{generator.randrange(180)} {generator.randrange(60):02} {generator.uniform(0, 60):05.2f}"

    spellings = (angle, lambda: f"{generator.uniform(0, 10):.7f}", lambda: f"{10 ** generator.uniform(0, 5):.2f}")
    return "\n".join("\t".join(generator.choice(spellings)() for _ in range(4)) for _ in range(5))


@pytest.mark.parametrize(
    "page", [unrelated_numbers(Random(1)), "Nothing but words.", ""], ids=["numbers", "words", "empty"]
)
def test_a_page_that_fits_no_form_is_refused(page):
    with pytest.raises(FormcalcError, match="^page: (holds no arithmetic|no number)"):
        transcribe(page, "page")


def test_a_page_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "PAGE_NUMBERS", 20)
    with pytest.raises(FormcalcError, match="past the limit of 20 groups"):
        transcribe(SAND_POINT)


def test_a_pdfs_text_layer_is_read_with_each_entrys_box():
    from reportlab.pdfgen.canvas import Canvas

    stream = io.BytesIO()
    canvas = Canvas(stream, pagesize=(720, 360))
    canvas.setFont("Courier", 10)
    for number, line in enumerate(SAND_POINT.encode("latin-1", "replace").decode("latin-1").splitlines()):
        canvas.drawString(36, 324 - 12 * number, line)
    canvas.save()
    (found,) = transcribe(stream.getvalue(), form=SHORT)
    assert differing(found.sheet, example("sand-point")) == set()
    points = 720 / found.pictures[1].size[0]
    left, top, right, bottom = (edge * points for edge in found.spots["log_s"].box)
    assert (left, right) == pytest.approx((36 + 6 * 7, 36 + 6 * 15), abs=1)
    assert top < 36 + 12 * 9 - 3 < bottom


@needs_shared
@pytest.mark.parametrize(
    ("name", "source", "lines", "found", "is_named"),
    [
        ("meades-ranch", "thai-geodesy-ch10-positions", slice(388, 474), 3, True),
        ("sand-point-inverse", "thai-geodesy-ch10-positions", slice(780, 802), 3, False),
        ("schreiber-1953", "schreiber-formulas-1953", slice(0, 75), 11, True),
    ],
)
def test_the_sources_raw_text_gives_their_examples(name, source, lines, found, is_named):
    text = (SHARED / "sources" / f"{source}.txt").read_text(encoding="utf-8")
    truth = formcalc.read(SHARED / "examples" / f"{name}.toml")
    (transcript,) = transcribe("\n".join(text.split("\n")[lines]), form=truth.form if is_named else None)
    assert transcript.sheet.form == truth.form
    assert len(differing(transcript.sheet, truth)) < 0.03 * len(truth.entries)
    assert len(faults(transcript) & {finding.cell for finding in formcalc.audit(truth).findings}) == found
