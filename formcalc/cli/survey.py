from functools import partial
from itertools import chain
from typing import Any

import click

from formcalc.catalog.translations import translated
from formcalc.cli import CLEAN, FINDINGS, UNUSABLE
from formcalc.cli.crs_flag import crs_flag, onto_wgs84
from formcalc.cli.flags import SheetCommand, form_flag, jobs_flag, output_flags, page_flags, sheet_flags, tolerance_flag
from formcalc.cli.runtime import Usable, chosen_format, destination, in_parallel, output_file, report_unreadable
from formcalc.cli.sheets import is_typed, named_sheets
from formcalc.reports.survey.corrected_folder import CorrectedFolder
from formcalc.reports.survey.write_survey import SURVEY_FORMATS, write_survey
from formcalc.sheets.file_kinds import Content
from formcalc.sheets.given_files import PAGES, given_files
from formcalc.surveying.closures import CLOSURE_RATIO
from formcalc.surveying.members import member_of
from formcalc.surveying.surveyor import survey


@click.command(cls=SheetCommand)
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@tolerance_flag
@click.option(
    "--closure-ratio",
    type=click.IntRange(1, 10**9),
    default=CLOSURE_RATIO,
    metavar="N",
    help=f"Independent values may differ by one part in N. Default: {CLOSURE_RATIO}.",
)
@click.option("--corrected", metavar="DIR", help="Also write every sheet, put right, into this folder.")
@form_flag
@output_flags(SURVEY_FORMATS)
@crs_flag
@page_flags
@sheet_flags
@jobs_flag
def command(
    paths: tuple[str, ...],
    tolerance: float,
    closure_ratio: int,
    corrected: str | None,
    form: str | None,
    format: str | None,
    output: str | None,
    crs: str | None,
    transformation: str | None,
    lang: str,
    paper: str,
    font: tuple[str, ...],
    jobs: int,
    **settings: Any,
) -> int:
    """Audit sheets together, and find values miscopied between them.

    A PATH is a file, a table of sheets, a folder, or - for standard input. Sheets are joined by the names
    of their stations. Each fault is reported once, with the stations that inherited it. The HTML and PDF
    reports draw the net:

    \b
      formcalc survey archive/ -o survey.pdf --corrected corrected/
    """
    format = chosen_format(format, output, SURVEY_FORMATS)
    to_wgs84 = onto_wgs84(crs, transformation, format)
    files = list(given_files((one for one in paths if not is_typed(one)), form))
    # A survey that left out a scan must not pass, so one in a folder is refused as if it were named.
    files = [file._replace(is_named=True) if file.content is Content.PICTURE else file for file in files]
    sheets = named_sheets([*files, *filter(is_typed, paths)], form, settings)
    folder = (
        CorrectedFolder(corrected, (file.path for file in files if file.content not in PAGES)) if corrected else None
    )
    members = Usable(in_parallel(partial(member_of, tolerance=tolerance), sheets, jobs))
    result = survey(chain(members, members.errors), tolerance, closure_ratio)
    for error in result.unreadable[len(members.errors) :]:
        report_unreadable(error)
    with destination(output, format) as stream:
        write_survey(result, stream, format, to_wgs84, paper, font, lang)
    if folder:
        folder.write(result.corrected(), output_file, lang=lang, paper=paper, font=font)
    if output or format in ("csv", "geojson", "stations"):
        click.echo(translated(result.summary, lang), err=True)
    return UNUSABLE if result.unreadable else CLEAN if result.status == "clean" else FINDINGS
