"""The readings that a sheet's own entries suggest: at the places of its logarithms, and in the angles that it marks."""

from collections import Counter
from contextlib import suppress

from formcalc.auditing import costs
from formcalc.auditing.search.accounts import Account, Reading, Setting
from formcalc.compute.bind import Bound, bind
from formcalc.core.notation import Angle
from formcalc.core.notation.centesimal import is_marked, with_marks
from formcalc.core.phrases import Phrase
from formcalc.core.sheet import overridden
from formcalc.errors import FormcalcError

_NOT_GRADES = Setting(Phrase("The angles are marked as grades, but were worked in degrees."), costs.IGNORED_MARKS)


def first_accounts(stated: Account) -> list[Account]:
    """Where the entries suggest other options than the form's, each reading pays for those that go against it."""
    bound, readings = stated.reading.bound, [stated.reading]
    if stated.state.wrong and _marks_grades(bound):
        with suppress(FormcalcError):
            readings = [
                stated.reading.rebound(_with(bound, angles="grads")),
                stated.reading.rebound(bound, _NOT_GRADES),
            ]
    if (stated.state.wrong or bound.graph.checks) and (counts := _places(bound)):
        choices = counts.most_common(1)[0][0], bound.options["places"]
        with suppress(FormcalcError):
            readings = [_at(reading, places, counts) for reading in readings for places in choices]
    return [stated if reading is stated.reading else Account(reading) for reading in readings]


def _with(bound: Bound, **options: object) -> Bound:
    return bind(overridden(bound.sheet, options))


def _marks_grades(bound: Bound) -> bool:
    cells = (bound.graph.cells[index] for index in bound.written if "angles" not in bound.sheet.options)
    angles = [bound.texts.get(cell.id, "") for cell in cells if isinstance(cell.notation, Angle)]
    return bool(angles) and all(is_marked(with_marks(text)) for text in angles)


def _places(bound: Bound) -> Counter[int]:
    """Those of the main logarithms, if the sheet states none and most are not at the form's."""
    cells, usual = bound.graph.cells, bound.options["places"]
    counts = Counter(
        entry.places
        for index, entry in bound.written.items()
        if entry.sign and cells[index].places == usual and cells[index].notation.logarithmic
    )
    is_open = counts and "places" not in bound.sheet.options and counts.most_common(1)[0][0] != usual
    return counts if is_open else Counter()


def _at(reading: Reading, places: int, counts: Counter[int]) -> Reading:
    words = Phrase("The sheet was worked with logarithms of {n} places.", n=places)
    bound = reading.bound if places == reading.bound.options["places"] else _with(reading.bound, places=places)
    return reading.rebound(bound, Setting(words, costs.ODD_PLACES * (counts.total() - counts[places])))
