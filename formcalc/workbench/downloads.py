"""The files that the page offers for a sheet."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from formcalc.auditing.auditor import audit_sheet
from formcalc.compute.fill import fill
from formcalc.errors import FormcalcError
from formcalc.pdf.books.table_book import draw_book
from formcalc.pdf.draw.sheets import draw_audits, draw_sheets
from formcalc.reports.marked_scans import marked_scans
from formcalc.tables.definitions import find_table
from formcalc.tables.generate import plan
from formcalc.transcribing.page_audit import audit_transcript
from formcalc.transcribing.transcript import Transcript
from formcalc.workbench.fields import OPTION, Fields, carried, fields_of
from formcalc.workbench.toml_file import written_anew


class Download(NamedTuple):
    name: str
    content: bytes


def download(kind: str, read: Transcript, fields: Fields, lang: str, table: Mapping[str, str]) -> Download:
    """`table` has the `name` of a table book, and its range `from` and `to`."""
    sheet = read.sheet
    stream, stem = io.BytesIO(), Path(sheet.source).stem
    if kind == "filled":
        draw_sheets([fill(sheet)], stream, lang)
    elif kind == "audit":
        report = audit_transcript(read)
        draw_audits([(report, list(marked_scans(read, report)))], stream, lang)
    elif kind == "corrected-form":
        draw_sheets([audit_sheet(sheet).corrected()], stream, lang)
    elif kind == "corrected":
        corrected = audit_sheet(sheet).corrected()
        table_name = {name: text for name, text in fields.items() if name == f"{OPTION}lookup_table"}
        return Download(
            f"{stem}-corrected.toml", written_anew(carried(sheet.form), fields_of(corrected) | table_name).encode()
        )
    elif kind == "table":
        unit, angles = sheet.options.get("length_unit", "m"), sheet.options.get("angles", "sexagesimal")
        book = plan(
            table.get("name", ""),
            sheet.ellipsoid,
            table.get("from") or None,
            table.get("to") or None,
            None,
            None,
            unit,
            find_table(table.get("name", "")).argument.is_angle,
            angles.replace("packed", "sexagesimal"),
        )
        draw_book(book, stream, "a4", lambda items, *_: iter(items))
        stem = book.definition.name
    else:
        raise FormcalcError(f"there is no download called {kind[:40]!r}")
    return Download(f"{stem}-{kind}.pdf", stream.getvalue())
