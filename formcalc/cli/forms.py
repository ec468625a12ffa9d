from typing import Any

import click

from formcalc.cli.flags import SheetCommand, output_flags, sheet_flags
from formcalc.cli.listing import LIST_FORMATS, print_records
from formcalc.engine.formula import formula
from formcalc.engine.method import Method
from formcalc.methods import all_methods, find_method


@click.command(cls=SheetCommand)
@click.argument("form", required=False)
@output_flags(LIST_FORMATS)
@sheet_flags
def command(form: str | None, format: str | None, output: str | None, ellipsoid: str | None, **settings: Any) -> None:
    """List the forms, or one form's cells."""
    given = {name: value for name, value in settings.items() if value is not None}
    print_records(cell_records(find_method(form), given) if form else form_records(), format, output)


def form_records() -> list[dict[str, str]]:
    return [
        {
            "id": method.id,
            "title": method.title,
            "ellipsoid": method.ellipsoid,
            "azimuth_from": method.azimuth_from,
            "longitude_positive": method.longitude_positive,
            "options": ", ".join(option.name for option in method.options),
        }
        for method in all_methods()
    ]


def cell_records(method: Method, options: dict[str, Any]) -> list[dict[str, str]]:
    cells = method.graph(method.settle(options), method.outline).cells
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
