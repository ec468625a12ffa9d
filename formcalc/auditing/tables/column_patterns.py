"""Telling apart, down one column, last-place noise, a systematic offset, a faulty stretch and misprints."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean, median, median_low, pstdev
from typing import NamedTuple

_FEWEST = 5  # entries that can show anything systematic
_AROUND = 10  # neighbours on each side
_GAP = 3  # entries within tolerance that do not end a stretch


class Sorted(NamedTuple):
    """Indices are those of the residuals."""

    mean: float  # of the residuals that are no misprints, where it differs surely from zero; else 0
    offset: int  # the whole units that all entries are taken to be out by
    stretches: list[range]  # runs of entries that are out together
    misprints: dict[int, int]  # each with the units by which its neighbours are out


def sort_out(residuals: Sequence[float | None], tolerance: float) -> Sorted:
    numeric = [residual for residual in residuals if residual is not None]
    mean = _sure_mean(numeric, tolerance)
    offset = round(mean) if abs(mean) >= 0.75 else 0
    # An offset that the tolerance covers must not turn a right entry into a misprint.
    centres = (offset, 0) if abs(offset) < tolerance else (offset,)
    out = [
        index
        for index, residual in enumerate(residuals)
        if residual is None or (abs(residual - centres[0]) > tolerance and abs(residual - centres[-1]) > tolerance)
    ]
    stretches, misprints = [], dict.fromkeys(out, offset)
    shifted = _shifted(residuals, centres[-1], max(tolerance, 2)) if len(out) >= _FEWEST else ()
    for run in _runs(sorted({*out, *shifted})):
        stretch, faulty = range(run[0], run[-1] + 1), [index for index in run if index in misprints]
        strays = _strays(residuals, stretch, faulty, tolerance) if len(faulty) >= _FEWEST else None
        if strays is not None and 3 * len(strays) < len(faulty):
            stretches.append(stretch)
            for index in faulty:
                del misprints[index]
            misprints.update(strays)
    if stretches and abs(offset) < tolerance:
        mean = offset = 0  # the stretches account for it
    return Sorted(mean, offset, stretches, dict(sorted(misprints.items())))


def _shifted(residuals: Sequence[float | None], centre: int, least: float) -> Iterator[int]:
    """Where most of the neighbours are out one way. Noise brings many entries of such a stretch within tolerance."""
    sides = [0 if rest is None or abs(rest - centre) < least else 1 if rest > centre else -1 for rest in residuals]
    for index, side in enumerate(sides):
        if side and side * sum(sides[max(0, index - _AROUND) : index + _AROUND + 1]) > _AROUND:
            yield index


def _sure_mean(residuals: Sequence[float], tolerance: float) -> float:
    if len(residuals) < _FEWEST:
        return 0
    centre = median_low(residuals)
    near = [residual - centre for residual in residuals if abs(residual - centre) <= max(tolerance, 2)]
    if len(near) < max(_FEWEST, 0.6 * len(residuals)):
        return 0
    mean = centre + fmean(near) if abs(centre) < 2**50 else centre
    # An offset holds from end to end.
    quarter = len(residuals) // 4
    if quarter >= _AROUND and any(abs(median(end) - mean) > 1.5 for end in (residuals[:quarter], residuals[-quarter:])):
        return 0
    return mean if abs(mean) > max(0.25, 4 * max(pstdev(near), 0.5) / math.sqrt(len(near))) else 0


def _runs(indices: Sequence[int]) -> Iterator[list[int]]:
    run: list[int] = []
    for index in indices:
        if run and index - run[-1] > _GAP + 1:
            yield run
            run = []
        run.append(index)
    if run:
        yield run


def _strays(residuals: Sequence[float | None], stretch: range, out: Sequence[int], tolerance: float) -> dict[int, int]:
    """The entries of a stretch that leave the line through their neighbours, each with that line's height."""
    strays = {}
    for index in out:
        first = max(stretch.start, min(index - 4, stretch.stop - 9))
        window = range(first, min(first + 9, stretch.stop))
        points = [(other, value) for other in window if other != index and (value := residuals[other]) is not None]
        residual = residuals[index]
        if len(points) < 3:
            strays[index] = 0
            continue
        slopes = [(high - low) / (after - before) for (before, low), (after, high) in pairwise(points)]
        slope = median(slopes) if abs(median(slopes)) > 2 else 0
        heights = [value + slope * (index - other) for other, value in points]
        height = median(heights)
        # Where the line bends, the neighbours disagree among themselves, and the entry may too.
        scatter = median(abs(other - height) for other in heights)
        if residual is None or abs(residual - height) > max(tolerance, 2) + (first != index - 4) + 12 * max(
            0, scatter - 1
        ):
            strays[index] = round(height)
    return strays
