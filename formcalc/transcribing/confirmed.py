"""The entries of a scan that its own arithmetic confirms, from which its hand can be learnt."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from formcalc.core.notation.angles import CIRCLE
from formcalc.tables.definitions import tables_of_logarithms
from formcalc.transcribing.deriving import costs
from formcalc.transcribing.deriving.numbers import page_numbers
from formcalc.transcribing.deriving.search import find_steps
from formcalc.transcribing.figures.readings import Reading, read_figures
from formcalc.transcribing.figures.spellings import ANGLE
from formcalc.transcribing.pages.page import Box, Page, around
from formcalc.transcribing.tables.columns import FEWEST_ROWS, table_columns
from formcalc.transcribing.tables.sequences import expected_digits

_FACES_APART = 60  # seconds, within which two readings 180° apart are one direction on the two faces
_MOST_SEARCHED = 120  # numbers. Steps take time, and a few dozen entries teach as much as hundreds


def confirmed(page: Page) -> Iterator[tuple[Box, str]]:
    """Each with its digits. Print is searched only for a table: the reader seldom needs to learn it."""
    if columns := table_columns(page, tables_of_logarithms(), FEWEST_ROWS)[0]:
        for column in columns:
            for group, _, logarithm in column.entries:
                if expected_digits(logarithm, column.places).endswith(group.digits[-column.places :]):
                    yield group.box, group.digits
    elif page.is_unsteady:
        figures = read_figures([page])
        for one, other in pairwise(figures.plain):
            if _are_faces(one, other):
                yield from (_without_seconds(face, page) for face in (one, other))
        with np.errstate(all="ignore"):
            steps = find_steps(page_numbers(figures)[:_MOST_SEARCHED])
        exact = (step for number, step in steps.of.items() if step.miss < 0.6 and steps.evidence[number] > costs.PAGE)
        for number in {number: None for step in exact if not step.operation.is_copy for number in step.numbers}:
            yield number.reading.box, re.sub("[^0-9]", "", number.reading.shown)


def _are_faces(one: Reading, other: Reading) -> bool:
    are_whole = all(face.kind == ANGLE and face.text.count(" ") == 2 for face in (one, other))
    return are_whole and one.line == other.line and abs(abs(one.value - other.value) - CIRCLE / 2) < _FACES_APART


def _without_seconds(face: Reading, page: Page) -> tuple[Box, str]:
    """The two faces differ in those."""
    line = page.lines[face.line]
    fields = re.compile(r"\D*[0-9]+\D+[0-9]+").match(line.text, face.start)
    assert fields
    return around(line.boxes[slice(*fields.span())]), re.sub("[^0-9]", "", fields[0])
