"""Whole documents: of sheets, of audits, and of a blank form."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import BinaryIO

from formcalc.errors import FormcalcError, located
from formcalc.filling import Filled
from formcalc.pdf.document import Document
from formcalc.pdf.plan import FILLED, WRITTEN
from formcalc.pdf.replica import Note, Replica
from formcalc.sheet import Sheet


@contextmanager
def _naming(sheet: Sheet) -> Iterator[None]:
    try:
        yield
    except FormcalcError as error:
        raise located(error, sheet.source) from None


def draw_sheets(
    sheets: Iterable[Sheet | Filled], stream: BinaryIO, lang: str = "en", paper: str = "a4", font: Iterable[str] = ()
) -> None:
    """Each sheet on its form. A plain `Sheet` is drawn as written. `font` names further TrueType files."""
    document = Document(stream, lang, paper, font)
    for item in sheets:
        filled = item if isinstance(item, Filled) else Filled(item, {}, [])
        with _naming(filled.sheet):
            replica = Replica(document.press, filled.sheet, FILLED if filled is item else WRITTEN, filled.result)
            leaves = replica.leaves()
            lead = replica.wording.labels["warning"]
            warnings = [Note(f"{text[:1].upper()}{text[1:]}.", lead=lead) for text in filled.warnings]
            replica.add_notes(leaves, warnings + replica.notes())
            document.add(replica, leaves)
    document.save("Computation sheets")
