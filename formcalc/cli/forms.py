import io
from typing import Any

import click

from formcalc.catalog import find_form, form_ids, own_files
from formcalc.catalog.shipped import shipped_ids
from formcalc.cli import CLEAN, UNUSABLE, report
from formcalc.cli.flags import SheetCommand, output_flags, sheet_flags
from formcalc.cli.listing import LIST_FORMATS, print_records
from formcalc.core.sheet import Sheet
from formcalc.engine.form import Form
from formcalc.engine.formula import formula
from formcalc.errors import FormcalcError
from formcalc.files.source import warn


@click.command(cls=SheetCommand)
@click.argument("name", metavar="[FORM]", required=False)
@output_flags(LIST_FORMATS)
@sheet_flags
def command(name: str | None, format: str | None, output: str | None, ellipsoid: str | None, **settings: Any) -> int:
    """List the forms, or one form's cells. Given a NAME.form.toml file, check it first."""
    if name:
        form = find_form(name)
        records = cell_records(form, {key: value for key, value in settings.items() if value is not None})
        if form.id not in shipped_ids():
            _try_out(form)
        print_records(records, format, output)
        return CLEAN
    records, status = [], CLEAN
    for id in form_ids():
        try:
            records.append(_form_record(find_form(id)))
        except FormcalcError as error:
            report(error)
            status = UNUSABLE
    for folder in own_files.folders():
        if not folder.is_dir():
            warn(str(folder), f"is in {own_files.VARIABLE}, but is not a folder")
    print_records(records, format, output)
    return status


def _try_out(form: Form) -> None:
    """Mistakes in a layout or in the ranges would otherwise wait for the first PDF or the first fixtures."""
    from random import Random

    from formcalc.pdf.draw.sheets import draw_blank
    from formcalc.pdf.layout.definition import load_labels

    load_labels(form.id, "en")
    try:
        draw_blank(Sheet(form.id, form.outline), io.BytesIO())
    except FormcalcError as error:
        # A label that our fonts lack is no mistake: a PDF of it takes --font.
        if "--font" not in error.cause:
            raise
        warn(form.id, error.cause)
    try:
        form.hard_cases()
        if form.sample:
            form.sample(Random(1))
    except FormcalcError as error:
        warn(error.source or form.id, f"it can have no fixtures: {error.cause}")


def _form_record(form: Form) -> dict[str, str]:
    return {
        "id": form.id,
        "title": form.title,
        "ellipsoid": form.ellipsoid,
        "azimuth_from": form.azimuth_from,
        "longitude_positive": form.longitude_positive,
        "options": ", ".join(option.name for option in form.options),
    }


def cell_records(form: Form, options: dict[str, Any]) -> list[dict[str, str]]:
    cells = form.graph(form.settle(options), form.outline).cells
    return [
        {
            "id": cell.id,
            "label": cell.label,
            "notation": cell.notation.kind,
            "places": str(cell.places),
            "equation": cell.equation,
            "rule": (formula(cell, cells) + (", or given" if cell.enterable else "")) if cell.rule else "given",
        }
        for cell in cells
    ]
