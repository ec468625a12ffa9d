"""The public functions that read and write files."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

from formcalc.auditing.auditor import refuse_tolerance
from formcalc.auditing.report.results import Audit
from formcalc.auditing.thresholds import TOLERANCE
from formcalc.catalog import flagged_form
from formcalc.compute.fill import Filled
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError, located, raise_all
from formcalc.files.atomic import atomic_write
from formcalc.files.formats import format_of
from formcalc.files.ledger import note_input, one_run
from formcalc.files.source import files_named
from formcalc.reports.write_report import AUDIT_FORMATS, rendered, write_report
from formcalc.sheets.read_sheets import read_sheets
from formcalc.sheets.write_sheets import SHEET_FORMATS, write_sheets
from formcalc.transcribing.page_sheets import page_sheet

if TYPE_CHECKING:
    from formcalc.surveying.results import Survey


def read(path: str | PathLike[str], form: str | None = None) -> Sheet:
    """The one sheet in a file. `form` is its form, where the file does not say."""
    sheets = list(islice(read_sheets([path], form), 2))
    for sheet in sheets:
        if isinstance(sheet, FormcalcError):
            raise sheet
    if len(sheets) != 1:
        raise FormcalcError("holds several sheets; use read_all" if sheets else "holds no sheet", source=str(path))
    assert isinstance(sheets[0], Sheet)
    return sheets[0]


def read_all(*paths: str | PathLike[str], form: str | None = None) -> Iterator[Sheet | FormcalcError]:
    """Every sheet in these files and folders. One that cannot be read yields its error, as `batch` expects."""
    return read_sheets(paths, form)


def transcribe(
    path: str | PathLike[str], form: str | None = None, ignore_text_layer: bool = False, **settings: Any
) -> list[Sheet]:
    """A sheet for each computation in a text, a PDF or a picture. `form` and `settings` are found unless given."""
    from formcalc.transcribing import transcriber
    from formcalc.transcribing.read_pages import page_content

    source = fspath(path)
    try:
        content = page_content(source)
    except FormcalcError as error:
        raise located(error, source) from None
    return list(
        map(
            page_sheet,
            transcriber.transcribe(
                content, source, form and flagged_form(form, source), None, ignore_text_layer, **settings
            ),
        )
    )


def survey(
    sheets: str | PathLike[str] | Iterable[str | PathLike[str] | Sheet | Audit | FormcalcError],
    tolerance: float = TOLERANCE,
    closure_ratio: int | None = None,
) -> "Survey":
    """Audit sheets together, joined by their stations' names. Each item may also be a file or a folder of them."""
    from formcalc.surveying import closures, surveyor

    refuse_tolerance(tolerance)
    if closure_ratio is not None and closure_ratio < 1:
        raise FormcalcError("must be 1 or more", "closure_ratio")
    items = [sheets] if isinstance(sheets, str | PathLike) else sheets
    each = (one for item in items for one in (read_sheets([item]) if isinstance(item, str | PathLike) else [item]))
    return surveyor.survey(each, tolerance, closure_ratio or closures.CLOSURE_RATIO)


def write(
    sheets: Sheet | Filled | Audit | Iterable[Sheet | Filled] | Iterable[Audit],
    path: str | PathLike[str],
    *,
    lang: str = "en",
    paper: str = "a4",
    font: Sequence[str] = (),
) -> None:
    """Write sheets, or the report of audits, in the format that the suffix names.

    `lang` is for a PDF or a report, and the other keywords for a PDF.
    """
    items: list[Any] = [sheets] if isinstance(sheets, Sheet | Filled | Audit) else list(sheets)
    raise_all(item for item in items if isinstance(item, FormcalcError))
    if not items:
        raise FormcalcError("there is no sheet to write", source=str(path))
    is_report = isinstance(items[0], Audit)
    format = format_of(path, AUDIT_FORMATS if is_report else SHEET_FORMATS)
    page: dict[str, Any] = {"lang": lang, "paper": paper, "font": [font] if isinstance(font, str) else font}
    with one_run():
        for source in {(item if isinstance(item, Sheet) else item.sheet).source for item in items}:
            for file in files_named(source):
                note_input(file)
        with atomic_write(path) as stream:
            if is_report:
                write_report((rendered(audit, format, lang=lang) for audit in items), [], stream, format, **page)
            else:
                write_sheets(items, stream, format, **page)
