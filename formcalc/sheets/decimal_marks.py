"""Letting the rest of a file settle an entry such as 34,407."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from formcalc.catalog.vocabulary import vocabulary
from formcalc.compute.bind import is_doubtful_figure
from formcalc.core.notation.base import Figure
from formcalc.core.notation.digits import marks_shown, reads_two_ways
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError

_LOOK_AHEAD = 1000  # sheets that wait for one that shows the mark


def with_decimal_marks(sheets: Iterable[Sheet | FormcalcError]) -> Iterator[Sheet | FormcalcError]:
    """One file's sheets. Each that needs the file's decimal mark, and does not show it, is given it as an option."""
    shown: set[str] = set()
    waiting: list[Sheet | FormcalcError] = []
    for sheet in sheets:
        if isinstance(sheet, Sheet) and (shown != {"."} or "," in "".join(sheet.entries.values())):
            shown |= _shown(sheet)
        elif not waiting:
            yield sheet
            continue
        waiting.append(sheet)
        if shown or len(waiting) > _LOOK_AHEAD:
            yield from (_settled(item, shown) for item in waiting)
            waiting.clear()
    yield from (_settled(item, shown) for item in waiting)


def beside(sheet: Sheet, listed: Sheet) -> Mapping[str, str]:
    """The entries of a list with decimal commas, made to read the same in a sheet that has decimal points."""
    if _shown(listed) != {","} or "." not in _shown(sheet) or "decimal_mark" in (*sheet.options, *listed.options):
        return listed.entries
    known, pointed = vocabulary(sheet.form), dict(listed.entries)
    for id, text in listed.entries.items():
        cell = known.cell(id)
        if cell and cell.notation.kind in ("length", "number") and type(text) is not Figure and reads_two_ways(text):
            pointed[id] = text.replace(".", "", 1).replace(",", ".", 1)
    return pointed


def _shown(sheet: Sheet) -> set[str]:
    typed = (text for text in sheet.entries.values() if type(text) is not Figure)
    return marks_shown(text for text in typed if "." in text or "," in text or not text.isascii())


def _settled(sheet: Sheet | FormcalcError, shown: set[str]) -> Sheet | FormcalcError:
    if isinstance(sheet, FormcalcError) or not shown or not any(map(reads_two_ways, sheet.entries.values())):
        return sheet
    if "decimal_mark" in sheet.options:
        marks = {str(sheet.options["decimal_mark"])}
    elif not (marks := _shown(sheet)) and len(shown) == 1:
        marks = shown
        if marks == {","} or "," in "".join(sheet.entries.values()):
            sheet = replace(sheet, options={**sheet.options, "decimal_mark": "".join(marks)})
    if marks != {","}:
        return sheet
    commas = {id: text.replace(".", ",") for id, text in sheet.entries.items() if type(text) is Figure}
    is_needed = any(map(is_doubtful_figure, sheet.entries.values()))
    return replace(sheet, entries={**sheet.entries, **commas}) if is_needed else sheet
