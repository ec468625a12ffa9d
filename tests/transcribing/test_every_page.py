"""Every file and page that a command is given is read, or else said not to be."""

import gc
import io
import json
import os
import pickle
from functools import cache
from importlib.resources import files
from pathlib import Path

import pytest
from PIL import Image, ImageDraw, ImageFont, features
from pypdf import PdfReader, PdfWriter
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from formcalc import FormcalcError
from formcalc.transcribing import read_pages
from formcalc.transcribing.transcriber import transcribe
from tests import support
from tests.sheets.support import run

needs_scans = pytest.mark.skipif(not read_pages.can_recognise(), reason="the extra `scan` is not installed")

# Meades Ranch's triangle, and the same with one digit of log sin 2 altered.
SOUND = ["38 08 34.02", "86 20 54.50", "55 30 33.73", "4.4113352", "0.2092783", "9.9991173", "9.9160414", "4.6197308"]
FAULTY = [line.replace("9991173", "9994173") for line in SOUND]
WIDTH, HEIGHT = 300, 380


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@cache
def picture(*lines):
    typeface = next((files("fontpkg_sarabun") / "files").glob("*Regular.ttf"))
    image = Image.new("L", (WIDTH, HEIGHT), 235)
    for number, line in enumerate(lines):
        ImageDraw.Draw(image).text((60, 30 + 40 * number), line, 30, ImageFont.truetype(str(typeface), 26))
    return image


def typed(canvas, lines, is_hidden=False, left=60):
    for number, line in enumerate(lines):
        canvas.setFont("Helvetica", 24)
        canvas.drawString(left, HEIGHT - 57 - 40 * number, line, mode=3 * is_hidden)


def scanned(canvas, lines):
    canvas.drawImage(ImageReader(picture(*lines)), 0, 0, WIDTH, HEIGHT)


def pdf(*pages, size=(WIDTH, HEIGHT)):
    canvas = Canvas("a.pdf", size)
    for draw in pages:
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return "a.pdf"


def changed_pages(change):
    writer = PdfWriter(clone_from=PdfReader(io.BytesIO(Path("a.pdf").read_bytes())))
    change(writer.pages[0])
    writer.write("a.pdf")


def audited(*arguments):
    """The status, the faults by source, and standard error."""
    done = run("audit", *arguments, "--format", "json")
    audits = map(json.loads, done.stdout.splitlines())
    return (
        done.exit_code,
        {one["source"]: [fault["written"] for fault in one["findings"]] for one in audits},
        done.stderr,
    )


@needs_scans
def test_a_scan_with_a_long_stamp_is_read():
    def stamped(canvas):
        scanned(canvas, FAULTY)
        canvas.setFont("Helvetica", 5)
        canvas.drawString(5, 5, "Downloaded 2019-03-14 09:26:53 from 10.1098/rstl.1828.0010, barcode 39015012345678")

    status, faults, _ = audited(pdf(lambda canvas: typed(canvas, SOUND), stamped))
    assert (status, faults) == (1, {"a.pdf, page 1": [], "a.pdf, page 2": ["9.9994173"]})


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_text_that_is_turned_is_read(quarters):
    def turned(canvas):
        canvas.translate(200, 200)
        canvas.rotate(90 * quarters)
        canvas.translate(-200, -200)
        typed(canvas, FAULTY)

    status, faults, _ = audited(pdf(lambda canvas: typed(canvas, SOUND), turned, size=(400, 400)))
    assert (status, faults) == (1, {"a.pdf, page 1": [], "a.pdf, page 2": ["9.9994173"]})


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_rotated_page_is_read_and_its_boxes_are_where_it_shows_them(degrees):
    pdf(lambda canvas: typed(canvas, FAULTY))
    changed_pages(lambda page: page.rotate(degrees))
    (found,) = transcribe(Path("a.pdf").read_bytes())
    shown = Image.open(io.BytesIO(found.pictures[1].jpeg())).convert("L")
    assert set(found.sheet.entries.values()) - {"?"} == set(FAULTY)
    assert all(shown.crop(spot.box).getextrema()[0] < 60 for spot in found.spots.values())


def test_what_a_crop_hides_is_not_audited():
    pdf(lambda canvas: (typed(canvas, SOUND), typed(canvas, FAULTY, left=360)), size=(2 * WIDTH, HEIGHT))
    changed_pages(lambda page: setattr(page.cropbox, "right", WIDTH))
    assert audited("a.pdf")[:2] == (0, {"a.pdf": []})


def test_one_of_two_of_our_forms_on_a_cropped_page():
    run("examples", "sand-point", "-o", "s.toml")
    run("convert", "s.toml", "-o", "one.pdf")
    form, writer = PdfReader("one.pdf").pages[0], PdfWriter()
    width, height = form.mediabox.width, form.mediabox.height
    spread = writer.add_blank_page(2 * width, height)
    spread.merge_page(form), spread.merge_translated_page(form, width, 0)
    writer.write("a.pdf")
    assert len(run("convert", "a.pdf").stdout.splitlines()) == 2
    changed_pages(lambda page: setattr(page.cropbox, "left", width))
    assert len(run("convert", "a.pdf").stdout.splitlines()) == 1


@needs_scans
def test_a_misfit_in_hidden_text_is_looked_for_in_the_picture():
    hidden = [line.replace("2092783", "2092738") for line in FAULTY]
    pdf(lambda canvas: (scanned(canvas, FAULTY), typed(canvas, hidden, is_hidden=True)))
    assert audited("a.pdf")[1] == {"a.pdf": ["9.9994173"]}


