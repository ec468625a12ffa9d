import io
import json
from importlib.resources import files

import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from formcalc import FormcalcError, limits
from formcalc.reports.write_report import audit_for_report, write_report
from formcalc.transcribing import read_pages
from formcalc.transcribing.page_audit import audit_transcript
from formcalc.transcribing.transcriber import transcribe
from formcalc.transcribing.transcript import Transcript

# Meades Ranch's triangle, with one digit of log sin 2 altered from 9.9991173.
LINES = ["38 08 34.02", "86 20 54.50", "55 30 33.73", "4.4113352", "0.2092783", "9.9994173", "9.9160414", "4.6197308"]


def png(image):
    stream = io.BytesIO()
    image.save(stream, "PNG")
    return stream.getvalue()


@pytest.fixture(scope="module")
def scan():
    pytest.importorskip("onnxruntime")
    typeface = next(path for path in (files("fontpkg_sarabun") / "files").iterdir() if "Regular" in path.name)
    image = Image.new("L", (300, 380), 235)
    for number, line in enumerate(LINES):
        ImageDraw.Draw(image).text((60, 30 + 40 * number), line, 30, ImageFont.truetype(str(typeface), 26))
    image = image.rotate(1.5, Image.Resampling.BICUBIC, fillcolor=235).filter(ImageFilter.GaussianBlur(0.7))
    (found,) = transcribe(png(image), "scan.png", form="triangle")
    return found


def test_a_digit_altered_in_the_image_is_reported_and_never_mended(scan):
    assert set(scan.sheet.entries.values()) - {"?"} == set(LINES)
    (finding,) = audit_transcript(scan).findings
    assert (finding.cell, finding.written, finding.misread) == ("log_sin2", "9.9994173", False)
    assert not scan.is_draft


def test_each_entry_has_its_box_in_the_picture(scan):
    left, top, right, bottom = scan.to_dict()["boxes"]["log_sin2"]["box"]
    assert 50 < left < 75 and 165 < right < 200 and 230 < top < bottom < 275


def test_a_probable_misreading_is_kept_apart_from_a_fault(scan):
    unsure = Transcript(scan.sheet, scan.spots, (), {"log_sin2": "the recogniser is unsure"}, frozenset({"log_sin2"}))
    report = audit_transcript(unsure)
    assert ([finding.misread for finding in report.findings], report.trusted) == ([True], None)
    assert report.summary.startswith("No fault found")


def report(scan, format):
    stream = io.BytesIO()
    write_report([audit_for_report(scan, 2, format, False)], [], stream, format)
    return stream.getvalue()


def test_the_reports_mark_the_fault_on_the_scan(scan):
    import pdfplumber

    with pdfplumber.open(io.BytesIO(report(scan, "pdf"))) as pdf:
        (picture,), words = pdf.pages[0].images, pdf.pages[0].extract_words()
    (right,) = (word for word in words if word["text"].startswith("9.9991"))
    assert (right["top"] - picture["top"]) / picture["height"] == pytest.approx(245 / 380, abs=0.04)
    (line,) = (line for line in report(scan, "html").decode().splitlines() if '"jpeg":' in line)
    assert [mark[4] for mark in json.loads(line.rstrip(","))["marks"] if mark[1] == "fault"] == ["log_sin2: 9.9994173"]


def test_without_the_extra_the_error_gives_the_install_line(monkeypatch):
    monkeypatch.setattr(read_pages, "find_spec", lambda name: None)
    with pytest.raises(FormcalcError, match=r'pip install "formcalc\[scan\]"'):
        transcribe(png(Image.linear_gradient("L")))


def test_a_picture_past_a_limit_or_damaged_is_refused_before_it_is_read(monkeypatch):
    monkeypatch.setattr(limits, "PAGE_PIXELS", 10**6)
    monkeypatch.setattr(limits, "SCANNED_PAGES", 2)
    pages, small = io.BytesIO(), Image.new("1", (8, 8))
    small.save(pages, "TIFF", save_all=True, append_images=[small, small])
    cases = {
        png(Image.new("1", (1001, 1000))): "1 million pixels",
        pages.getvalue(): "has 3 pages",
        png(small)[:30]: "damaged",
    }
    for content, cause in cases.items():
        with pytest.raises(FormcalcError, match=cause):
            transcribe(content)
