"""Looking again at the entries of a scan that are not what was expected.

The arithmetic may choose among the readings that the recogniser itself gives. It supplies no digit: where the
expected digits are only a close second, the entry stays as it was read, and is marked as a probable misreading.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from formcalc.core.phrases import Phrase
from formcalc.engine.graph import Cell
from formcalc.transcribing.figures.likeness import compared, digits_of
from formcalc.transcribing.figures.readings import Figures, Reading, readings_of
from formcalc.transcribing.matching.candidates import Candidate
from formcalc.transcribing.matching.cell_values import is_signed, lacks_sign, shown_values, suits
from formcalc.transcribing.matching.working import Working

# The odds of the expected digits against those read, above which the recogniser has probably erred.
CLOSE_SECOND = 0.003

NO_SIGN_SEEN = Phrase("no sign was seen, and a faint one is easily lost")
UNSURE = Phrase("the recogniser is unsure of its digits")


class Looked(NamedTuple):
    candidates: dict[int, Candidate]
    suspect: dict[int, str]  # why an entry is probably misread, by cell index


def looked_again(figures: Figures, working: Working, candidates: Mapping[int, Candidate]) -> Looked:
    looked = Looked(dict(candidates), {})
    for index, candidate in candidates.items():
        cell, reading = working.plan.all_cells[index], candidate.reading
        recogniser, shown = (
            figures.pages[reading.page].recogniser,
            dict(list(shown_values(cell, candidate.expected))[::-1]),
        )
        if not recogniser or reading.kind not in shown or reading.is_mirrored:
            continue
        is_unsigned = is_signed(cell) and not reading.sign and lacks_sign(cell, reading, candidate.expected)
        value = shown[reading.kind]
        # A unit or two is rounding as often as it is misreading, and a lost last digit leaves an entry right but short.
        is_right = abs(reading.value - value) < 0.75 * reading.unit and reading.places >= cell.places
        if is_right and not is_unsigned and not reading.doubt:
            continue
        texts, odds, _ = recogniser.reread(reading.box, list(_expected_digits(cell, reading, value)))
        others = [one for text in texts for one in readings_of(text, "gon" in reading.text) if one.kind == reading.kind]
        # Against a PDF's hidden text, a picture that reads one way in every view is simply the page.
        is_plain = bool(figures.pages[reading.page].hidden_over) and len(set(texts)) == 1
        suited = [one for one in others if suits(cell, one) and (is_plain or compared(one, value).is_exact)]
        if better := _better(cell, candidate, value, suited):
            looked.candidates[index] = candidate._replace(reading=better, is_exact=compared(better, value).is_exact)
        elif candidate.is_exact and is_unsigned:
            looked.suspect[index] = NO_SIGN_SEEN
        elif not candidate.is_exact and _may_be_misread(reading, value, odds):
            looked.suspect[index] = UNSURE
    return looked


def _expected_digits(cell: Cell, reading: Reading, value: float) -> Iterator[str]:
    if reading.text.endswith(("gon", "°")) or not math.isfinite(value):
        return
    for places in {reading.places, cell.places}:
        for units in (0, -1, 1):
            digits = digits_of(reading.kind, abs(value + units * 10.0**-places), places)
            yield from ("0" * zeros + digits for zeros in range(1 if reading.kind == "log" else 5))


def _better(cell: Cell, candidate: Candidate, value: float, others: list[Reading]) -> Reading | None:
    first = candidate.reading

    def merit(reading: Reading) -> float:
        return compared(reading, value).evidence - lacks_sign(cell, reading, candidate.expected)

    best = max(others, key=merit, default=None)
    # An entry that only stops before its wrong digit is no better read.
    if not best or merit(best) < merit(first) + 0.25 or (best.places < min(first.places, cell.places)):
        return None
    is_same = (best.text, best.sign) == (first.text, first.sign)
    doubt = best.doubt if is_same else Phrase("read as {first} at first, and so on a second look", first=first.shown)
    return replace(
        first,
        text=best.text,
        value=best.value,
        unit=best.unit,
        sign=best.sign,
        worth=None,
        marked=best.marked,
        doubt=doubt,
    )


def _may_be_misread(reading: Reading, value: float, odds: float) -> bool:
    """A point that was seen in the wrong place is on the page, though the digits are as expected."""
    is_moved = "." in reading.text and digits_of(reading.kind, value, 12).startswith(
        reading.digits[:-1] or reading.digits
    )
    is_moved = is_moved and reading.kind == "number" and not 0.5 < reading.value / (value or 1) < 2
    return odds > CLOSE_SECOND and not is_moved
