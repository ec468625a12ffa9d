"""A phrase's characters, each with the box of its own ink. The paper corrects what the reader is known to confuse."""

import math
import re
from dataclasses import dataclass

import cv2
import numpy as np

from formcalc.transcribing.many_values import Column
from formcalc.transcribing.pages.page import Box, around
from formcalc.transcribing.scans.cleaning import TYPE_HEIGHT
from formcalc.transcribing.scans.phrases import Phrase

BAR = "\u0304"

# Old-style figures stand no taller than small letters, and their 1 is a small capital I.
_OLD_STYLE = str.maketrans("oOοоIlıiΙІ|ŁɪrzZ", "0000111111111122")
_SIGNS = str.maketrans("十一º˚", "+-°°")
_MARKS = "-.,·°'\"′″½" + BAR
_STROKES = "1lI|!丨"
_LIKELY_DIGIT = 0.03
_BARRED_ONE = "TīĪτт工"


@dataclass(slots=True)
class Character:
    text: str
    box: Box
    digits: Column  # the probability of each of 0 to 9
    follows_space: bool  # as the reader has it
    doubt: str = ""


def characters_of(phrase: Phrase, ink: Column, hand: Column | None = None) -> list[Character]:
    frames, (left, top, right, bottom) = phrase.frames(hand), map(int, phrase.box)
    runs: list[list[int]] = []
    for step, one in enumerate(frames.characters):
        if one and step and frames.characters[step - 1] == one:
            runs[-1].append(step)
        elif one:
            runs.append([step])
    spaced = {after[0] for run, after in zip(runs, runs[1:], strict=False) if frames.characters[run[0]].isspace()}
    runs = [run for run in runs if not frames.characters[run[0]].isspace()]
    own = ink[top:bottom, left:right]
    spans = _spans([float(np.mean(phrase.centres[run])) - left for run in runs], own.sum(axis=0))
    characters = [
        Character(
            frames.characters[run[0]][0].translate(_SIGNS),
            Box(left + first, top, left + last, bottom),
            frames.digits[run].max(axis=0),
            run[0] in spaced,
        )
        for run, (first, last) in zip(runs, spans, strict=True)
    ]
    # The ghost of a rule is read as a 1 where no ink is.
    characters = [
        one for one in characters if one.text not in _STROKES or _inked_height(one.box, ink) > 0.3 * TYPE_HEIGHT
    ]
    characters = [
        one for one, before in zip(characters, [None, *characters], strict=False) if not _is_flag(one, before, ink)
    ]
    _mend_points(characters, ink)
    _mend_fractions(characters, phrase.box, ink)
    _mend_degrees(characters, ink)
    _mend_bars(characters, ink)
    return characters


def _spans(centres: list[float], inked: Column) -> list[tuple[float, float]]:
    """Two characters part in the widest blank between their middles, or else where their ink is thinnest."""
    if not centres:
        return []
    columns = np.flatnonzero(inked)
    reach = 0.6 * TYPE_HEIGHT
    near = columns[(columns > centres[0] - reach) & (columns < centres[-1] + reach)]
    edges = [min(float(near[0]), centres[0]) if len(near) else centres[0] - reach / 2]
    for one, other in zip(centres, centres[1:], strict=False):
        start, stop = max(round(one), 0), max(round(other), 0)
        between = inked[start : stop + 1]
        blanks = [found.span() for found in re.finditer(b"\0+", (between > 0).tobytes())]
        if blanks:
            first, last = max(blanks, key=lambda span: span[1] - span[0])
            edges += start + first, start + last
        else:
            edges += [(one + other) / 2] * 2
    edges.append(max(float(near[-1] + 1), centres[-1]) if len(near) else centres[-1] + reach / 2)
    return list(zip(edges[::2], edges[1::2], strict=True))


def _blots(box: Box, ink: Column) -> list[Box]:
    """Those inside a box, from the top down."""
    left, top = max(int(box.left), 0), max(int(box.top), 0)
    cut = ink[top : int(box.bottom), left : int(box.right) + 1]
    stats = cv2.connectedComponentsWithStats(cut.astype(np.uint8))[2][1:].tolist() if cut.size else []
    found = (
        Box(left + x, top + y, left + x + width, top + y + height) for x, y, width, height, area in stats if area > 2
    )
    return sorted(found, key=lambda blot: blot.top)


def _inked_height(box: Box, ink: Column) -> int:
    return int(ink[int(box.top) : int(box.bottom), max(int(box.left), 0) : math.ceil(box.right)].any(axis=1).sum())


def _is_flag(character: Character, before: Character | None, ink: Column) -> bool:
    """A pen often leaves the top stroke of a 5 apart, and far above where a hyphen stands."""
    is_dash = before is not None and before.text == "5" and character.text in "-—_~"
    return is_dash and all(blot.bottom < character.box.middle for blot in _blots(character.box, ink))


def _text(characters: list[Character]) -> str:
    return "".join(one.text for one in characters)