@needs_scans
def test_hidden_text_can_be_ignored_and_is_said_to_be_hidden():
    pdf(lambda canvas: (scanned(canvas, FAULTY), typed(canvas, SOUND, is_hidden=True)))
    assert "hidden text" in run("audit", "a.pdf").stdout
    assert audited("a.pdf", "--ignore-text-layer")[1] == {"a.pdf": ["9.9994173"]}


@needs_scans
def test_microfilm_is_read_at_its_own_pixels():
    pdf(lambda canvas: (canvas.scale(1 / 30, 1 / 30), scanned(canvas, FAULTY)), size=(WIDTH / 30, HEIGHT / 30))
    assert audited("a.pdf")[1] == {"a.pdf": ["9.9994173"]}


def test_a_pdf_passes_between_processes_and_leaves_no_document_open():
    import pypdfium2

    pdf(lambda canvas: typed(canvas, SOUND))
    assert support.run("transcribe", "a.pdf", "a.pdf", "--jobs", "2").stdout.count("log_sin2") > 1
    (found,) = pickle.loads(pickle.dumps(transcribe(Path("a.pdf").read_bytes())))
    assert found.pictures[1].jpeg()
    # A finaliser would close it from any thread, outside the lock.
    assert not [
        one
        for one in gc.get_objects()
        if type(one) is pypdfium2.PdfDocument and one.raw and one._input == Path("a.pdf").read_bytes()
    ]


@needs_scans
def test_a_folder_of_every_kind_ends_with_its_account():
    Path("box").mkdir()
    run("examples", "sand-point", "-o", "box/sheet.toml")
    run("audit", "box", "-o", "box/findings.csv")
    kinds = ["bmp", "gif", "pgm", "tga", *["webp"] * features.check("webp"), *["jp2"] * features.check("jpg_2000")]
    for kind in kinds:
        picture(*FAULTY).save(f"box/scan.{kind}")
    picture(*FAULTY).save("box/unnamed", "PNG")
    Path("box/notes.txt").write_text("Found in the attic.")
    Path("box/photo.heic").write_bytes(b"\0\0\0\x18ftypheic")
    Path("box/tool.py").write_text("print(1)")
    status, faults, told = audited("box")
    scans = {f"box/scan.{kind}" for kind in kinds} | {"box/unnamed"}
    assert status == 2 and faults.keys() == {*scans, "box/sheet.toml"}
    assert all(faults[scan] == ["9.9994173"] for scan in scans)
    count = len(faults)
    assert told.splitlines()[-5:] == [
        f"formcalc: {count + 4} files: {count} checked, 2 passed over, 1 with no computation, 1 unreadable.",
        "  No computation was found in: box/notes.txt",
        "  Unreadable, as said above: box/photo.heic",
        "  Passed over as a report that formcalc wrote: box/findings.csv",
        "  Passed over as neither a sheet nor a page: box/tool.py",
    ]


def test_a_survey_does_not_pass_a_scan_but_for_a_sheets_own_original():
    run("examples", "meades-ranch", "-o", "sheet.toml")
    picture(*SOUND).save("page.png")
    assert "page.png: is a picture" in (done := run("survey", ".")).stderr and done.exit_code == 2
    Path("sheet.reading").write_text('{"scan": "page.png"}')
    for command in ("survey", "audit"):
        assert "the original of a sheet that is here: page.png" in (done := run(command, ".")).stderr
        assert done.exit_code == 1


def test_a_page_that_cannot_be_read_makes_the_status_2_and_the_others_go_on(monkeypatch, caplog):
    monkeypatch.setattr(read_pages, "find_spec", lambda name: None)
    pages = (lambda canvas: typed(canvas, ["Title"]), lambda canvas: None, lambda canvas: typed(canvas, SOUND))
    status, faults, told = audited(pdf(*pages, lambda canvas: scanned(canvas, FAULTY)))
    assert (status, faults) == (2, {"a.pdf, page 3": []})
    assert "a.pdf, page 4: is a scan, and reading one needs an extra" in told
    assert "4 pages: 1 checked, 2 with no computation, 1 unreadable." in told and "in: a.pdf, pages 1–2" in told
    (found,) = transcribe(Path("a.pdf").read_bytes(), "a.pdf")
    assert "Page 4 of this file could not be read." in found.notes and "a.pdf, page 4" in caplog.text
    assert audited(pdf(*pages))[0] == 0


def test_a_page_that_does_not_fit_the_named_form_is_not_passed():
    sums = "1234.56\n7890.12\n3456.78\n12581.46\n\n2345.67\n8901.23\n4567.89\n15814.79\n"
    Path("a.txt").write_text("\n".join(SOUND) + "\n\f" + sums)
    status, faults, told = audited("a.txt", "--form", "triangle")
    assert (status, len(faults)) == (2, 1) and "a.txt, page 2: does not fit the form triangle" in told


def test_text_that_starts_as_a_picture_does_is_text():
    for start in ("BM 12", "P1 2 3"):
        Path("a.txt").write_text("\n".join([start, *FAULTY]))
        assert audited("a.txt")[1] == {"a.txt": ["9.9994173"]}


def test_a_text_of_too_many_pages_is_refused():
    with pytest.raises(FormcalcError, match="501 pages, past the limit of 500"):
        transcribe("\f".join(["\n".join(SOUND)] * 501))


@needs_scans
@pytest.mark.parametrize("jobs", [1, 2])
def test_reading_a_scan_leaves_nothing_in_the_home_folder(tmp_path, jobs):
    home = tmp_path / "home"
    home.mkdir()
    picture(*FAULTY).save("a.png")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("ORT_", "XDG_", "CI"))}
    homes = dict.fromkeys(("HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA", "TMPDIR"), str(home))
    done = support.run("audit", *["a.png"] * jobs, "--jobs", jobs, env=kept | homes)
    assert "9.9994173" in done.stdout and not list(home.rglob("*"))
