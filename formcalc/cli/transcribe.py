from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from formcalc.catalog import flagged_form, own_files
from formcalc.cli import CLEAN, UNUSABLE
from formcalc.cli.flags import SheetCommand, jobs_flag, output_flags, page_flags, sheet_flags
from formcalc.cli.pages import from_pages, page_files, text_layer_flag
from formcalc.cli.runtime import Usable, chosen_format, destination
from formcalc.core.own_name import SUFFIX, OwnName
from formcalc.errors import FormcalcError
from formcalc.files.formats import json_line
from formcalc.sheets.write_sheets import write_sheets

if TYPE_CHECKING:
    from formcalc.transcribing.read_pages import FileRead, PageFile
    from formcalc.transcribing.transcript import Transcript

_FORMATS = ("json", "toml", "csv", "tsv", "xlsx", "pdf", "text")
_LISTED = 12


@click.command(cls=SheetCommand)
@click.argument("pages", nargs=-1, required=True, metavar="PAGE...")
@click.option("--form", metavar="FORM", help="The form that the pages follow. Default: whichever fits.")
@click.option("--table", metavar="NAME", help="The pages are of this printed table; write it as CSV, TSV or xlsx.")
@click.option("--save-form", metavar="NAME.form.toml", help="Also write the form that was derived from the page.")
@click.option("--numbers", is_flag=True, help="Only list the numbers that were read, with their places.")
@text_layer_flag
@output_flags(_FORMATS)
@page_flags
@sheet_flags
@jobs_flag
def command(
    pages: tuple[str, ...],
    form: str | None,
    table: str | None,
    save_form: str | None,
    numbers: bool,
    ignore_text_layer: bool,
    format: str | None,
    output: str | None,
    lang: str,
    paper: str,
    font: tuple[str, ...],
    jobs: int,
    **settings: Any,
) -> int:
    """Read scans or text into sheets, with no cell ids to type.

    A PAGE is text (plain, Markdown, HTML, TEI or TeX), a PDF, a picture in any common format,
    a folder of them, or - for standard input.
    The form, ellipsoid, unit and conventions are found from the figures, unless flags give them.
    A page that follows no known form gets one that is derived from its own arithmetic.
    Pictures and scanned PDFs need an extra: pip install "formcalc[scan]".

    \b
      formcalc transcribe page.png -o sheet.toml
    """
    files = page_files(pages, form)
    if sum(map(bool, (form, table, save_form, numbers))) > 1:
        raise FormcalcError("give only one of --form, --table, --save-form and --numbers")
    if numbers:
        from formcalc.cli.transcribe_numbers import list_numbers

        return list_numbers(files, format, output, jobs, ignore_text_layer)
    if table:
        from formcalc.cli.transcribe_table import transcribe_table

        return transcribe_table(files, table, format, output, jobs, ignore_text_layer)
    format = chosen_format(format, output, _FORMATS)
    job = partial(transcribe_file, form=form, settings=settings)
    usable = Usable(from_pages(job, files, jobs, ignore_text_layer))
    found: Iterable[Transcript] = usable
    if save_form:
        found = _with_forms_saved(usable, save_form)
    with destination(output, format) as stream:
        if format == "json":
            stream.writelines(json_line(one.to_dict()) for one in _told(found))
        else:
            write_sheets((one.sheet for one in _told(found)), stream, format, lang=lang, paper=paper, font=font)
    return UNUSABLE if usable.errors else CLEAN


def _with_forms_saved(usable: Usable[Any], path: str) -> list["Transcript"]:
    """Further forms are NAME-2.form.toml and so on. One that is there may have been edited, so it is kept."""
    if not own_files.is_path(path):
        raise FormcalcError(f"a form's file must end in {SUFFIX}", source=path)
    found = list(usable)
    forms = [one.sheet.form for one in found if isinstance(one.sheet.form, OwnName) and one.derivation]
    if found and not forms:
        raise FormcalcError(
            f"follows the form {found[0].sheet.form}, so there is none to derive", source=found[0].sheet.source
        )
    for number, form in enumerate(dict.fromkeys(forms), 1):
        name = path if number == 1 else f"{path[: -len(SUFFIX)]}-{number}{SUFFIX}"
        with destination(name, "toml") as stream:
            stream.write(form.definition.encode())
        click.echo(f"formcalc: the derived form is in {name}", err=True)
    return found


def transcribe_file(file: "PageFile", form: str | None, settings: Mapping[str, Any]) -> "FileRead[Transcript]":
    from formcalc.transcribing import transcriber

    return transcriber.transcribe_file(file, form and flagged_form(form, file.source), settings)


def _told(transcripts: Iterable["Transcript"]) -> Iterator["Transcript"]:
    """What a sheet file cannot hold goes to standard error, so that nothing is lost unseen."""
    for one in transcripts:
        lines = [f"{one.sheet.source}: {len(one.spots)} entries of {one.sheet.form}", *one.notes]
        lines += [f"Suspect: {suspect.message}" for suspect in one.suspects]
        if strays := [number.text for number in one.unplaced if number.among_entries]:
            lines.append("Among them, with no cell: " + "; ".join(strays[:_LISTED]) + "; …" * (len(strays) > _LISTED))
        lines += [f"Check {id}: {why}." for id, why in list(one.doubtful.items())[:_LISTED]]
        if len(one.doubtful) > _LISTED:
            lines.append(f"{len(one.doubtful) - _LISTED} more entries are doubtful; the JSON lists them all.")
        click.echo("\n  ".join(lines), err=True)
        yield one