def _mend_points(characters: list[Character], ink: Column) -> None:
    """A raised point is taken for a hyphen, a colon or a bullet. It is one round dot."""
    for found in re.finditer(r"(?<=[0-9])[-:•∙⋅・‧](?=[0-9])", _text(characters)):
        one = characters[found.start()]
        blots = _blots(one.box, ink)
        if len(blots) == 1 and blots[0].right - blots[0].left < min(1.5 * blots[0].height, 0.35 * TYPE_HEIGHT):
            one.text = "·"
    for found in reversed(list(re.finditer(r"(?<=[0-9])(?:>|,,)(?=[0-9]{3})", _text(characters)))):  # a heavy comma
        characters[found.start()].text = ","
        del characters[found.start() + 1 : found.end()]


def _mend_fractions(characters: list[Character], phrase: Box, ink: Column) -> None:
    """A half in old print is two small figures, one over the other. The reader sees a 1, a 2, a sign or nothing."""
    for found in reversed(
        list(re.finditer(r"[0-9]((?:[12]{1,2}|[^0-9,.·'\"°′″½])?)(?![0-9a-z.,·])", _text(characters)))
    ):
        for start in range(found.start(1), max(found.end(), found.start(1) + 1)):
            digit, after = _own_ink(characters[start - 1].box, ink), characters[found.end() : found.end() + 1]
            right = min(after[0].box.left - 1 if after else phrase.right, digit.right + 0.9 * TYPE_HEIGHT)
            blots = _whole_blots(box := digit._replace(left=digit.right + 1, right=right), ink)
            if blots and _is_fraction(around(blots), ink):
                characters[start - 1].box = digit
                characters[start : found.end()] = [
                    Character("½", box._replace(right=around(blots).right), np.zeros(10), False)
                ]
                break


def _own_ink(digit: Box, ink: Column) -> Box:
    """A digit's box also takes in whatever the reader skipped just after it."""
    bodies = (blot.right for blot in _blots(digit, ink) if blot.height > 0.5 * TYPE_HEIGHT)
    return digit._replace(right=min([digit.right, *bodies]))


def _is_fraction(box: Box, ink: Column) -> bool:
    """Taller than a figure, and widest at the stroke across its middle, with a narrow 1 above and a 2 below."""
    rows = ink[int(box.top) : int(box.bottom), int(box.left) : int(box.right)]
    if len(rows) < 0.95 * TYPE_HEIGHT or rows.shape[1] > 0.6 * len(rows):
        return False
    upper, middle, lower = (
        part.sum(axis=1).max() / rows.shape[1] for part in np.split(rows, [len(rows) * 3 // 10, len(rows) * 7 // 10])
    )
    return bool(middle > 0.9 and upper < 0.7 and 0.4 < lower < 0.95)


def _mend_degrees(characters: list[Character], ink: Column) -> None:
    """A 0 that stands as high as the head of the figure before it is a degree sign."""
    for found in re.finditer(r"(?<=[0-9])[0oO]", _text(characters)):
        figure, ring = (_blots(one.box, ink) for one in characters[found.start() - 1 : found.end()])
        if len(ring) == len(figure) == 1 and ring[0].middle < figure[0].top + 0.15 * TYPE_HEIGHT:
            characters[found.start()].text = "°"


def _mend_bars(characters: list[Character], ink: Column) -> None:
    """A negative characteristic has a bar over it. The reader leaves that out, or makes a T of a barred 1."""
    for found in reversed(list(re.finditer(rf"(?<![0-9.,])[1-7{_BARRED_ONE}](?=[.,·][0-9]{{3}})", _text(characters)))):
        one = characters[found.start()]
        blots = _whole_blots(one.box, ink)
        if not one.text.isdigit() or (len(blots) == 2 and _is_dash(blots[0]) and blots[0].bottom <= blots[1].top):
            one.text = one.text if one.text.isdigit() else "1"
            characters.insert(found.end(), Character(BAR, one.box._replace(left=one.box.right), np.zeros(10), False))


def _whole_blots(box: Box, ink: Column) -> list[Box]:
    """Those of a character, with any just over or under it, but not the ends of those in the next lines."""
    reach = 0.3 * TYPE_HEIGHT
    window = box._replace(top=int(box.top - reach), bottom=int(box.bottom + reach))
    return [blot for blot in _blots(window, ink) if window.top < blot.top and blot.bottom < window.bottom]


def _is_dash(blot: Box) -> bool:
    return blot.right - blot.left > max(1.7 * blot.height, 0.3 * TYPE_HEIGHT)


def with_figures_restored(word: list[Character], is_among_figures: bool) -> None:
    """A letter in a number, or one or two alone among numbers, is the digit that it looks like."""
    text = _text(word)
    plain = text.translate(_OLD_STYLE)
    if re.fullmatch(f"[-+*(.·]*[0-9][{_MARKS}0-9]*", plain) and (
        re.search("[0-9]", text) or (is_among_figures and len(text.strip(".")) < 4)
    ):
        for one, figure in zip(word, plain, strict=True):
            one.text = figure
        return
    figures = sum(map(str.isdigit, text))
    if 2 * figures >= len(text) or (is_among_figures and len(text) < 4):
        for one in word:
            if not one.text.isdigit() and one.text not in _MARKS and one.digits.max() > _LIKELY_DIGIT:
                one.text = str(one.digits.argmax())
