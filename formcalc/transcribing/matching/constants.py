"""The ellipsoid and the unit of length that a page was worked with."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from formcalc.core.ellipsoids import ELLIPSOIDS, Ellipsoid
from formcalc.core.units import METRES
from formcalc.transcribing.figures.likeness import nearness
from formcalc.transcribing.figures.spellings import SECONDS
from formcalc.transcribing.many_values import Column, column_of
from formcalc.transcribing.matching.column_scores import shown_columns
from formcalc.transcribing.matching.page_words import COMMON_ELLIPSOIDS, Hints
from formcalc.transcribing.matching.setting import Setting
from formcalc.transcribing.matching.working import Trial, Working

# Decimetres would only explain a wrong characteristic away.
_UNITS = [
    unit for unit, size in METRES.items() if unit == "m" or str(size.numerator * size.denominator).strip("0") != "1"
]
_PRICE = 1.2  # the digits that an ellipsoid or a unit must gain on the usual one, unless the page names it


def other_constants(working: Working, hints: Hints, is_fragment: bool) -> Iterator[Trial]:
    """A fragment's latitude is uncertain, and another ellipsoid could make up for that by chance."""
    setting = working.trial.setting
    if not working.plan.on_ellipsoid:  # then only the page's words can tell the unit
        named = [setting._replace(options={**setting.options, "length_unit": unit}) for unit in ("intl-ft", "toise")]
        named = [one for one in named if hints.unlikeliness(one) < hints.unlikeliness(setting)]
        if len(named) == 1 and "length_unit" not in hints.settings and not re.search(r"\bm[eèé]t[er]", hints.words):
            yield Trial(named[0], {})
        return
    price = _PRICE * (1 + is_fragment)

    def best_of(ellipsoids: Sequence[Ellipsoid], units: Sequence[str]) -> Setting:
        options = [{**setting.options, "length_unit": unit} for unit in units]
        others = [setting._replace(ellipsoid=ellipsoid, options=each) for each in options for ellipsoid in ellipsoids]
        return others[
            int(np.argmax(_evidence(working, others) - price * np.array(list(map(hints.unlikeliness, others)))))
        ]

    # Units differ far more than ellipsoids do, but for those that differ by next to nothing.
    units = [setting.option("length_unit"), *(() if "length_unit" in hints.settings else _UNITS)]
    size = METRES[best_of([setting.ellipsoid], units).option("length_unit")]
    ellipsoids = [setting.ellipsoid, *(() if "ellipsoid" in hints.settings else ELLIPSOIDS.values())]
    best = best_of(ellipsoids, [unit for unit in dict.fromkeys(units) if abs(float(METRES[unit] / size) - 1) < 1e-3])
    if best.constants != setting.constants:
        yield Trial(best, {})


def shows_its_ellipsoid(working: Working) -> bool:
    """Whether the entries suit the sheet's ellipsoid clearly better than most of the other common ones."""
    setting = working.trial.setting
    others = [setting._replace(ellipsoid=ELLIPSOIDS[id]) for id in COMMON_ELLIPSOIDS]
    own, *scores = _evidence(working, [setting, *others])
    return bool(sum(score > own - 0.5 for score in scores) <= 2)


def _evidence(working: Working, settings: Sequence[Setting]) -> Column:
    """Of the placed entries, each worked from those above it."""
    constants = np.array([setting.constants for setting in settings]).T
    scores = np.zeros(len(settings))
    values: list[Any] = list(working.used)
    for cell in working.plan.worked:
        assert cell.rule
        column, candidate = column_of(cell.rule, values, constants), working.taken.get(cell.index)
        if np.ndim(column) and candidate and candidate.evidence > 1:
            kind = candidate.reading.kind
            sizes = shown_columns(cell, column)[0]
            scores += np.fmax(nearness(candidate.reading, sizes % 60 if kind == SECONDS else sizes), 0)
        elif np.ndim(column):
            values[cell.index] = column
    return scores
