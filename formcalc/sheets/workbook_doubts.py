"""Workbook cells that may not say what was meant, judged by the form's cell that each came to."""

import re
from dataclasses import replace

from formcalc.catalog.vocabulary import vocabulary
from formcalc.core.notation.base import Figure
from formcalc.core.origins import origin_of
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError, raise_all
from formcalc.files.source import warn_once
from formcalc.files.spreadsheets.cells import MinutesAndSeconds, RoundedFormula, Unshown


def without_doubts(sheet: Sheet, told: set[str]) -> Sheet:
    """Raises FormcalcError for an entry that cannot be read with certainty. `told` is as for `warn_once`."""
    doubtful = {id: text for id, text in sheet.entries.items() if type(text) not in (str, Figure)}
    problems = []
    for id, text in doubtful.items():
        cell = vocabulary(sheet.form).cell(id)
        if cell is None or cell.notation.kind == "text":
            continue
        if isinstance(text, Unshown):
            cause = f"cannot tell what the spreadsheet shows for {text}. Give the cell a plain format"
            problems.append(FormcalcError(cause, id, origin_of(sheet, id)))
        elif isinstance(text, RoundedFormula) and cell.enterable:
            cause = f"{id} is a formula that holds more digits than it shows; every cell is read as it is shown"
            warn_once(told, "formula", origin_of(sheet, id), f"{cause}, here {text}")
        elif isinstance(text, MinutesAndSeconds) and getattr(cell.notation, "role", "difference") != "difference":
            hours, minutes, seconds = re.findall("[0-9.]+", text)[:3]
            readings = f"{hours}° {minutes}′ {seconds}″ or {int(hours) * 60 + int(minutes)}° {seconds}′"
            cause = f"the spreadsheet took this for a time, and it may be {readings}"
            if hours == "0":
                problems.append(FormcalcError(f"{cause}; type it with spaces", id, origin_of(sheet, id)))
            else:
                warn_once(told, "time", origin_of(sheet, id), f"{id}: {cause}; it is read as the first")
    raise_all(problems)
    plain = {id: Figure(text) if isinstance(text, Figure) else str(text) for id, text in doubtful.items()}
    return replace(sheet, entries={**sheet.entries, **plain}) if plain else sheet
