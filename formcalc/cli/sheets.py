"""The sheets that a command line names: files, folders, standard input, or cell=value."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from formcalc.errors import FormcalcError
from formcalc.files.reading import read_sheets
from formcalc.sheet import Sheet, overridden


def named_sheets(
    arguments: Sequence[str], form: str | None, settings: Mapping[str, Any]
) -> Iterator[Sheet | FormcalcError]:
    """Each sheet with the flags' `settings`. Entries given as cell=value replace those in the files."""
    typed = [argument for argument in arguments if re.match(r"[\w.]+=", argument) and not Path(argument).exists()]
    paths = [argument for argument in arguments if argument not in typed]
    entries: dict[str, str] = {}
    for id, _, text in (argument.partition("=") for argument in typed):
        if entries.setdefault(id, text) != text:
            raise FormcalcError("this cell is given twice", id)
    if not paths and not form:
        raise FormcalcError("name a sheet file, or give --form FORM and cell=value entries")
    given = {name: value for name, value in settings.items() if value is not None}
    for sheet in read_sheets(paths, form) if paths else [Sheet(form or "")]:
        if isinstance(sheet, Sheet) and entries:
            sheet = replace(sheet, entries={**sheet.entries, **entries})
        yield overridden(sheet, given) if isinstance(sheet, Sheet) else sheet
