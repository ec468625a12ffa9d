"""A scan's characters set into lines. The reader leaves out many spaces, and the paper shows where they are."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from formcalc.transcribing.many_values import Column
from formcalc.transcribing.pages.page import Box, Line, Page, around, in_rows, page_of_lines
from formcalc.transcribing.scans.characters import Character, with_figures_restored
from formcalc.transcribing.scans.cleaning import TYPE_HEIGHT
from formcalc.transcribing.scans.possible_angles import prefer_possible_angles

_SPACE, _COLUMN = 0.42, 1.1  # blank paper between two characters, in heights of a digit
_FIELDS_APART = 1.8  # as far as the minutes of an angle may stand from its degrees
_WANDER = 0.75
OVERCONFIDENCE, _DEAREST = 2.0, 1.4  # on a hand, the reader's log odds are about twice the true ones
_SQUARED = 0.3  # the share of the upright rules that run through a character, past which they part nothing

_ANGLE = re.compile(r"(?<![0-9.,])[0-9]{1,3} [0-5][0-9] [0-5][0-9](?![0-9])")

Word = list[Character]


def page_from(
    phrases: Sequence[list[Character]], ink: Column, uprights: Column, rules: Column, number: int, by_hand: bool
) -> Page:
    placed = [(around(one.box for one in phrase), phrase) for phrase in phrases if phrase]
    grouped = _in_wandering_rows(placed) if by_hand else in_rows(placed, TYPE_HEIGHT)
    rows = [sorted((one for phrase in row for one in phrase), key=_middle) for row in grouped]
    spacing = _Spacing(rows, uprights if _are_boundaries([box for box, _ in placed], ink, uprights) else None)
    lines, doubts = [], dict[Box, str]()
    spaced = [spacing.words(row) for row in rows]
    is_of_angles = sum(len(_ANGLE.findall(_line(*one).text)) for one in spaced) > max(3, len(rows) / 4)
    for row, (words, gaps) in zip(rows, spaced, strict=True):
        has_figures = [any(one.text.isdigit() for one in word) for word in words]
        for place, word in enumerate(words):
            with_figures_restored(word, any(has_figures[max(place - 2, 0) : place + 3]))
        if is_of_angles:
            _part_fields(words, gaps)
        prefer_possible_angles(words)
        doubts |= {one.box: one.doubt for one in row if one.doubt}
        lines.append(_line(words, gaps)._replace(is_under_rule=_is_under_rule(row, rules)))
    page = page_of_lines(lines, number, [box for box, phrase in placed if any(one.text.isdigit() for one in phrase)])
    page.doubts = doubts
    page.runners_up = {one.box: other for row in rows for one in row if (other := _runner_up(one))}
    return page


def _in_wandering_rows(placed: Sequence[tuple[Box, Word]]) -> list[list[Word]]:
    """A hand's lines rise and fall, so each phrase goes on from the one before it that is nearest its level."""
    rows: list[list[tuple[Box, Word]]] = []
    for box, phrase in sorted(placed, key=lambda pair: pair[0]):

        def step(row: list[tuple[Box, Word]], box: Box = box) -> float:
            last = row[-1][0]
            gap = (box.left - last.right) / TYPE_HEIGHT
            far = min(0.02 * gap, _WANDER / 2)  # no blank, however long, parts two phrases that are level
            return abs(box.middle - last.middle) / TYPE_HEIGHT + far if gap > -0.5 else np.inf

        if rows and step(nearest := min(rows, key=step)) < _WANDER:
            nearest.append((box, phrase))
        else:
            rows.append([(box, phrase)])
    rows.sort(key=lambda row: float(np.mean([box.middle for box, _ in row])))
    return [[phrase for _, phrase in row] for row in rows]


def _part_fields(words: list[Word], gaps: list[str]) -> None:
    """Among angles, 27 5710 is one whose minutes and seconds were written too close."""
    for place in reversed(range(len(words) - 1)):
        first, second = ("".join(one.text for one in word) for word in words[place : place + 2])
        after = "".join(one.text for one in words[place + 2]) if gaps[place + 1 : place + 2] == [" "] else ""
        joined = {(3, 4): 2, (2, 4): 2, (5, 2): 1}.get((len(first), len(second)))
        if joined and gaps[place] == " " and (first + second).isdigit() and not re.fullmatch("[0-9]{2}", after):
            at = place + joined - 1
            words[at : at + 1] = words[at][:-2], words[at][-2:]
            gaps.insert(at, " ")


def _runner_up(character: Character) -> tuple[str, float] | None:
    """Another digit that it may be, and the cost of that."""
    if not character.text.isdecimal() or character.doubt:
        return None
    odds = character.digits / max(character.digits[int(character.text)], 1e-9)
    odds[int(character.text)] = 0
    cost = max(-math.log10(max(odds.max(), 1e-30)), 0) / OVERCONFIDENCE + 0.1
    return (str(odds.argmax()), cost) if cost < _DEAREST else None


