"""What stands between a real picture and its figures: light, curl, ruling, old type, and a writer's hand."""

import io
import json
import re
import shutil
from collections import Counter
from importlib.resources import files
from random import Random

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from formcalc.transcribing.read_pages import PageFile, can_recognise, read_pages
from formcalc.transcribing.transcriber import numbers_in
from tests.sheets.support import run
from tests.support import SHARED, needs_shared

if not can_recognise():
    pytest.skip("the extra `scan` is not installed", allow_module_level=True)

import cv2

from formcalc.transcribing.pages.page import Box
from formcalc.transcribing.scans import hands, kept_hand
from formcalc.transcribing.scans.characters import Character
from formcalc.transcribing.scans.lines import page_from
from formcalc.transcribing.scans.possible_angles import prefer_possible_angles

SCANS = SHARED / "scans"


def font(size):
    return ImageFont.truetype(str(next((files("fontpkg_cardo") / "files").glob("*Regular.ttf"))), size)


def angles(count, seed=1):
    random = Random(seed)
    return [f"{random.randint(100, 359)} {random.randint(10, 59)} {random.randint(10, 59)}" for _ in range(count)]


def page_of(texts, across=2, shade=lambda place: 30):
    image = Image.new("L", (230 * across + 60, 44 * -(-len(texts) // across) + 70), 240)
    for place, text in enumerate(texts):
        ImageDraw.Draw(image).text(
            (45 + 230 * (place % across), 35 + 44 * (place // across)), text, shade(place), font(28)
        )
    return image


def file_of(image):
    image.save(stream := io.BytesIO(), "PNG")
    return PageFile(stream.getvalue())


def read(image):
    return [one["text"] for one in numbers_in(file_of(image)).found]


def test_pencil_is_read_beside_pen():
    assert read(page_of(texts := angles(10), shade=lambda place: 175 if place % 2 else 10)) == texts


def test_squared_paper_is_no_digit():
    image = page_of(texts := angles(8))
    squares = Image.new("L", image.size, 255)
    for at in range(7, max(image.size), 37):
        ImageDraw.Draw(squares).line([(at, 0), (at + 6, image.height)], 150, 2)
        ImageDraw.Draw(squares).line([(0, at), (image.width, at)], 150, 2)
    assert read(Image.fromarray(np.minimum(np.asarray(image), np.asarray(squares)))) == texts


def test_a_curled_page_keeps_its_lines_and_its_boxes():
    flat = np.pad(np.asarray(page_of(texts := angles(32), across=4)), ((0, 40), (0, 0)), constant_values=240)
    x, y = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in flat.shape[::-1]))
    curled = cv2.remap(flat, x, y - 45 * (x / x.max()) ** 3, cv2.INTER_CUBIC, borderValue=240)
    numbers = numbers_in(file_of(Image.fromarray(curled))).found
    assert [(one["text"], one["line"]) for one in numbers] == [(text, at // 4 + 1) for at, text in enumerate(texts)]
    assert all(
        curled[top:bottom, left:right].mean() < 215 for left, top, right, bottom in (one["box"] for one in numbers)
    )


@pytest.mark.parametrize("change", ["small", "negative", "sideways", "upside down"])
def test_a_picture_as_it_may_come(change):
    image = page_of(texts := angles(10))
    image = {
        "small": image.resize((image.width // 2, image.height // 2), Image.Resampling.LANCZOS),
        "negative": image.point(lambda level: 255 - level),
        "sideways": image.rotate(90, expand=True),
        "upside down": image.rotate(180),
    }[change]
    assert read(image) == texts


def test_a_bar_a_raised_point_and_a_half():
    image = page_of(["2.58431", "9·77435", "61 38 54", "3.90917"], across=1)
    draw = ImageDraw.Draw(image)
    draw.line([(45, 38), (58, 38)], 30, 2)
    right = 48 + draw.textlength("61 38 54", font(28))
    for top, figure in ((120, "1"), (138, "2")):
        draw.text((right + 1, top), figure, 30, font(16), stroke_width=0.3)
    draw.line([(right, 139), (right + 10, 139)], 30, 2)
    assert read(image) == ["2\u0304.58431", "9·77435", "61 38 54½", "3.90917"]


def test_a_long_blank_does_not_part_a_handwritten_line():
    def phrase(text, left, top):
        return [Character(text, Box(left, top, left + 16, top + 26), np.ones(10), False)]

    blank = np.zeros((200, 2000), bool)
    phrases = [phrase("3", 10, 20), phrase("4", 1900, 24), phrase("5", 10, 70)]
    assert [line.text for line in page_from(phrases, blank, blank, blank, 1, True).lines] == ["3\t4", "5"]


def test_a_sum_stands_under_its_rule():
    image = page_of(angles(3), across=1)
    ImageDraw.Draw(image).line([(35, 122), (190, 122)], 30, 2)
    (page,) = read_pages(file_of(image))
    assert [line.is_under_rule for line in page.lines] == [False, False, True] and not page.is_unsteady


@pytest.mark.parametrize(("odds", "expected"), [(0.02, "142 26 13"), (1e-6, "742 26 13")])
def test_a_possible_angle_is_preferred_only_if_it_was_seen(odds, expected):
    def character(digit):
        seen = np.eye(10)[int(digit)] + odds * np.eye(10)[1] * (digit == "7")
        return Character(digit, Box(0, 0, 1, 1), seen, False)

    words = [list(map(character, word)) for word in ("742", "26", "13")]
    prefer_possible_angles(words)
    assert " ".join("".join(one.text for one in word) for word in words) == expected
    assert bool(words[0][0].doubt) == (expected != "742 26 13")


@pytest.fixture(scope="module")
def examples():
    (page,) = read_pages(file_of(page_of(angles(12))))
    boxes = (Box(*np.r_[line.boxes[at][:2], line.boxes[at + 8][2:]]) for line in page.lines for at in (0, 10))
    return [page.recogniser.example(box, text.replace(" ", "")) for box, text in zip(boxes, angles(12), strict=True)]


def test_a_fit_helps_on_held_out_entries_only_if_they_are_in_one_hand(examples):
    swapped = [one._replace(digits=one.digits.replace("1", "7")) for one in examples]
    assert hands.held_out_gains(swapped).sum() > 0
    assert all(
        hands.cost(one, hands.fitted(swapped)) > hands.cost(one, hands.no_hand())
        for one in examples
        if "1" in one.digits
    )


def test_a_hand_is_kept_with_its_folder(examples, tmp_path, caplog):
    for _ in range(2):
        kept_hand.keep_examples(tmp_path, examples)
    kept = kept_hand.kept_examples(tmp_path)
    assert [one.digits for one in kept] == [one.digits for one in examples]
    assert np.allclose(kept[0].features, examples[0].features, rtol=2e-3, atol=1e-3)
    (tmp_path / kept_hand.NAME).write_bytes(b"PK\3\4 torn")
    assert kept_hand.kept_examples(tmp_path) == [] and "is damaged" in caplog.text


def labelled(file):
    return next(one for one in json.loads((SCANS / "labels.json").read_text()) if one["file"] == file)


@needs_shared
def test_a_field_book_is_learnt_with_no_label(tmp_path):
    names = "fb1.jpg", "fb2.jpg", "fb3.jpg"
    for name in names:
        shutil.copy(SCANS / name, tmp_path)
    numbers = list(map(json.loads, run("transcribe", "--numbers", tmp_path).stdout.splitlines()))
    right = Counter(text.replace(" ", "") for name in names for text in labelled(name)["numbers"])
    assert (Counter(re.sub("[^0-9]", "", one["text"]) for one in numbers) & right).total() >= 0.8 * right.total()
    assert len(kept_hand.kept_examples(tmp_path)) > 20


@needs_shared
@pytest.mark.parametrize("file", ["draper-p29.png", "cook1908.jpg", "peary-apr6.png", "peary-apr7.png"])
def test_real_computations_are_checked_with_no_false_finding(file):
    (audit,) = map(json.loads, run("audit", SCANS / file, "--format", "json").stdout.splitlines())
    assert int(audit["checked"]) and not audit["findings"] and audit["transcription"]["draft"] == labelled(file)["hand"]


@needs_shared
def test_old_style_angles_keep_their_columns_and_their_halves():
    sheet = json.loads(run("transcribe", SCANS / "cassini.png").stdout.splitlines()[0])
    assert [sheet["entries"][id] for id in ("observed1", "observed3", "plane1")] == [
        "87 48 40",
        "61 38 54½",
        "87 48 50",
    ]
    audits = map(json.loads, run("audit", SCANS / "cassini.png", "--format", "json").stdout.splitlines())
    # No entry is blamed. The page's own sum, 179 59 40½, is past our default limit.
    (finding,) = (one for audit in audits for one in audit["findings"])
    assert finding["kind"] == "check" and "19.50″" in finding["message"]
