"""The net fitted to a frame, with its names set where they do not collide. Units are the frame's, right and down."""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

from formcalc.auditing.report.sentences import distance
from formcalc.core.phrases import Phrase, joined
from formcalc.surveying.net import Line, Net, Point, State

NAME_SIZE = 8.0
MARK_RADIUS = 6.5

_MARGIN = 34
_FOOT = 14  # for the scale
_LEAST_HEIGHT = 150
_GAP = 5  # between a station and its name
_LONGEST_NAME = 30
_MOST_NAMED = 400
_MOST_MARKS = 99


class Label(NamedTuple):
    text: str
    at: complex  # the left end of its baseline
    state: State


class Sketch(NamedTuple):
    width: float
    height: float
    points: list[Point]
    radius: float  # of a station's sign
    lines: list[Line]
    labels: list[Label]
    marks: list[tuple[int, complex]]
    scale: tuple[complex, complex, str] | None  # a bar's two ends, and its length in words
    caption: str


class _Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: "_Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


def sketch_of(net: Net, width: float, most_height: float, measure: Callable[[str], float]) -> Sketch | None:
    """`measure` gives a name's width at `NAME_SIZE`. None if no station can be placed."""
    if not net.points:
        return None
    easts, norths = [point.at.real for point in net.points], [point.at.imag for point in net.points]
    span = complex(max(easts) - min(easts), max(norths) - min(norths))
    middle = complex(min(easts), min(norths)) + span / 2
    zoom = min((width - 3 * _MARGIN) / (span.real or 1), (most_height - 2 * _MARGIN - _FOOT) / (span.imag or 1))
    height = max(_LEAST_HEIGHT, span.imag * zoom + 2 * _MARGIN + _FOOT)

    def framed(at: complex) -> complex:
        return (at - middle).conjugate() * zoom + complex(width, height - _FOOT) / 2

    points = [point._replace(at=framed(point.at)) for point in net.points]
    lines = [Line(framed(start), framed(end), state) for start, end, state in net.lines]
    marks: list[tuple[int, complex]] = []
    for number, at in net.marks[:_MOST_MARKS]:
        at = framed(at)
        while any(abs(at - other) < 2 * MARK_RADIUS for _, other in marks):
            at += MARK_RADIUS
        marks.append((number, at))
    radius = max(0.6, min(3.0, 40 / math.sqrt(len(points))))
    taken = [_around(at, MARK_RADIUS) for _, at in marks]
    labels = _labels(points, lines, taken, radius, _Box(0, 0, width, height - _FOOT), measure)
    scale = _scale(zoom, width, height) if net.is_to_scale and span else None
    return Sketch(width, height, points, radius, lines, labels, marks, scale, _caption(net, len(labels)))


def _around(at: complex, radius: float) -> _Box:
    return _Box(at.real - radius, at.imag - radius, at.real + radius, at.imag + radius)


def _labels(
    points: list[Point],
    lines: list[Line],
    taken: list[_Box],
    radius: float,
    frame: _Box,
    measure: Callable[[str], float],
) -> list[Label]:
    """Each name goes on the side of its station that is farthest from the station's lines."""
    if len(points) > _MOST_NAMED:
        return []
    leaving: dict[complex, list[complex]] = {point.at: [] for point in points}
    for start, end, _ in lines:
        if start != end:
            leaving[start].append((end - start) / abs(end - start))
            leaving[end].append((start - end) / abs(end - start))
    taken = taken + [_around(point.at, radius) for point in points]
    sides = [1, -1, -1j, 1j, *(complex(x, y) / math.sqrt(2) for x in (1, -1) for y in (-1, 1))]
    labels = []
    for point in sorted(points, key=lambda point: (-point.state, not point.is_fixed)):
        text = point.name if len(point.name) <= _LONGEST_NAME else point.name[: _LONGEST_NAME - 1] + "…"
        half = complex(measure(text), NAME_SIZE) / 2
        for side in sorted(sides, key=lambda side: -min((abs(side - way) for way in leaving[point.at]), default=0)):
            centre = point.at + side * _GAP + complex(round(side.real) * half.real, round(side.imag) * half.imag)
            box = _Box((centre - half).real, (centre - half).imag, (centre + half).real, (centre + half).imag)
            if frame.left <= box.left and box.right <= frame.right and not any(map(box.meets, taken)):
                taken.append(box)
                labels.append(Label(text, complex(box.left, box.bottom - 0.18 * NAME_SIZE), point.state))
                break
    return labels


def _scale(zoom: float, width: float, height: float) -> tuple[complex, complex, str]:
    most = width / 5 / zoom
    power = 10 ** math.floor(math.log10(most))
    metres = max(step * power for step in (1, 2, 5) if step * power <= most)
    start = complex(10, height - 10)
    return start, start + metres * zoom, distance(1000 * metres).replace(".0 ", " ")


def _caption(net: Net, named: int) -> str:
    parts = [
        Phrase(
            "North is up." if net.is_oriented else "Laid out from lengths and angles, so it may be turned or mirrored."
        )
    ]
    if any(point.is_fixed for point in net.points):
        parts.append(Phrase("Triangles are fixed stations."))
    if net.marks:
        parts.append(Phrase("Solid red lines are on a faulty sheet, with its finding's number."))
    if State.SPOILED in {*(line.state for line in net.lines), *(point.state for point in net.points)}:
        parts.append(Phrase("Red stations and dashed lines inherited a fault."))
    if (n := len(net.points) - named) > 0:
        parts.append(Phrase("There is no room for {n:,} name." if n == 1 else "There is no room for {n:,} names.", n=n))
    if n := net.left_out:
        parts.append(
            Phrase("Nothing places {n:,} further station." if n == 1 else "Nothing places {n:,} further stations.", n=n)
        )
    return joined(parts)


def triangle_about(at: complex, radius: float) -> list[complex]:
    """The corners of a fixed station's sign."""
    return [at + cmath.rect(1.5 * radius, math.radians(degrees)) for degrees in (30, 150, 270)]