def _middle(character: Character) -> float:
    return character.box.left + character.box.right


def _ruled_columns(box: Box, uprights: Column) -> Column:
    cut = uprights[int(box.top) : int(box.bottom) + 1, max(int(box.left), 0) : int(box.right) + 1]
    return np.flatnonzero(2 * cut.sum(axis=0) > len(cut)) + max(int(box.left), 0) if cut.size else np.zeros(0, int)


def _are_boundaries(phrases: Sequence[Box], ink: Column, uprights: Column) -> bool:
    """Figures keep between a table's rules, and take no notice of squared paper."""
    crossed = []
    for box in phrases:
        ruled = _ruled_columns(box, uprights)
        for run in np.split(ruled, np.flatnonzero(np.diff(ruled) > 1) + 1) if len(ruled) else ():
            crossed.append(ink[int(box.top) : int(box.bottom), run].any(axis=0).all())
    return bool(sum(crossed) <= _SQUARED * len(crossed))


class _Spacing:
    def __init__(self, rows: Sequence[Word], uprights: Column | None) -> None:
        pairs = (pair for row in rows for pair in pairwise(row))
        blanks = [_blank(one, other) for one, other in pairs if (one.text + other.text).isdigit()]
        # Most digits stand beside another of the same number, however widely the writer spaces them.
        usual = min(float(np.percentile(blanks, 35)), _COLUMN) if blanks else 0.0
        self._space = max(_SPACE, 2 * usual + 0.1)
        self._uprights = uprights

    def words(self, row: Word) -> tuple[list[Word], list[str]]:
        """The words, and the space or the tab before each but the first."""
        words, gaps = [row[:1]], []
        for place, (one, other) in enumerate(pairwise(row), 1):
            blank = _blank(one, other) - 0.15 * (one.text in ".,·") - 0.3 * (other.text in ".,·½")
            is_space = blank > self._space or (other.follows_space and blank > self._space - 0.3)
            # An old table may rule off the characteristic of each logarithm.
            is_characteristic = len(words[-1]) == 1 and not is_space and _runs_on(row[place : place + 6], self._space)
            is_ruled = self._is_ruled(one, other) and not is_characteristic
            if is_space or is_ruled:
                column = _FIELDS_APART if len(words[-1]) < 3 else _COLUMN
                gaps.append("\t" if is_ruled or blank > column * self._space / _SPACE else " ")
                words.append([])
            words[-1].append(other)
        _join_lone_digits(words, gaps)
        return words, gaps

    def _is_ruled(self, one: Character, other: Character) -> bool:
        between = Box(one.box.right - 1, other.box.top, other.box.left + 1, other.box.bottom)
        return self._uprights is not None and bool(len(_ruled_columns(between, self._uprights)))


def _join_lone_digits(words: list[Word], gaps: list[str]) -> None:
    """Two that stand much closer to each other than to their neighbours are one number, as in 78   5   2 2."""
    blanks = [_blank(one[-1], other[0]) for one, other in pairwise(words)]
    for place in reversed(range(len(blanks))):
        are_lone = all(len(word) == 1 and word[0].text.isdigit() for word in words[place : place + 2])
        beside = blanks[max(place - 1, 0) : place] + blanks[place + 1 : place + 2]
        if are_lone and gaps[place] == " " and beside and blanks[place] < 0.65 * min(beside):
            words[place] += words.pop(place + 1)
            del gaps[place]


def _blank(one: Character, other: Character) -> float:
    """In heights of a digit. Type gives a 1 the width of the others."""
    return (other.box.left - one.box.right) / TYPE_HEIGHT - 0.12 * ((one.text == "1") + (other.text == "1"))


def _runs_on(characters: Word, space: float) -> bool:
    is_close = all(_blank(one, other) < space for one, other in pairwise(characters))
    return is_close and bool(re.fullmatch("[0-9,]{6}", "".join(one.text for one in characters)))


def _line(words: Sequence[Word], gaps: Sequence[str]) -> Line:
    def parts() -> Iterator[tuple[str, Box]]:
        for before, gap, word in zip([words[0], *words], ["", *gaps], words, strict=False):
            last = before[-1].box
            yield from [(gap, last._replace(left=last.right, right=max(word[0].box.left, last.right)))] * bool(gap)
            yield from ((one.text, one.box) for one in word)

    texts, boxes = zip(*parts(), strict=True)
    return Line("".join(texts), boxes)


def _is_under_rule(row: Word, rules: Column) -> bool:
    def is_ruled(box: Box) -> bool:
        above = rules[max(int(box.top - 0.8 * TYPE_HEIGHT), 0) : int(box.top) + 2, int(box.left) : int(box.right) + 1]
        return bool(above.any())

    ruled = [is_ruled(one.box) for one in row if one.text.isdigit()]
    return 2 * sum(ruled) > len(ruled)
